/** Reads a contract's private state: an actor with the same state, and so the same layout, whose handlers are getters. */
import type { Observation } from "../prover/explain/scenario.ts";
import type { Actor, EntryPoint, FunctionDecl } from "../tree/declarations.ts";
import type { Expr, Local } from "../tree/expressions.ts";
import { tupleType, UNIT } from "../tree/types.ts";

function probeFor(actor: Actor, { variable, path }: Observation, name: string): EntryPoint {
  const { span } = variable;
  const parameters: Local[] = [];
  let read: Expr = { kind: "state", variable, type: variable.type, span };
  for (const access of path) {
    const { type } = access;
    if (access.kind === "field") read = { kind: "field", base: read, index: access.index, type, span };
    else if (access.kind === "length") read = { kind: "builtin", name: "length", args: [read], type, span };
    else {
      const local: Local = {
        name: `key${parameters.length}`,
        type: access.key[1],
        span,
        mutable: false,
        mode: "value",
      };
      const key: Expr = { kind: "local", local, type: local.type, span };
      parameters.push(local);
      if (access.kind === "index") read = { kind: "index", base: read, index: key, type, span };
      else read = { kind: "builtin", name: "contains", args: [read, key], type, span };
    }
  }
  const returns = tupleType([read.type]);
  const body: Expr = { kind: "tuple", elements: [read], type: returns, span };
  const handler: FunctionDecl = { ...actor.init, name, kind: "getter", parameters, returns, body, claims: [], actor };
  const outputs = [{ name: "", type: read.type }];
  const message = { name, abiName: name, span, inputs: parameters, outputs, returns, mutability: "view" } as const;
  return { role: "selector", message, handler, keepsState: false, reentrant: false, rules: [] };
}

/** It has one entry point for each observation, in order, which takes the keys on its path. */
export function withProbes(actor: Actor, observations: readonly Observation[]): Actor {
  const body: Expr = { kind: "block", statements: [], type: UNIT, span: actor.span };
  const probed: Actor = { ...actor, entryPoints: [] };
  probed.init = { ...actor.init, parameters: [], body, claims: [], actor: probed };
  probed.entryPoints.push(...observations.map((observation, index) => probeFor(probed, observation, `probe${index}`)));
  return probed;
}
