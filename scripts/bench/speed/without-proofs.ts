import assert from "node:assert/strict";
import { analyze } from "../../../packages/compiler/src/analyze.ts";
import type { CompileInput, Contract } from "../../../packages/compiler/src/api.ts";
import { buildContracts } from "../../../packages/compiler/src/codegen.ts";
import { isError } from "../../../packages/compiler/src/diagnostics/problem.ts";

/** Every stage but the prover, from text to artifacts. No setting gives users this, since proofs are part of the gate. */
export function buildWithoutProofs(input: CompileInput, unlimitedSize = false): Contract[] {
  const { program, problems, settings, files } = analyze(input);
  assert.deepEqual(
    problems.filter(isError).map(({ message }) => message),
    [],
  );
  const indices = new Map(files.map(({ path }, index) => [path, index]));
  const built = buildContracts(program, { settings, unlimitedSize, fileIndex: ({ path }) => indices.get(path) ?? -1 });
  assert.deepEqual(built.problems, []);
  assert.notEqual(built.contracts.length, 0);
  return built.contracts;
}
