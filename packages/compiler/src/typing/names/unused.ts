/** Warns of what a file declares or imports and never uses. */
import type * as ast from "../../syntax/ast.ts";
import { type Checker, report } from "../checker.ts";
import type { Item, Module, Names } from "../items.ts";

const PRIVATE_KINDS = new Set<Item["kind"]>([
  "function",
  "const",
  "type",
  "alias",
  "spec",
  "interface",
  "error",
  "event",
]);

function warn(checker: Checker, name: ast.Name, help: string): void {
  if (!name.text.startsWith("_")) report(checker, "unused-name", name.span, `\`${name.text}\` is never used`, { help });
}

function warnOfItems(checker: Checker, { values, events, errors }: Names, counts: (item: Item) => boolean): void {
  for (const item of [...values.values(), ...events.values(), ...errors.values()]) {
    if (!item.used && !item.isPublic && counts(item)) warn(checker, item.name, "remove it, or mark it `pub`");
  }
}

export function warnOfUnusedNames(checker: Checker, module: Module): void {
  for (const entry of [...module.imports.values()].flat())
    if (!entry.used && !entry.isPublic) warn(checker, entry.name, "remove the import");
  warnOfItems(checker, module.names, (item) => PRIVATE_KINDS.has(item.kind));
  for (const item of module.names.values.values()) {
    if (item.kind !== "actor") continue;
    // Events and errors are in the ABI, and an includer may read state and use specs.
    const kinds: Item["kind"][] = item.definition.isContract
      ? ["function", "const", "spec", "state"]
      : ["function", "const"];
    warnOfItems(checker, item.definition.root().names, (member) => kinds.includes(member.kind));
  }
}
