/** Where the library keeps each public name, for the help of a name that lacks its `use`. It is read on the first such error. */
import type * as ast from "../../syntax/ast.ts";
import { libraryFiles } from "./sources.ts";

/** These need no `use`. */
const IN_PRELUDE = new Set(["prelude", "collections"]);
let usePaths: Map<string, string> | undefined;

function importedNames({ segments, alias, children }: ast.UseTree): string[] {
  return children ? children.flatMap(importedNames) : [(alias ?? segments[segments.length - 1]).text];
}

function publicNames(item: ast.Item): string[] {
  if (item.kind === "impl" || !item.isPublic) return [];
  return item.kind === "use" ? importedNames(item.tree) : [item.name.text];
}

function readUsePaths(): Map<string, string> {
  const modules = libraryFiles().filter(({ name }) => !IN_PRELUDE.has(name));
  return new Map([
    ...modules.flatMap(({ name, syntax }) =>
      syntax.items.flatMap(publicNames).map((item) => [item, `std::${name}::${item}`] as const),
    ),
    ...modules.map(({ name }) => [name, `std::${name}`] as const),
  ]);
}

/** What to write after `use` to get `name`. Solidity's `ERC20` finds `Erc20`. */
export function libraryPathOf(name: string): string | undefined {
  usePaths ??= readUsePaths();
  return usePaths.get(name) ?? usePaths.get(name.replace(/^E(RC|IP)/, (_, rest: string) => `E${rest.toLowerCase()}`));
}
