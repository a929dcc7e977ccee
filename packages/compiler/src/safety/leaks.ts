/**
 * `unused-linear`. The fact about a slot is that, on some path, it still holds a linear value. That is a mistake only
 * where the value is lost and the function may yet return: a revert undoes the making of the value too.
 */
import type { Problem } from "../diagnostics/problem.ts";
import { ownershipOf } from "../tree/type-properties.ts";
import { solve } from "./dataflow.ts";
import { Facts } from "./facts.ts";
import { type Event, type EventOf, eventsOf, type Graph, isOwnedWhole, isWhole, type Slot } from "./flow/graph.ts";
import { assignedOver, leftAlive, thrownAway } from "./messages/leaks.ts";
import { keepFirst } from "./summaries.ts";

/** Each exit is compared with every value that is alive there, so a hostile function could have millions. */
const MOST_LEAKS = 100;

function overwritesLinear(event: Event): event is EventOf<"access"> {
  return (
    event.kind === "access" && event.how === "assign" && !event.erased && ownershipOf(event.place.type) === "linear"
  );
}

function step(event: Event, alive: Facts<Slot>): Facts<Slot> {
  switch (event.kind) {
    case "define":
      return event.slot.isLinear ? alive.with(event.slot.id, event.slot) : alive;
    case "move":
    case "settle":
      return alive.without(event.slot.id);
    case "leave":
      return alive.below(event.lowest);
    case "access": {
      // Any change may put a linear value back into a slot that had none.
      const { root } = event.place;
      const fills = root.kind === "slot" && root.isLinear && event.how !== "read" && !event.erased;
      return fills ? alive.withFirst(root.id, root) : alive;
    }
    default:
      return alive;
  }
}

/** Whether an `init` assigns over a value in state is decided with the rest of initialization. */
function isLeftToInitialization({ fn }: Graph, { place }: EventOf<"access">): boolean {
  return (fn.kind === "constructor" || fn.kind === "partInit") && place.root.kind !== "slot" && isWhole(place);
}

export function checkLeaks(graph: Graph): Problem[] {
  const events = eventsOf(graph);
  const mayLeak = (event: Event): boolean => event.kind === "lose" || overwritesLinear(event);
  if (!graph.slots.some((slot) => slot.isLinear) && !events.some(mayLeak)) return [];

  const firstMoves = new Map<Slot, EventOf<"move">>();
  for (const event of events) if (event.kind === "move") keepFirst(firstMoves, event.slot, event);
  const problems: Problem[] = [];
  const report = (slot: Slot, problem: () => Problem): void => {
    if (!slot.excused) problems.push(problem());
    slot.excused = true;
  };

  solve<Slot>(graph, {
    initial: Facts.none(graph.slots.length),
    step,
    inspect(event, alive, block) {
      if (!block.canReturn || problems.length >= MOST_LEAKS) return;
      if (event.kind === "lose") {
        problems.push(thrownAway(event));
      } else if (event.kind === "leave") {
        for (const [, slot] of alive.from(event.lowest))
          report(slot, () => leftAlive(slot, event, firstMoves.get(slot)));
      } else if (overwritesLinear(event) && !isLeftToInitialization(graph, event)) {
        const { place } = event;
        if (!isOwnedWhole(place)) problems.push(assignedOver(place));
        else if (alive.get(place.root.id)) report(place.root, () => assignedOver(place));
      }
    },
    fromEarlierRound: (slot) => slot,
  });
  return problems;
}
