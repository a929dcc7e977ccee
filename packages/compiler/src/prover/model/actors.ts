/** An actor's state, and the invariants and rules on it. */
import type { Span } from "../../diagnostics/span.ts";
import type { ActorInvariant, Claim, StateVariable } from "../../tree/declarations.ts";
import type { Term } from "../logic/terms.ts";
import { holds, wants, writesTo } from "./claims.ts";
import { assume, type Cell, demand, type Machine, within } from "./machine.ts";
import { contentOf } from "./places.ts";
import type { Named } from "./record.ts";
import { anyValue } from "./refinements.ts";
import { type Fields, fields } from "./values.ts";

export function anyState(m: Machine, includes: (variable: StateVariable) => boolean = () => true): void {
  for (const variable of m.actor?.state.filter(includes) ?? []) m.store.set(variable, anyValue(m, variable.type));
}

export function assumeInvariants(m: Machine, includes: (invariant: ActorInvariant) => boolean = () => true): void {
  for (const { claim } of m.actor?.invariants.filter(includes) ?? []) assume(m, holds(m, claim));
}

const stretchCells = (m: Machine): Cell[] => ["balance", "accounts", ...(m.actor?.state ?? [])];

export function startStretch(m: Machine): void {
  m.store.set("stretch", fields(stretchCells(m).map((cell) => contentOf(m, cell))));
}

/** An invariant or a rule, whose `old` is the start of the present stretch. */
export function actorClaimHolds(m: Machine, claim: Claim, parts?: Named[]): Term {
  const start = (m.store.get("stretch") as Fields).fields;
  const entry = new Map(stretchCells(m).map((cell, index) => [cell, start[index]]));
  return within(m, { frame: { ...m.root, entry } }, () => holds(m, claim, parts));
}

/** Where control leaves the actor. Code checks the `runtime` invariants only where a message ends. */
export function requireInvariants(m: Machine, when: string, site?: Span, midway = true): void {
  const invariants = (m.actor?.invariants ?? []).map(({ claim }) => claim).filter((claim) => midway || !claim.runtime);
  for (const claim of [...invariants, ...(m.rules ?? []).filter((rule) => !rule.runtime)]) {
    if (!wants(m, claim, true)) continue;
    const parts: Named[] = [];
    demand(m, claim, { goal: actorClaimHolds(m, claim, parts), when, site, parts, moments: writesTo(m, claim) });
  }
}
