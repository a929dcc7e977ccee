/** `use-after-move`. The fact about a slot is that, on some path, its value has gone. */
import type { Problem } from "../diagnostics/problem.ts";
import { solve } from "./dataflow.ts";
import { Facts } from "./facts.ts";
import { type EventOf, eventsOf, type Graph, holderOf, isWhole } from "./flow/graph.ts";
import { usedAfterChange } from "./messages/loans.ts";
import { usedAfterMove } from "./messages/ownership.ts";

interface Gone {
  readonly cause: EventOf<"move" | "spoil">;
  readonly inEarlierRound?: boolean;
}

const refills = ({ how, place }: EventOf<"access">): boolean => how === "assign" && isWhole(place);

export function checkMoves(graph: Graph): Problem[] {
  if (!eventsOf(graph).some((event) => event.kind === "move" || event.kind === "spoil")) return [];
  const problems: Problem[] = [];
  solve<Gone>(graph, {
    initial: Facts.none(graph.slots.length),
    step(event, gone) {
      switch (event.kind) {
        case "move":
        case "spoil":
          return gone.withFirst(event.slot.id, { cause: event });
        case "define":
          return gone.without(event.slot.id);
        case "leave":
          return gone.below(event.lowest);
        case "access": {
          const { root } = event.place;
          return root.kind === "slot" && refills(event) && !event.erased ? gone.without(root.id) : gone;
        }
        default:
          return gone;
      }
    },
    inspect(event, gone) {
      if (event.kind !== "access" || event.erased || refills(event)) return;
      const slot = holderOf(event.place);
      if (slot.kind !== "slot" || slot.excused) return;
      const { cause, inEarlierRound = false } = gone.get(slot.id) ?? {};
      if (!cause) return;
      slot.excused = true;
      problems.push(
        cause.kind === "move"
          ? usedAfterMove(event.place.span, cause, inEarlierRound)
          : usedAfterChange(event.place.span, cause),
      );
    },
    fromEarlierRound: (fact) => ({ ...fact, inEarlierRound: true }),
  });
  return problems;
}
