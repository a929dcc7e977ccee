/** Turns a file into a module, and finds what its `use`s mean. */
import { posix } from "node:path";
import type { Span } from "../../diagnostics/span.ts";
import type * as ast from "../../syntax/ast.ts";
import { readAttributes } from "./attributes.ts";
import { type Checker, lazy, report, reportDuplicate } from "../checker.ts";
import { declareItem } from "./declare.ts";
import { type Import, type Item, type Module, namespaceOf, newNames } from "../items.ts";
import { enforceLimit } from "../limits.ts";
import { suggest } from "./suggestions.ts";

export function moduleAt(checker: Checker, path: string, importer?: Module): Module | undefined {
  const source = checker.loader.load(path, importer?.path);
  if (source === undefined || checker.modules.has(path)) return checker.modules.get(path);
  const { syntax, origin } = source;
  const module: Module = { path, syntax, origin, names: newNames(), imports: new Map(), chores: [] };
  checker.modules.set(path, module);
  enforceLimit("modules", checker.modules.size, { file: syntax.file, start: 0, end: 0 });
  const globs: Glob[] = [];
  for (const item of syntax.items) {
    if (item.kind === "use") declareUse(checker, module, item, globs);
    else declareItem(checker, { module }, module.names, item, module.chores);
  }
  if (globs.length > 0) declareGlobs(checker, module, globs);
  return module;
}

export function libraryModule(checker: Checker, name: string): Module {
  const module = checker.modules.get(`std/${name}.cb`) ?? moduleAt(checker, `std/${name}.cb`);
  if (module === undefined) throw new Error(`the library has no module ${name}`);
  return module;
}

interface Glob {
  readonly use: ast.Use;
  readonly path: readonly ast.Name[];
  readonly span: Span;
}

/** `use file::*` takes each public name that this file does not declare or import itself. */
function declareGlobs(checker: Checker, module: Module, globs: readonly Glob[]): void {
  const namesOf = ({ names }: Module): string[] => Object.values(names).flatMap((table) => [...table.keys()]);
  const taken = new Set([...namesOf(module), ...module.imports.keys()]);
  for (const { use, path, span } of globs) {
    const [item] = resolveUse(checker, module, path, use.package) ?? [];
    if (item === undefined) continue;
    if (item.kind !== "module") {
      report(checker, "syntax", span, "`*` takes the items of a file", {
        help: "a type's variants come with the type",
      });
      continue;
    }
    const { target } = item;
    for (const text of new Set([...namesOf(target), ...target.imports.keys()])) {
      const isPublic =
        Object.values(target.names).some((table) => table.get(text)?.isPublic) ||
        target.imports.get(text)?.some((entry) => entry.isPublic);
      if (!isPublic || taken.has(text)) continue;
      const name = { text, span };
      addImport(checker, module, { name, isPublic: false, used: true }, () =>
        itemsOfModule(checker, module, target, name),
      );
    }
  }
}

function addImport(
  checker: Checker,
  module: Module,
  head: Omit<Import, "items">,
  find: () => readonly Item[] | undefined,
): Import {
  const { name } = head;
  const missing = (): Item[] => [missingItem(name)];
  const entry: Import = { ...head, items: lazy(checker, name, () => find() ?? missing(), missing) };
  const earlier = module.imports.get(name.text) ?? [];
  module.imports.set(name.text, [...earlier, entry]);
  module.chores.push(() => rejectClash(checker, module, entry, earlier));
  return entry;
}

/** Every file sees the macros, so to import one does nothing. */
const TEST_MACROS = /^std::test::(?:assert|assert_eq|expect_revert|expect_emit)$/;

function declareUse(checker: Checker, module: Module, use: ast.Use, globs: Glob[]): void {
  readAttributes(checker, use, "this");
  const declare = (tree: ast.UseTree, prefix: readonly ast.Name[]): void => {
    const path = [...prefix, ...tree.segments.filter((segment, index) => index > 0 || segment.text !== "self")];
    if (tree.children) return tree.children.forEach((child) => declare(child, path));
    if (tree.isGlob && use.isPublic)
      return report(checker, "syntax", tree.span, "a `pub use` takes no `*`", {
        help: "list the names: `pub use file::{A, B}`",
      });
    if (tree.isGlob && (path.length > 0 || use.package)) return void globs.push({ use, path, span: tree.span });
    if (!use.package && !tree.alias && TEST_MACROS.test(path.map((segment) => segment.text).join("::"))) return;
    const name = tree.alias ?? path.at(-1);
    if (name === undefined) return report(checker, "syntax", tree.span, "this `use` names nothing");
    const { items } = addImport(checker, module, { name, isPublic: use.isPublic }, () =>
      resolveUse(checker, module, path, use.package),
    );
    module.chores.push(() => {
      for (const item of items()) noteImport(checker, path.at(-1) ?? name, item);
    });
  };
  declare(use.tree, []);
}

function noteImport(checker: Checker, { text, span }: ast.Name, item: Item): void {
  if (item.kind === "missing") return;
  const definition = item.kind === "module" ? { file: item.target.syntax.file, start: 0, end: 0 } : item.name.span;
  checker.references.push({ span, definition, name: text, what: "import" });
}

export function missingItem(name: ast.Name): Item {
  return { kind: "missing", name, isPublic: true };
}

function rejectClash(checker: Checker, module: Module, entry: Import, earlier: readonly Import[]): void {
  for (const item of entry.items()) {
    const namespace = namespaceOf(item);
    const other =
      module.names[namespace].get(entry.name.text) ??
      earlier.find((other) => other.items().some((it) => it !== item && namespaceOf(it) === namespace));
    if (other && item.kind !== "missing") reportDuplicate(checker, entry.name, other.name.span);
  }
}

/** The folders in which a path that starts with a plain name is looked for. A package never sees the project's. */
function rootsFor(module: Module, inPackage: boolean): string[] {
  if (!inPackage) return [""];
  const folders = module.path.split("/").slice(0, -1);
  const nameLength = folders[0].startsWith("@") ? 2 : 1;
  return folders.slice(nameLength - 1).map((_, extra) => folders.slice(0, nameLength + extra).join("/"));
}

const packageModules = new WeakSet<Module>();

/** The items that `segments` name, or nothing after a report. A file's item wins over a file in a folder of that name. */
export function resolveUse(
  checker: Checker,
  from: Module,
  segments: readonly ast.Name[],
  quoted?: ast.Name,
): readonly Item[] | undefined {
  const open = (path: string, isPackage: boolean): Module | undefined => {
    const module = path.startsWith("../") || path.startsWith("/") ? undefined : moduleAt(checker, path, from);
    if (module?.origin === "import" && isPackage) packageModules.add(module);
    return module;
  };
  const inPackage = packageModules.has(from);
  if (quoted) {
    const isRelative = /^\.\.?\//.test(quoted.text);
    const module = open(posix.join(isRelative ? posix.dirname(from.path) : "", quoted.text), inPackage || !isRelative);
    if (module) return descend(checker, from, module, segments, quoted);
    return reportNoFile(checker, quoted.span, quoted.text, "check the path, and that the package is installed");
  }
  const climbs = segments.findIndex((segment) => segment.text !== "super");
  const rest = climbs < 0 ? [] : segments.slice(climbs);
  const roots =
    climbs !== 0
      ? [posix.join(from.path, ...segments.slice(0, segments.length - rest.length).map(() => ".."))]
      : rootsFor(from, inPackage && segments[0].text !== "std");
  const pathOf = (root: string, count: number): string =>
    `${posix.join(root, ...rest.slice(0, count).map((name) => name.text))}.cb`;
  for (const root of roots) {
    const openPrefix = (count: number): Module | undefined =>
      count > 0 ? open(pathOf(root, count), inPackage) : undefined;
    const parent = openPrefix(rest.length - 1);
    const hasItem = parent && memberItems(parent, rest[rest.length - 1].text).length > 0;
    const whole = hasItem ? undefined : openPrefix(rest.length);
    if (whole) return descend(checker, from, whole, [], rest[rest.length - 1]);
    if (parent) return descend(checker, from, parent, rest.slice(-1), rest[rest.length - 2]);
    const grandparent = openPrefix(rest.length - 2);
    if (grandparent && memberItems(grandparent, rest[rest.length - 2].text).length > 0) {
      return descend(checker, from, grandparent, rest.slice(-2), rest[rest.length - 3]);
    }
  }
  const isModuleName = rest.length === 1 || (rest.length === 2 && rest[0].text === "std");
  const span = { ...segments[0].span, end: segments[segments.length - 1].span.end };
  const help =
    segments[0].text === "crate"
      ? "leave out `crate::`: a path is read from the source root"
      : "a path is read from the source root, or starts with `super::`, `std::` or a quoted npm path";
  return reportNoFile(checker, span, pathOf(roots[0], isModuleName ? rest.length : rest.length - 1), help);
}

/** The names of one `use` all start at the same place, and their missing file is one mistake. */
function reportNoFile(checker: Checker, span: Span, path: string, help: string): undefined {
  const message = `there is no file \`${path}\``;
  const last = checker.problems.at(-1);
  const isSaid = last?.message === message && last.span.file === span.file && last.span.start === span.start;
  if (!isSaid) report(checker, "unknown-name", span, message, { help });
  return undefined;
}

/** What `module` declares or imports under `name`, each with whether other files may see it. */
function memberItems(module: Module, name: string): { item: Item; isPublic: boolean }[] {
  const own = Object.values(module.names).flatMap((names) => names.get(name) ?? []);
  if (own.length > 0) return own.map((item) => ({ item, isPublic: item.isPublic }));
  const exported = (module.imports.get(name) ?? []).filter((entry) => entry.isPublic);
  return exported.flatMap((entry) => entry.items().map((item) => ({ item, isPublic: true })));
}

/** The items called `name` that `from` may take from `module`, or nothing after a report. */
export function itemsOfModule(
  checker: Checker,
  from: Module,
  module: Module,
  name: ast.Name,
): readonly Item[] | undefined {
  const members = memberItems(module, name.text);
  const visible = members.filter((member) => member.isPublic || module === from).map((member) => member.item);
  if (visible.length > 0) return visible;
  if (members.length > 0) {
    reportPrivate(checker, name, members[0].item.name.span);
    return members.map((member) => member.item);
  }
  const known = [...Object.values(module.names).flatMap((names) => [...names.keys()]), ...module.imports.keys()];
  report(
    checker,
    "unknown-name",
    name.span,
    `\`${module.path}\` has no item \`${name.text}\``,
    suggest(
      name.text,
      known.filter((other) => memberItems(module, other).some((member) => member.isPublic)),
    ),
  );
  return undefined;
}

export function reportPrivate(checker: Checker, use: ast.Name, declared: Span): void {
  report(checker, "private-item", use.span, `\`${use.text}\` is private`, {
    causes: [{ span: declared, message: "declared here without `pub`" }],
    help: "mark it `pub`",
  });
}

function descend(
  checker: Checker,
  from: Module,
  module: Module,
  rest: readonly ast.Name[],
  moduleName: ast.Name,
): readonly Item[] | undefined {
  if (rest.length === 0) return [{ kind: "module", target: module, name: moduleName, isPublic: true }];
  const items = itemsOfModule(checker, from, module, rest[0]);
  if (items === undefined || rest.length === 1) return items;
  const [owner] = items;
  const tag = owner.kind === "type" && rest.length === 2 ? owner.variantNames.indexOf(rest[1].text) : -1;
  if (owner.kind === "type" && owner.decl.kind === "sum" && tag >= 0) {
    return [{ kind: "variant", decl: owner.decl, tag, name: rest[1], isPublic: true }];
  }
  report(checker, "unknown-name", rest[1].span, `\`${rest[0].text}\` has no variant \`${rest[1].text}\``);
  return undefined;
}
