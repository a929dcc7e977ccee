/**
 * Looks for a false "proved". Each handler is given a claim that says that one transaction, which the reference
 * interpreter has just run, can't happen: its arguments and state are pinned, and its outcome is denied. The claim is
 * false, so a prover that proves it has another meaning for some operation than the interpreter has.
 */
import { getBytes, hexlify } from "ethers";
import { analyze } from "../../src/compile.ts";
import { isError } from "../../src/diagnostics/problem.ts";
import { toDiagnostic } from "../../src/diagnostics/render.ts";
import { abiDecode } from "../../src/evaluate/abi-decode.ts";
import { abiEncode, type TypedValue } from "../../src/evaluate/abi-encode.ts";
import { type Table, type Value, zeroValue } from "../../src/evaluate/values.ts";
import { prove } from "../../src/prover/prove.ts";
import { FIRST_BLOCK } from "../../src/sandbox/chain.ts";
import { selectorOf } from "../../src/tree/abi.ts";
import type { EntryPoint } from "../../src/tree/declarations.ts";
import { typeName } from "../../src/tree/type-names.ts";
import { hasZero, mapPart } from "../../src/tree/type-properties.ts";
import { type Type, U8 } from "../../src/tree/types.ts";
import type { Step } from "./steps.ts";

/** The claims can't be proved, so all that more effort would buy is a counterexample. */
const PROOF_BUDGET = 20_000;
const INVALID_VALUE = selectorOf("InvalidValue()");

class Constants {
  readonly declarations: string[] = [];

  /** The name of a new constant, which is decoded at compile time. */
  name([value, type]: TypedValue): string {
    const [name, text] = [`WITNESS${this.declarations.length}`, typeName(type)];
    const data = hexlify(
      abiEncode([
        [0n, U8],
        [value, type],
      ]),
    ).slice(2);
    this.declarations.push(`const ${name}: ${text} = abi::decode::<(u8, ${text})>(hex"${data}").1`);
    return name;
  }

  /** That `path` holds `value`. Of a map, it names the entries that `touched`, a later value of it, has. */
  pin(path: string, type: Type, value: Value, touched = value): string[] {
    if (type.kind !== "map")
      return mapPart(type) || typeName(type).endsWith("…") ? [] : [`${path} == ${this.name([value, type])}`];
    return [...(touched as Table)].flatMap(([id, later]) => {
      const [key, entry] = [this.name([later.key, type.key]), (value as Table).get(id)];
      if (!entry && !hasZero(type.value)) return [`!${path}.contains(${key})`];
      const content = this.pin(`${path}[${key}]`, type.value, entry?.value ?? zeroValue(type.value), later.value);
      return hasZero(type.value) ? content : [`${path}.contains(${key})`, ...content];
    });
  }
}

const all = (conditions: readonly string[]) => conditions.join(" && ") || "true";

/** Nothing for a transaction that never reached the handler. */
function denial({ message, handler }: EntryPoint, { call, expected, before, after }: Step, constants: Constants) {
  const decoded = (data, fields) =>
    abiDecode(
      data,
      fields.map(({ type }) => type),
      () => undefined,
    );
  const args = decoded(getBytes(call.data).subarray(4), message.inputs);
  const isPayable = message.mutability === "payable";
  if (args === undefined || (call.value > 0n && !isPayable)) return undefined;
  if (!expected.success && Number(expected.data.slice(0, 10)) === INVALID_VALUE) return undefined;

  const state = (values) => [...values].flatMap(([it, value]) => constants.pin(it.name, it.type, value, after.get(it)));
  const given = [
    `msg.sender == ${call.from} && block.timestamp == ${FIRST_BLOCK.timestamp} && block.number == ${FIRST_BLOCK.number}`,
    ...(isPayable ? [`msg.value == ${call.value}`] : []),
    ...handler.parameters.flatMap(({ name, type }, index) => constants.pin(name, type, args[index])),
    ...state(before),
  ];
  if (!expected.success) return `#[succeeds_if(${all(given)})]`;
  const outputs = decoded(getBytes(expected.data), message.outputs);
  const reply = constants.pin("result", message.returns, message.returns.kind === "tuple" ? outputs : outputs[0]);
  return `#[pre(${all(given)})]\n#[post(!(${all([...(outputs.length > 0 ? reply : []), ...state(after)])}))]`;
}

/** Each handler's last transaction is its witness. Gives the program with the claims, if something is wrong with it. */
export async function findFalseProof(source: string, steps: readonly Step[]) {
  const constants = new Constants();
  let claims = 0;
  for (const [entry, witnesses] of Map.groupBy(steps, (step) => step.entry)) {
    const attributes = entry && denial(entry, witnesses.at(-1), constants);
    if (attributes === undefined) continue;
    source = source.replace(`on ${entry.message.name}(`, `${attributes}\n$&`);
    claims++;
  }
  source = [source, ...constants.declarations].join("\n");
  const { program, problems, settings } = analyze({
    sources: { "main.cb": source },
    settings: { keepChecks: true, proofBudget: PROOF_BUDGET },
  });
  const mistake = problems.find(isError);
  if (mistake) return { source, claims, error: toDiagnostic(mistake) };
  // Without a replay, no time goes into finding transactions that break the claims.
  const { proofs } = await prove(program, { settings });
  const proved = proofs.find(
    ({ kind, status, file }) => status === "proved" && file === "main.cb" && ["post", "succeeds_if"].includes(kind),
  );
  return { source, claims, proved };
}
