/** Checks an actor whole: first its members, and then what follows from all of them together. */
import type { Span } from "../../diagnostics/span.ts";
import type { Actor, FunctionDecl } from "../../tree/declarations.ts";
import { type Checker, report } from "../checker.ts";
import { complete, reachableFrom } from "../functions/completion.ts";
import { constructorOf, initOf, isPayableInit, stateOf } from "./constructors.ts";
import { requireNoValue, requireView } from "../claims/effect-rules.ts";
import { entriesOf, ownEntries, rejectEntryClashes } from "./entries.ts";
import { requireConformance } from "./interfaces.ts";
import { checkActorInvariants, type Invariant } from "../claims/invariants.ts";
import { type Instance, withParents, withParts } from "../items.ts";
import { isLibraryPath } from "../../library-path.ts";

export interface WholeActor {
  readonly root: Instance;
  readonly invariants: readonly Invariant[];
}

function collectDeclarations(root: Instance): void {
  const instances = withParts(root);
  const all = [
    ...instances.map((it) => it.names),
    ...withParents(instances.flatMap((it) => it.interfaces())).map((it) => it.names()),
  ];
  const items = all.flatMap((names) => [...names.events.values(), ...names.errors.values()]);
  root.actor.events.push(...new Set(items.flatMap((item) => (item.kind === "event" ? [item.event()] : []))));
  root.actor.errors.push(...new Set(items.flatMap((item) => (item.kind === "error" ? [item.error()] : []))));
}

const bodiesOf = (actor: Actor): FunctionDecl[] => [actor.init, ...actor.entryPoints.map((entry) => entry.handler)];

export function checkMembers(checker: Checker, root: Instance): WholeActor {
  const { actor } = root;
  const instances = withParts(root);
  const hosts = instances.filter(({ part }) => part?.hosted && !part.parent);
  for (const { variable } of [...hosts, root].flatMap(stateOf)) actor.state.push(variable);
  for (const instance of instances)
    if (instance.part && !instance.part.hosted) instance.part.init = initOf(checker, instance);
  actor.init = constructorOf(checker, root);
  actor.initIsPayable = isPayableInit(root);
  for (const entry of entriesOf(checker, root)) if (!entry.handler.part?.hosted) actor.entryPoints.push(entry);
  collectDeclarations(root);
  for (const fn of [...bodiesOf(actor), ...actor.parts.flatMap((part) => part.init ?? [])]) complete(checker, fn);
  if (root.definition.module.origin !== "library") for (const chore of root.chores) chore();
  return { root, invariants: checkActorInvariants(checker, root) };
}

function rejectTestCode(checker: Checker, actor: Actor): void {
  for (const [fn, uses] of reachableFrom(checker, bodiesOf(actor))) {
    const call = isLibraryPath(fn.span.file.path)
      ? undefined
      : uses.calls.find(({ callee }) => callee.span.file.path === "std/test.cb");
    const span = uses.testOnly ?? call?.span;
    if (span === undefined) continue;
    report(checker, "test-only", span, `this is only for tests, and the contract \`${actor.name}\` reaches it`, {
      help: "use it in a `#[test] fn`, or in a `fn` that only tests call",
    });
  }
}

/** Ask once it is known which handlers are views. */
export function checkAsWhole(checker: Checker, root: Instance): void {
  const { actor, definition } = root;
  const isSound = (fn: FunctionDecl): boolean => checker.completion.done.get(fn)?.isFaulty === false;
  if (!actor.initIsPayable && isSound(actor.init)) requireNoValue(checker, actor.init);
  for (const { entry, attributes } of withParts(root).flatMap((instance) => ownEntries(checker, instance))) {
    const view = attributes?.find("view");
    if (view && isSound(entry.handler)) requireView(checker, entry.handler, view.span);
    if (entry.message.mutability !== "payable" && isSound(entry.handler)) requireNoValue(checker, entry.handler);
  }
  for (const { role, message } of actor.entryPoints)
    if (role === "fallback" && message.mutability !== "payable") message.mutability = "nonpayable";
  const entries = entriesOf(checker, root);
  rejectEntryClashes(checker, entries);
  if (entries.every(({ handler }) => isSound(handler) || handler.part?.hosted)) {
    requireConformance(
      checker,
      definition.syntax.name,
      withParts(root).flatMap((it) => (it.part?.hosted ? [] : it.interfaces())),
      entries,
    );
  }
  if (definition.isContract) rejectTestCode(checker, actor);
}

/** A contract holds the code of each one that it spawns, so it can't spawn itself. */
export function rejectSpawnCycles(checker: Checker, actors: readonly Actor[]): void {
  const finished = new Set<Actor>();
  const path: { actor: Actor; spawnedAt?: Span }[] = [];
  const visit = (actor: Actor, spawnedAt?: Span): void => {
    const start = path.findIndex((step) => step.actor === actor);
    if (start >= 0 && spawnedAt) {
      return report(
        checker,
        "recursion",
        spawnedAt,
        `\`${actor.name}\` spawns itself, so its code would have to hold itself`,
        {
          causes: path
            .slice(start + 1)
            .flatMap((step) =>
              step.spawnedAt ? [{ span: step.spawnedAt, message: `by way of \`${step.actor.name}\`` }] : [],
            ),
          help: "send a message to a factory that spawns it",
        },
      );
    }
    if (finished.has(actor)) return;
    path.push({ actor, spawnedAt });
    for (const { spawns } of reachableFrom(checker, bodiesOf(actor)).values())
      for (const spawn of spawns) visit(spawn.actor, spawn.span);
    path.pop();
    finished.add(actor);
  };
  for (const actor of actors) visit(actor);
}
