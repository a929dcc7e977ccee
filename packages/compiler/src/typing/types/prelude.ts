/** The prelude's types that the language itself relies on. */
import { unrefined } from "../../tree/type-structure.ts";
import { nominalType, type SumType, type Type } from "../../tree/types.ts";
import type { Checker } from "../checker.ts";
import { libraryModule } from "../names/modules.ts";

type Role = "Option" | "Result";

export function preludeType(checker: Checker, role: Role, ...args: Type[]): Type {
  const item = libraryModule(checker, "prelude").names.values.get(role);
  if (item?.kind !== "type") throw new Error(`the prelude has no type ${role}`);
  return nominalType(item.decl, args);
}

export function asPrelude(type: Type, role: Role): SumType | undefined {
  const shape = unrefined(type);
  return shape.kind === "sum" && shape.decl.role === role ? shape : undefined;
}
