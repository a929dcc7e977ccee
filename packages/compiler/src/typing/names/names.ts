/** Looks names and paths up: in the actor, then the file, its imports, and last the prelude. */
import type * as ast from "../../syntax/ast.ts";
import { ENTRY_EXISTS, INVALID_VALUE, MISSING_ENTRY, REENTRANCY, type Reference } from "../../tree/declarations.ts";
import { memoize } from "../../tree/type-structure.ts";
import type { SumDecl } from "../../tree/types.ts";
import { type Checker, report, type Reporter } from "../checker.ts";
import {
  type Item,
  type Module,
  type Namespace,
  namespaceOf,
  type Names,
  type Scope,
  withParents,
  withParts,
} from "../items.ts";
import { libraryPathOf } from "./library-index.ts";
import { itemsOfModule, libraryModule, missingItem, resolveUse } from "./modules.ts";
import { helpForUnknown, suggest } from "./suggestions.ts";

const BUILT_IN_ERRORS = [INVALID_VALUE, MISSING_ENTRY, ENTRY_EXISTS, REENTRANCY];
const NOUNS: Record<Namespace, string> = { values: "nothing", events: "no event", errors: "no error" };

const inNamespace = (items: readonly Item[], namespace: Namespace): Item | undefined =>
  items.find((item) => item.kind === "missing" || namespaceOf(item) === namespace);

function findInModule(module: Module, namespace: Namespace, name: string): Item | undefined {
  const own = module.names[namespace].get(name);
  if (own) return own;
  for (const entry of module.imports.get(name) ?? []) {
    const item = inNamespace(entry.items(), namespace);
    if (item === undefined) continue;
    entry.used = true;
    return item;
  }
  return undefined;
}

/** An actor may use the events and errors of its interfaces, and of its parts and theirs. */
function inheritedNames(scope: Scope): Names[] {
  if (scope.instance === undefined) return [];
  const instances = withParts(scope.instance).reverse();
  return instances.flatMap((instance) => [
    instance.names,
    ...withParents(instance.interfaces()).map((it) => it.names()),
  ]);
}

export function findItem(checker: Checker, scope: Scope, namespace: Namespace, name: ast.Name): Item | undefined {
  const inPrelude = (): Item | undefined => {
    const item = findInModule(libraryModule(checker, "prelude"), namespace, name.text);
    return item?.isPublic ? item : undefined;
  };
  const inherited = (): Item | undefined => {
    const item = inheritedNames(scope)
      .find((names) => names[namespace].has(name.text))
      ?.[namespace].get(name.text);
    const error = namespace === "errors" ? BUILT_IN_ERRORS.find((error) => error.name === name.text) : undefined;
    return item ?? (error && { kind: "error", error: () => error, name, isPublic: true });
  };
  const item =
    scope.instance?.names[namespace].get(name.text) ??
    findInModule(scope.module, namespace, name.text) ??
    (namespace === "values" ? inPrelude() : inherited());
  if (item) item.used = true;
  return item;
}

/** A state variable or a part can't be called, so it hides no function of the file or of the prelude. */
export function findCallable(checker: Checker, scope: Scope, name: ast.Name): Item | undefined {
  const item = findItem(checker, scope, "values", name);
  const isData = item?.kind === "state" || item?.kind === "part";
  return isData ? (findItem(checker, { module: scope.module }, "values", name) ?? item) : item;
}

/** Nothing that an actor declares stands before a `::`, so `state token` does not hide the module `token`. */
function findPathStart(checker: Checker, scope: Scope, name: ast.Name): Item | undefined {
  return findItem(checker, { module: scope.module }, "values", name) ?? findItem(checker, scope, "values", name);
}

interface VariantOwner {
  readonly decl: SumDecl;
  /** What counts as used when one of its variants is. */
  readonly source: { used?: boolean };
}

const variantOwners = memoize((module: Module): Map<string, VariantOwner[]> => {
  const own = [...module.names.values.values()].map((item) => ({ item, source: item }));
  const entries = [...module.imports.values()].flat();
  const imported = entries.flatMap((source) => source.items().map((item) => ({ item, source })));
  const owners = new Map<string, VariantOwner[]>();
  for (const { item, source } of [...own, ...imported]) {
    if (item.kind !== "type" || item.decl.kind !== "sum") continue;
    for (const name of item.variantNames) owners.set(name, [...(owners.get(name) ?? []), { decl: item.decl, source }]);
  }
  return owners;
});

/** The sum types in scope that have a variant called `name`. The file's own and its imports hide the prelude's. */
export function sumsWithVariant(checker: Checker, module: Module, name: string): SumDecl[] {
  const owners = variantOwners(module).get(name) ?? variantOwners(libraryModule(checker, "prelude")).get(name) ?? [];
  for (const { source } of owners) source.used = true;
  return [...new Set(owners.map((owner) => owner.decl))];
}

export function* visibleNames(checker: Checker, scope: Scope, namespace: Namespace): Generator<string> {
  const prelude = libraryModule(checker, "prelude");
  for (const names of [
    scope.instance?.names,
    scope.module.names,
    prelude.names,
    ...(namespace === "values" ? [] : inheritedNames(scope)),
  ]) {
    for (const [name, item] of names?.[namespace] ?? []) {
      if (names === prelude.names && !item.isPublic) continue;
      yield name;
      if (item.kind === "type") yield* item.variantNames;
    }
  }
  for (const [name, entries] of scope.module.imports) {
    const items = entries.flatMap((entry) => entry.items()).filter((item) => namespaceOf(item) === namespace);
    if (items.length > 0) yield name;
    for (const item of items) if (item.kind === "type") yield* item.variantNames;
  }
  if (namespace === "values") yield* prelude.imports.keys();
}

/** `help` takes the place of a guess among the `candidates`. */
export function reportUnknown(
  reporter: Reporter,
  name: ast.Name,
  what: string,
  candidates: Iterable<string>,
  help?: string,
): void {
  const advice = help === undefined ? suggest(name.text, candidates) : { help };
  report(reporter, "unknown-name", name.span, `${what} is called \`${name.text}\` here`, advice);
}

/** Solidity inherits `_mint`, where C! says `token.mint`. */
function pathThroughPart(scope: Scope, name: string): string | undefined {
  const snakeCase = name.replace(/^_+/, "").replace(/(?<=[a-z])[A-Z]/g, (capital) => `_${capital.toLowerCase()}`);
  for (const [partName, part] of scope.instance?.parts ?? []) {
    const item = part.names.values.get(snakeCase);
    if (item?.kind === "state") return `${partName}.${snakeCase}`;
    if (item?.kind === "function" && item.isPublic) return `${partName}.${snakeCase}(…)`;
  }
  return undefined;
}

/** For a name that stands alone, which may belong to a part or lack its `use`. */
export function reportNotInScope(
  reporter: Reporter,
  scope: Scope,
  name: ast.Name,
  what: string,
  candidates: Iterable<string>,
): void {
  const known = [...candidates];
  const inPart = known.includes(name.text) ? undefined : pathThroughPart(scope, name.text);
  if (inPart) return reportUnknown(reporter, name, what, known, `it belongs to a part: write \`${inPart}\``);
  const path = known.includes(name.text) ? undefined : libraryPathOf(name.text);
  const guess = path && helpForUnknown(name.text, known);
  const help = path && `${guess?.endsWith("?") ? `${guess} If not, ` : ""}write \`use ${path}\` at the top of the file`;
  reportUnknown(reporter, name, what, known, help);
}

const REFERENCE_KINDS: Partial<Record<Item["kind"], Reference["what"]>> = {
  type: "type",
  alias: "type",
  interface: "type",
  actor: "type",
  spec: "spec",
  event: "event",
  error: "error",
  part: "part",
};

/** Values and functions are noted where their types are known. */
export function noteReference(reporter: Reporter, use: ast.Name, item: Item): void {
  const what = REFERENCE_KINDS[item.kind];
  if (what)
    reporter.references.push({
      span: use.span,
      definition: item.name.span,
      name: item.name.text,
      what,
      about: item.about,
    });
}

/** What a path leads to: `item` is named by `segment`, and `rest` names something that belongs to it. */
export interface PathTarget {
  readonly item: Item;
  readonly segment: ast.PathSegment;
  readonly rest: readonly ast.PathSegment[];
}

/** Follows a path through modules, interfaces and actors. It gives nothing, silently, if the first name is unknown. */
export function followPath(
  checker: Checker,
  scope: Scope,
  namespace: Namespace,
  path: ast.Path,
): PathTarget | undefined {
  const { segments } = path;
  const namespaceAt = (index: number): Namespace => (index === segments.length - 1 ? namespace : "values");
  const first = segments[0].name;
  let item = segments.length > 1 ? findPathStart(checker, scope, first) : findItem(checker, scope, namespace, first);
  let at = 0;
  if (item === undefined && segments.length > 2 && ["std", "super"].includes(first.text)) {
    item = resolveUse(checker, scope.module, [first, segments[1].name])?.[0] ?? missingItem(first);
    at = 1;
  }
  while (item !== undefined) {
    noteReference(checker, segments[at].name, item);
    const next =
      at + 1 < segments.length ? memberOf(checker, scope, item, namespaceAt(at + 1), segments[at + 1].name) : undefined;
    if (next === undefined) return { item, segment: segments[at], rest: segments.slice(at + 1) };
    if (segments[at].typeArguments)
      report(checker, "type-mismatch", segments[at].span, `\`${item.name.text}\` takes no type arguments`);
    [item, at] = [next, at + 1];
  }
  return undefined;
}

function memberOf(checker: Checker, scope: Scope, owner: Item, namespace: Namespace, name: ast.Name): Item | undefined {
  if (owner.kind === "module") {
    const items = itemsOfModule(checker, scope.module, owner.target, name);
    const item = items && inNamespace(items, namespace);
    if (items && !item) reportUnknown(checker, name, NOUNS[namespace], []);
    return item ?? missingItem(name);
  }
  if (owner.kind !== "interface" && owner.kind !== "actor") return undefined;
  const members = withParents([owner.protocol]).flatMap((protocol) => protocol.names()[namespace].get(name.text) ?? []);
  return members.find((item) => namespace !== "values" || (item.kind === "const" && item.isPublic));
}

/** The item of one of `kinds` that the whole path names, or nothing after a report. */
export function resolveItem<K extends Item["kind"]>(
  checker: Checker,
  scope: Scope,
  path: ast.Path,
  noun: string,
  ...kinds: K[]
): Extract<Item, { kind: K }> | undefined {
  const namespace = kinds[0] === "event" ? "events" : kinds[0] === "error" ? "errors" : "values";
  const target = followPath(checker, scope, namespace, path);
  if (target?.item.kind === "missing") return undefined;
  if (target === undefined || target.rest.length > 0) {
    const name = (target?.rest ?? path.segments)[0].name;
    reportNotInScope(checker, scope, name, `no ${noun}`, visibleNames(checker, scope, namespace));
  } else if (!kinds.includes(target.item.kind as K) || target.segment.typeArguments) {
    report(checker, "type-mismatch", path.span, `expected the name of an ${noun}`);
  } else {
    return target.item as Extract<Item, { kind: K }>;
  }
  return undefined;
}
