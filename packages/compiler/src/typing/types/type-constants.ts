/** The constants of `impl`s, such as `Wad::ONE`. A file sees them as it sees methods. */
import type * as ast from "../../syntax/ast.ts";
import type { Expr } from "../../tree/expressions.ts";
import { typeName } from "../../tree/type-names.ts";
import { ERROR, type Type } from "../../tree/types.ts";
import { invalid } from "../build.ts";
import { type Checker, lazy, report, reportDuplicate } from "../checker.ts";
import { type Context, fail } from "../context.ts";
import { isVisible } from "../functions/methods.ts";
import type { Item, Module } from "../items.ts";
import { documentationOf, readAttributes } from "../names/attributes.ts";
import { reportPrivate } from "../names/modules.ts";
import { constantValue } from "./constants.ts";
import { resolveType } from "./resolve-type.ts";
import { hasError } from "./type-relations.ts";

export function declareTypeConstant(checker: Checker, module: Module, impl: ast.Impl, syntax: ast.Const): void {
  const { name, isPublic } = syntax;
  const about = documentationOf(readAttributes(checker, syntax, "a constant"));
  if (impl.typeParameters.length > 0) {
    const help = "move it to the top level of the file";
    return report(checker, "syntax", name.span, "an `impl` with type parameters can't hold a constant", { help });
  }
  const target = lazy(
    checker,
    name,
    () => resolveType(checker, { module }, impl.target),
    () => ERROR,
  );
  const compute = (): Expr => constantValue(checker, { module, types: new Map([["Self", target()]]) }, syntax);
  const value = lazy(checker, name, compute, () => invalid(name.span));
  const earlier = checker.typeConstants.get(name.text) ?? [];
  const item: Item = { kind: "const", value, name, isPublic, about };
  checker.typeConstants.set(name.text, [...earlier, { module, target, item }]);
  module.chores.push(value, () => {
    const twin = earlier.find((other) => other.module === module && other.target() === target());
    if (twin && !hasError(target())) reportDuplicate(checker, name, twin.item.name.span);
  });
}

export function findTypeConstant(cx: Context, type: Type, name: ast.Name): Item | undefined {
  const { module } = cx.scope;
  const visible = (cx.checker.typeConstants.get(name.text) ?? []).filter(
    (constant) => isVisible(cx, constant, type) && constant.target() === type,
  );
  const own = visible.find((constant) => constant.module === module);
  if (own || visible.length === 0) return own?.item;
  const [found = visible[0], rival] = visible.filter(({ item }) => item.isPublic);
  if (rival) fail(cx, "duplicate-name", name.span, `\`${typeName(type)}\` has two constants called \`${name.text}\``);
  if (!found.item.isPublic) reportPrivate(cx.checker, name, found.item.name.span);
  return found.item;
}
