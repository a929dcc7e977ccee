/**
 * `uninitialized-state`. The subjects are the state without a zero, the immutables and the parts that have an `init`.
 * Of each there are two facts: that on some path it has not been set, and that on some path it has.
 *
 * The constructor and each function that it reaches is solved once, as if nothing had been set. Its callers learn
 * what it needs to be set, what it needs to be unset, and what it sets. Whatever the constructor itself still needs,
 * or leaves unset, is a mistake.
 */
import type { Problem } from "../diagnostics/problem.ts";
import type { Actor, FunctionDecl, Part, StateVariable } from "../tree/declarations.ts";
import { hasZero, ownershipOf } from "../tree/type-properties.ts";
import { memoize } from "../tree/type-structure.ts";
import { solve } from "./dataflow.ts";
import { Facts } from "./facts.ts";
import { type Event, type EventOf, type Graph, isWhole } from "./flow/graph.ts";
import { isVariable, neverSet, setTwice, type Subject, usedBeforeSet } from "./messages/initialization.ts";
import { keepFirst } from "./summaries.ts";
import type { Trail } from "./trails.ts";

/** What one event or one whole function does to the subjects. Each list applies before the next. */
interface Setup {
  readonly needsSet: Iterable<readonly [Subject, Trail]>;
  readonly needsUnset: Iterable<readonly [Subject, Trail]>;
  readonly maySet: Iterable<readonly [Subject, Trail]>;
  readonly mustSet: readonly Subject[];
}

const NOTHING: Setup = { needsSet: [], needsUnset: [], maySet: [], mustSet: [] };

const needsValue = (variable: StateVariable): boolean => variable.kind === "immutable" || !hasZero(variable.type);
const isHosted = (part: Part | undefined): boolean => part !== undefined && (part.hosted || isHosted(part.parent));
const isInit = (fn: FunctionDecl): boolean => fn.kind === "constructor" || fn.kind === "partInit";

/** The parts that code written in `from` enters on its way to `part`, and whose `init` must have run. */
function partsEntered(part: Part | undefined, from: Part | undefined): Part[] {
  const around = new Set<Part>();
  for (let outer = from; outer; outer = outer.parent) around.add(outer);
  const entered: Part[] = [];
  for (let inner = part; inner && !around.has(inner); inner = inner.parent) if (inner.init) entered.unshift(inner);
  return entered;
}

function setupOfAccess(fn: FunctionDecl, { place, how, initializing }: EventOf<"access">): Setup {
  const variable = place.root;
  if (variable.kind === "slot") return NOTHING;
  const here = (subjects: readonly Subject[]): [Subject, Trail][] => subjects.map((one) => [one, { span: place.span }]);
  const replaces = how === "assign" && isWhole(place);
  const parts = partsEntered(variable.part, initializing ? initializing.part : fn.part);
  const losesValue = replaces && isInit(fn) && variable.kind === "storage" && ownershipOf(variable.type) === "linear";
  return {
    needsSet: here(!replaces && needsValue(variable) ? [...parts, variable] : parts),
    needsUnset: here(losesValue || (how !== "read" && variable.kind === "immutable") ? [variable] : []),
    maySet: here(how === "read" ? [] : [variable]),
    mustSet: replaces ? [variable] : [],
  };
}

function setupOfCall(fn: FunctionDecl, { callee, span, initializing }: EventOf<"call">, inner: Setup): Setup {
  const through = (list: Setup["needsSet"]): [Subject, Trail][] =>
    Array.from(list, ([subject, next]) => [subject, { span, callee, next }]);
  const here = (parts: readonly Part[]): [Subject, Trail][] => parts.map((part) => [part, { span }]);
  const started = callee.kind === "partInit" && callee.part ? [callee.part] : [];
  const entered = partsEntered(callee.part, initializing ? initializing.part : fn.part);
  return {
    needsSet: [...here(entered.filter((part) => !started.includes(part))), ...through(inner.needsSet)],
    needsUnset: [...here(started), ...through(inner.needsUnset)],
    maySet: [...here(started), ...through(inner.maySet)],
    mustSet: [...started, ...inner.mustSet],
  };
}

export function checkInitialization(actor: Actor, graphOf: (fn: FunctionDecl) => Graph): Problem[] {
  const variables = actor.state.filter((variable) => needsValue(variable) || ownershipOf(variable.type) === "linear");
  const subjects: Subject[] = [
    ...actor.parts.filter((part) => part.init && !isHosted(part)),
    ...variables.filter((variable) => !isHosted(variable.part)),
  ];
  if (subjects.length === 0) return [];

  // A subject's number is the key of "may be unset", and that number plus the count is the key of "may be set".
  const numbers = new Map(subjects.map((subject, number) => [subject, number]));
  const count = subjects.length;
  const tracked = (list: Setup["needsSet"]): [number, Trail][] =>
    [...list].flatMap(([subject, trail]): [number, Trail][] => {
      const number = numbers.get(subject);
      return number === undefined ? [] : [[number, trail]];
    });
  const allUnset = subjects.reduce((facts, { span }, key) => facts.with(key, { span }), Facts.none<Trail>(2 * count));
  const problems: Problem[] = [];
  const setupOfFunction = memoize((fn: FunctionDecl): Setup => (fn.actor ? analyze(graphOf(fn)).setup : NOTHING));

  function analyze(graph: Graph): { setup: Setup; atExit?: Facts<Trail> } {
    const needsSet = new Map<Subject, Trail>();
    const needsUnset = new Map<Subject, Trail>();
    const setupOf = (event: Event): Setup => {
      if (event.kind === "access") return setupOfAccess(graph.fn, event);
      return event.kind === "call" ? setupOfCall(graph.fn, event, setupOfFunction(event.callee)) : NOTHING;
    };
    const atExit = solve<Trail>(graph, {
      initial: allUnset,
      step(event, facts) {
        const { maySet, mustSet } = setupOf(event);
        for (const [number, trail] of tracked(maySet)) facts = facts.withFirst(count + number, trail);
        for (const number of mustSet.map((subject) => numbers.get(subject))) {
          if (number !== undefined) facts = facts.without(number);
        }
        return facts;
      },
      inspect(event, facts) {
        const setup = setupOf(event);
        for (const [number, trail] of tracked(setup.needsSet)) {
          if (facts.get(number)) keepFirst(needsSet, subjects[number], trail);
        }
        for (const [number, trail] of tracked(setup.needsUnset)) {
          const first = facts.get(count + number);
          if (!first) {
            keepFirst(needsUnset, subjects[number], trail);
            continue;
          }
          // What a part's `init` sets is set twice only because the part is.
          problems.push(setTwice(subjects[number], first, trail));
          break;
        }
      },
      fromEarlierRound: (trail) => trail,
    });
    const maySet = Array.from(atExit?.from(count) ?? [], ([key, trail]) => [subjects[key - count], trail] as const);
    const mustSet = atExit ? Array.from(allUnset.notIn(atExit), ([number]) => subjects[number]) : [];
    return { setup: { needsSet, needsUnset, maySet, mustSet }, atExit };
  }

  const { setup, atExit } = analyze(graphOf(actor.init));

  // Parts come first, and one that is at fault answers for all that is inside it.
  const faulty = new Set<Subject>();
  const isEcho = (subject: Subject | undefined): boolean =>
    subject !== undefined && (faulty.has(subject) || isEcho(isVariable(subject) ? subject.part : subject.parent));
  const usedEarly = new Map(setup.needsSet);
  for (const [number, subject] of subjects.entries()) {
    if (isEcho(subject) || (isVariable(subject) && !needsValue(subject))) continue;
    const use = usedEarly.get(subject);
    if (use) problems.push(usedBeforeSet(subject, use));
    else if (atExit?.get(number)) problems.push(neverSet(subject, atExit.get(count + number)));
    else continue;
    faulty.add(subject);
  }
  return problems;
}
