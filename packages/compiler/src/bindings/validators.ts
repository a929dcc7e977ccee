/**
 * Compiles a `where` clause into a contract of one handler, which reverts unless its argument meets the clause.
 * A generated module runs that code, so a clause has no second meaning that could differ from the contract's.
 */
import type { Settings } from "../api.ts";
import { buildContracts } from "../codegen.ts";
import type { Problem } from "../diagnostics/problem.ts";
import type { Actor, FunctionDecl, Message, Program } from "../tree/declarations.ts";
import type { Expr, Local } from "../tree/expressions.ts";
import { BOOL, NEVER, UNIT } from "../tree/types.ts";

/** Hex digits, without `0x`. */
export interface Validator {
  readonly code: string;
  readonly selector: string;
  /** Whether it hashes or calls a precompile. */
  readonly needsCrypto: boolean;
}

const [KECCAK256, STATICCALL] = ["20", "fa"];

export function compileValidator(
  program: Program,
  predicate: FunctionDecl,
  settings: Settings,
  problems: Problem[],
): Validator {
  const built = buildContracts(
    { ...program, actors: [validatorActor(predicate)] },
    { settings: { ...settings, optimize: true, print: false, evmVersion: "cancun" }, fileIndex: () => 0 },
  );
  problems.push(...built.problems);
  if (built.contracts.length === 0) return { code: "", selector: "", needsCrypto: false };
  const [{ deployedBytecode, deployedOrigins, methodIdentifiers }] = built.contracts;
  const code = deployedBytecode.slice(2);
  const opcodes = new Set(deployedOrigins.map(({ pc }) => code.slice(2 * pc, 2 * pc + 2)));
  const [selector] = Object.values(methodIdentifiers);
  return { code, selector, needsCrypto: opcodes.has(KECCAK256) || opcodes.has(STATICCALL) };
}

function validatorActor(predicate: FunctionDecl): Actor {
  const { span } = predicate;
  const it: Local = { ...predicate.parameters[0], mode: "value" };
  const nothing = (): Expr => ({ kind: "block", statements: [], type: UNIT, span });
  const argument: Expr = { kind: "local", local: it, type: it.type, span };
  const body: Expr = {
    kind: "if",
    condition: { kind: "call", callee: predicate, args: [argument], type: BOOL, span },
    then: nothing(),
    otherwise: { kind: "revert", failure: { kind: "empty" }, type: NEVER, span },
    type: UNIT,
    span,
  };
  const common = { span, nameSpan: span, returns: UNIT, claims: [], typeParameters: [] };
  const result = { ...it, name: "result", type: UNIT };
  const handler: FunctionDecl = { ...common, name: "Check", kind: "handler", parameters: [it], result, body };
  const message: Message = {
    name: "Check",
    abiName: "check",
    span,
    inputs: [{ name: "it", type: it.type }],
    outputs: [],
    returns: UNIT,
    mutability: "pure",
  };
  return {
    name: "Validator",
    span,
    nameSpan: span,
    kind: "contract",
    init: { ...common, name: "init", kind: "constructor", parameters: [], result, body: nothing() },
    initIsPayable: false,
    entryPoints: [{ role: "selector", message, handler, keepsState: false, reentrant: false, rules: [] }],
    state: [],
    parts: [],
    invariants: [],
    events: [],
    errors: [],
  };
}
