/** A private `fn` that only tests reach is part of those tests, so its `assert!`s run as theirs do. */
import type * as ast from "../../syntax/ast.ts";
import { memoize } from "../../tree/type-structure.ts";

/** The first name of every path in a piece of syntax. That is more than it calls, which errs toward proving. */
function collectNames(node: unknown, names: Set<string>): Set<string> {
  if (typeof node !== "object" || node === null || node instanceof Uint8Array) return names;
  const path = node as Partial<ast.Path>;
  if (path.kind === "path" && path.segments) names.add(path.segments[0].name.text);
  for (const [key, child] of Object.entries(node)) if (key !== "span") collectNames(child, names);
  return names;
}

const isTest = (item: ast.Item): boolean => item.attributes.some((attribute) => attribute.name.text === "test");

export const testHelpersOf = memoize(({ items }: ast.Module): ReadonlySet<string> => {
  if (!items.some(isTest)) return new Set();
  const helpers = new Map(
    items.flatMap((item) =>
      item.kind === "fn" && !item.isPublic && !isTest(item) ? [[item.name.text, item] as const] : [],
    ),
  );
  const reachedFrom = (roots: readonly ast.Item[]): Set<string> => {
    const names = collectNames(roots, new Set());
    for (const name of names) collectNames(helpers.get(name), names);
    return names;
  };
  const byOthers = reachedFrom(
    items.filter((item) => !isTest(item) && !(item.kind === "fn" && helpers.has(item.name.text))),
  );
  return new Set([...reachedFrom(items.filter(isTest))].filter((name) => helpers.has(name) && !byOthers.has(name)));
});
