/** `init` blocks, and the constructor that runs every initializer before its actor's. */
import type * as ast from "../../syntax/ast.ts";
import type { FunctionDecl, StateVariable } from "../../tree/declarations.ts";
import type { Expr } from "../../tree/expressions.ts";
import { UNIT } from "../../tree/types.ts";
import { documentationOf, readAttributes } from "../names/attributes.ts";
import { checkEntryBody } from "../functions/bodies.ts";
import { block, unit } from "../build.ts";
import { type Checker, sharedBySyntax } from "../checker.ts";
import { checkInPasses, type Context } from "../context.ts";
import { check } from "../expressions/expressions.ts";
import { newFunction, placeInActor, resolveParameters } from "../functions/functions.ts";
import { inGhost } from "../claims/ghosts.ts";
import { type Instance, scopeOf } from "../items.ts";
import { inputsOf } from "./signatures.ts";
import { requireReal } from "../types/type-declarations.ts";

export interface DeclaredState {
  readonly owner: Instance;
  readonly syntax: ast.State | ast.Immutable;
  readonly variable: StateVariable;
}

/** In the order of the layout, where an included part's state stands in the place of its `include`. */
export function stateOf(owner: Instance): DeclaredState[] {
  return owner.definition.syntax.members.flatMap((syntax) => {
    const part = syntax.kind === "include" ? owner.included.get(syntax) : undefined;
    if (part) return stateOf(part);
    const item = owner.names.values.get(syntax.name.text);
    const isState =
      (syntax.kind === "state" || syntax.kind === "immutable") && item?.kind === "state" && item.name === syntax.name;
    return isState ? [{ owner, syntax, variable: item.variable() }] : [];
  });
}

const initSyntax = ({ definition }: Instance): ast.Init | undefined =>
  definition.syntax.members.find((member) => member.kind === "init");

export function isPayableInit(instance: Instance): boolean {
  return initSyntax(instance)?.attributes.some((attribute) => attribute.name.text === "payable") ?? false;
}

function checkInitializer(
  checker: Checker,
  constructor: FunctionDecl,
  { owner, syntax, variable }: DeclaredState,
): Expr[] {
  const { value: written, span } = syntax;
  if (written === undefined) return [];
  const assign = (cx: Context): Expr => {
    const target: Expr = { kind: "state", variable, type: variable.type, span: syntax.name.span };
    return { kind: "assign", target, value: check(cx, written, variable.type), initializes: true, type: UNIT, span };
  };
  return [
    checkInPasses(checker, scopeOf(owner), constructor, (cx): Expr =>
      variable.kind === "ghost" ? { kind: "ghost", body: inGhost(cx, assign), type: UNIT, span } : assign(cx),
    ),
  ];
}

function declareInit(checker: Checker, instance: Instance, syntax: ast.Init | undefined): FunctionDecl {
  const scope = scopeOf(instance);
  const nameSpan = (syntax ?? instance.definition.syntax).name.span;
  const attributes = readAttributes(checker, syntax ?? { attributes: [] }, "`init`");
  const written = syntax?.parameters ?? [];
  const parameters = resolveParameters(checker, scope, written);
  const isConstructor = instance.part === undefined;
  // A part's arguments come from its includer, so they may be anything.
  if (isConstructor && instance.definition.isContract) inputsOf(checker, parameters, written, "in");
  parameters.forEach((parameter, index) => requireReal(checker, parameter.type, written[index].type));
  const fn = newFunction({
    name: "init",
    kind: isConstructor ? "constructor" : "partInit",
    span: syntax?.span ?? nameSpan,
    nameSpan,
    parameters,
    returns: UNIT,
    body: unit(nameSpan),
    ...documentationOf(attributes),
    ...placeInActor(scope),
  });
  checker.pendingBodies.set(fn, () => {
    const initializers = isConstructor
      ? stateOf(instance).flatMap((state) => checkInitializer(checker, fn, state))
      : [];
    if (syntax) checkEntryBody(checker, scope, fn, { syntax: syntax.body, attributes, word: "return", replies: UNIT });
    if (initializers.length > 0) fn.body = block(initializers, fn.body, fn.span);
  });
  return fn;
}

export function constructorOf(checker: Checker, root: Instance): FunctionDecl {
  return sharedBySyntax(checker, root, () => declareInit(checker, root, initSyntax(root)));
}

export function initOf(checker: Checker, part: Instance): FunctionDecl | undefined {
  return initSyntax(part) && constructorOf(checker, part);
}
