/** What a caller needs to know of a function, worked out once, so that no check ever follows a call. */
import type { FunctionDecl, StateVariable } from "../tree/declarations.ts";
import { once } from "../typing/checker.ts";
import { eventsOf, type Graph } from "./flow/graph.ts";
import type { Trail } from "./trails.ts";

/** The state that a function, or what it calls, uses by name, in code or in claims. */
interface StateUse {
  readonly named: ReadonlyMap<StateVariable, Trail>;
  readonly written: ReadonlyMap<StateVariable, Trail>;
}

export interface Summary {
  /** If not, it always reverts, and so a call of it ends a path. */
  readonly canReturn: boolean;
  /** It is as large as the state, and only a call that is made while state is on loan asks for it. */
  readonly stateUse: () => StateUse;
}

export function keepFirst<K, V>(map: Map<K, V>, key: K, value: V): void {
  if (!map.has(key)) map.set(key, value);
}

function stateUseOf(graph: Graph, summaryOf: (fn: FunctionDecl) => Summary): StateUse {
  const named = new Map<StateVariable, Trail>();
  const written = new Map<StateVariable, Trail>();
  const callees = new Set<FunctionDecl>();
  for (const event of eventsOf(graph)) {
    if (event.kind === "access") {
      const { root, span } = event.place;
      if (root.kind === "slot") continue;
      keepFirst(named, root, { span });
      if (event.how !== "read") keepFirst(written, root, { span });
    } else if (event.kind === "call" && !callees.has(event.callee)) {
      const { callee, span } = event;
      callees.add(callee);
      const inner = summaryOf(callee).stateUse();
      for (const [variable, next] of inner.named) keepFirst(named, variable, { span, callee, next });
      for (const [variable, next] of inner.written) keepFirst(written, variable, { span, callee, next });
    }
  }
  return { named, written };
}

export function summarize(graph: Graph, summaryOf: (fn: FunctionDecl) => Summary): Summary {
  return { canReturn: graph.exit !== undefined, stateUse: once(() => stateUseOf(graph, summaryOf)) };
}
