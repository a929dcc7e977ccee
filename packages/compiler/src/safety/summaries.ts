/** What a caller needs to know of a function, worked out once, so that no check ever follows a call. */
import type { FunctionDecl } from "../tree/declarations.ts";
import { once } from "../typing/checker.ts";
import { eventsOf, type Graph, type Place, type Root } from "./flow/graph.ts";
import type { Trail } from "./trails.ts";

/** A place in state that a function, or what it calls, uses by name, in code or in claims. */
export interface NamedState {
  readonly place: Place;
  readonly isWritten: boolean;
  readonly trail: Trail;
}

export interface Summary {
  /** If not, it always reverts, and so a call of it ends a path. */
  readonly canReturn: boolean;
  /** By variable. It is as large as the state, and only a call that is made while state is on loan asks for it. */
  readonly namedState: () => ReadonlyMap<Root, readonly NamedState[]>;
}

export function keepFirst<K, V>(map: Map<K, V>, key: K, value: V): void {
  if (!map.has(key)) map.set(key, value);
}

function namedStateOf(graph: Graph, summaryOf: (fn: FunctionDecl) => Summary): Map<Root, NamedState[]> {
  const found = new Map<Root, Map<string, NamedState>>();
  const note = (use: NamedState): void => {
    const uses = found.get(use.place.root) ?? new Map<string, NamedState>();
    found.set(use.place.root, uses);
    keepFirst(uses, `${use.isWritten} ${use.place.path.join()}`, use);
  };
  const callees = new Set<FunctionDecl>();
  for (const event of eventsOf(graph)) {
    if (event.kind === "access" && event.place.root.kind !== "slot") {
      note({ place: event.place, isWritten: event.how !== "read", trail: { span: event.place.span } });
    } else if (event.kind === "call" && !callees.has(event.callee)) {
      const { callee, span } = event;
      callees.add(callee);
      for (const use of [...summaryOf(callee).namedState().values()].flat()) {
        note({ ...use, trail: { span, callee, next: use.trail } });
      }
    }
  }
  return new Map(Array.from(found, ([root, uses]) => [root, [...uses.values()]]));
}

export function summarize(graph: Graph, summaryOf: (fn: FunctionDecl) => Summary): Summary {
  return { canReturn: graph.exit !== undefined, namedState: once(() => namedStateOf(graph, summaryOf)) };
}
