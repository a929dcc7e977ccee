/** The message for `state-after-call`. */
import type { Label, Problem } from "../../diagnostics/problem.ts";
import type { EntryPoint, FunctionDecl } from "../../tree/declarations.ts";
import type { Place } from "../flow/graph.ts";
import type { Reach } from "../reentrancy.ts";
import { labelsOf, nameOf, pointedAt, type Trail } from "../trails.ts";
import { quote } from "./words.ts";

export interface Touch {
  readonly name: string;
  readonly verb: "read" | "written";
  readonly trail: Trail;
}

export interface Consumption {
  readonly trail: Trail;
  readonly inEarlierRound?: boolean;
}

export interface LateUse {
  /** Both trails start in one function. */
  readonly touch: Touch;
  readonly consumption: Consumption;
  /** The loans by which state became what is touched, outermost first. */
  readonly lentAt: readonly { readonly place: Place; readonly callee: FunctionDecl }[];
}

function wayIn({ fn, from }: Reach): Label[] {
  if (!from) return [];
  return [...wayIn(from.caller), { span: from.span, message: `${nameOf(from.caller.fn)} calls ${nameOf(fn)}` }];
}

function advice({ touch, consumption }: LateUse, entry: EntryPoint): string {
  const mend = consumption.inEarlierRound
    ? "finish with the state first, keeping what you need in locals, and make the calls in a loop of their own"
    : touch.verb === "read"
      ? "read it into a local above the call"
      : "move the write above the call";
  return entry.reentrant
    ? `${mend}; \`${entry.message.name}\` is #[reentrant], so the state may have changed by then`
    : `${mend}, or mark the handler #[keeps_state] if it needs the call's outcome`;
}

export function stateAfterCall(use: LateUse, entry: EntryPoint, reach: Reach): Problem {
  const { touch, consumption, lentAt } = use;
  const root = lentAt.at(0)?.place.root;
  const name = `\`${root && root.kind !== "slot" ? root.name : touch.name}\``;
  const loans = lentAt.map(({ place, callee }) => ({
    span: place.span,
    message: `${quote(place.span)} is lent to ${nameOf(callee)}`,
  }));
  const call = labelsOf(consumption.trail, "calls out", "this call consumes the actor's state");
  const here = `${touch.verb} here${consumption.inEarlierRound ? ", in the loop's next round" : ""}`;
  const does = `${touch.verb === "read" ? "reads" : "writes"} ${name}`;
  return {
    code: "state-after-call",
    message: `${name} is ${touch.verb} after control has left the actor`,
    ...pointedAt(labelsOf(touch.trail, does, here), [...wayIn(reach), ...loans, ...call]),
    help: advice(use, entry),
  };
}
