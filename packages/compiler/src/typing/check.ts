/** The type checker's stages, in order: from files to one typed `Program`. */
import type { Problem } from "../diagnostics/problem.ts";
import type { Program, PublicType } from "../tree/declarations.ts";
import { forgetEffects } from "../tree/effects.ts";
import { nominalType } from "../tree/types.ts";
import { type Checker, hasErrors, report } from "./checker.ts";
import { bindInvariants } from "./claims/invariants.ts";
import type { Module } from "./items.ts";
import { libraryModule, moduleAt } from "./names/modules.ts";
import { settleMutability } from "./actors/mutability.ts";
import type { SourceLoader } from "./names/sources.ts";
import { warnOfUnusedNames } from "./names/unused.ts";
import { validateFunction } from "./functions/validation.ts";
import { checkAsWhole, checkMembers, rejectSpawnCycles, type WholeActor } from "./actors/whole-actors.ts";

function newChecker(loader: SourceLoader, keepsPrints: boolean, problems: Problem[]): Checker {
  return {
    problems,
    references: [],
    deferred: [],
    loader,
    keepsPrints,
    modules: new Map(),
    methods: new Map(),
    typeConstants: new Map(),
    protocols: new Map(),
    refinements: new Map(),
    shared: new Map(),
    pendingBodies: new Map(),
    openBodies: new Set(),
    handlers: new Map(),
    derived: new Set(),
    effectChecks: [],
    tests: [],
    instances: new Map(),
    instantiatedAt: new Map(),
    completion: { done: new Map(), underway: [] },
    requiredActors: new Set(),
    definitionDepth: 0,
    instanceCount: 0,
  };
}

/** Each task may load modules, require actors and leave tasks of its own, so this goes on until nothing is left. */
function checkDeclarations(checker: Checker, actors: WholeActor[] = []): WholeActor[] {
  const drain = (tasks: (() => void)[]): void => {
    while (tasks.length > 0) for (const task of tasks.splice(0)) task();
  };
  const isWhole = (module: Module): boolean => module.origin !== "library";
  do {
    for (const module of checker.modules.values()) if (isWhole(module)) drain(module.chores);
    while (actors.length < checker.requiredActors.size) {
      for (const definition of [...checker.requiredActors].slice(actors.length))
        actors.push(checkMembers(checker, definition.root()));
    }
    drain(checker.deferred);
  } while (
    actors.length < checker.requiredActors.size ||
    [...checker.modules.values()].some((it) => isWhole(it) && it.chores.length > 0)
  );
  return actors;
}

function publicTypesOf(module: Module): PublicType[] {
  return [...module.names.values.values()].flatMap((item) => {
    if (!item.isPublic || (item.kind !== "type" && item.kind !== "alias")) return [];
    const parameters = item.kind === "type" ? item.decl.parameters : item.parameters;
    const type = item.kind === "type" ? nominalType(item.decl, parameters) : item.type();
    return [{ name: item.name.text, span: item.name.span, parameters, type, ...item.about }];
  });
}

/** Adds to `problems`, which may hold those of parsing. The program is whole only if none of them is an error. */
export function checkProgram(loader: SourceLoader, keepsPrints: boolean, problems: Problem[]): Program {
  const checker = newChecker(loader, keepsPrints, problems);
  const { done } = checker.completion;
  for (const name of ["prelude", "collections"]) libraryModule(checker, name);
  const sources = loader.rootPaths.flatMap((path) => moduleAt(checker, path) ?? []);
  const whole = checkDeclarations(checker);
  const actors = whole.map(({ root }) => root.actor);

  settleMutability(checker);
  for (const check of checker.effectChecks) check();
  for (const { root } of whole) checkAsWhole(checker, root);
  rejectSpawnCycles(checker, actors);
  if (!hasErrors(checker)) for (const { root, invariants } of whole) bindInvariants(checker, root, invariants);
  for (const fn of done.keys()) forgetEffects(fn);
  for (const [fn, { isFaulty }] of done) if (!isFaulty) validateFunction(checker, fn);
  checkDeclarations(checker, whole);

  const fault = [...done.values()].find(({ uses }) => uses.fault)?.uses.fault;
  const isParsed = loader.sources.every((source) => source.problems.length === 0);
  if (fault && isParsed && !hasErrors(checker)) {
    report(checker, "type-mismatch", fault, "nothing tells the whole type of this", { help: "write the type down" });
  }
  if (!hasErrors(checker)) for (const module of sources) warnOfUnusedNames(checker, module);
  return {
    actors: [...actors, ...checker.tests],
    functions: [...done.keys()],
    publicTypes: sources.flatMap(publicTypesOf),
    references: checker.references,
  };
}
