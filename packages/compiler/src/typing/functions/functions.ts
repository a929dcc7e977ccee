/** The signatures of `fn`s, and the methods of `impl`s. */
import type * as ast from "../../syntax/ast.ts";
import type { FunctionDecl } from "../../tree/declarations.ts";
import type { Local, PassingMode } from "../../tree/expressions.ts";
import { typeName } from "../../tree/type-names.ts";
import { ownershipOf } from "../../tree/type-properties.ts";
import { substitute } from "../../tree/type-structure.ts";
import { ERROR, type Type, UNIT } from "../../tree/types.ts";
import { type Attributes, documentationOf, readAttributes } from "../names/attributes.ts";
import { checkFunctionBody } from "./bodies.ts";
import { invalid, temporary } from "../build.ts";
import { type Checker, lazy, rejectDuplicates, report, reportDuplicate } from "../checker.ts";
import { complete } from "./completion.ts";
import { requireView } from "../claims/effect-rules.ts";
import { derivedBody } from "./instances.ts";
import type { Callable, Method, Module, Scope } from "../items.ts";
import { resolveType } from "../types/resolve-type.ts";
import { declareTypeConstant } from "../types/type-constants.ts";
import { declareTypeParameters, requireReal, withTypeParameters } from "../types/type-declarations.ts";
import { erase, hasError, matchParameters } from "../types/type-relations.ts";

type Outline = Pick<FunctionDecl, "name" | "kind" | "span" | "nameSpan" | "parameters" | "returns">;

export function newFunction(outline: Outline & Partial<FunctionDecl>): FunctionDecl {
  const result = temporary("result", outline.returns, outline.nameSpan);
  return { body: invalid(outline.nameSpan), claims: [], result, typeParameters: [], ...outline };
}

export function placeInActor({ instance }: Scope): Pick<FunctionDecl, "actor" | "part"> {
  return { actor: instance?.actor, part: instance?.part };
}

const MODES: Record<ast.PassingMode, PassingMode> = { own: "own", borrow: "borrow", "borrow mut": "borrowMut" };

function newParameter(checker: Checker, name: ast.Name, syntax: ast.Receiver, type: Type): Local {
  const mode = syntax.mode ? MODES[syntax.mode] : "value";
  if (syntax.mutable && mode === "borrow") {
    report(checker, "not-mutable", syntax.span, "a loan for reading can't be `mut`", { help: "write `borrow mut`" });
  }
  return { name: name.text, type, span: name.span, mutable: syntax.mutable || mode === "borrowMut", mode };
}

export function resolveParameters(checker: Checker, scope: Scope, syntax: readonly ast.Parameter[]): Local[] {
  rejectDuplicates(
    checker,
    syntax.map((parameter) => parameter.name),
  );
  return syntax.map((parameter) => {
    readAttributes(checker, parameter, "a parameter");
    return newParameter(checker, parameter.name, parameter, resolveType(checker, scope, parameter.type));
  });
}

export function resolveReturnType(checker: Checker, scope: Scope, syntax: ast.Signature): Type | undefined {
  const written = syntax.returnType;
  if (written === undefined) return undefined;
  const type = resolveType(checker, scope, written);
  if (syntax.returnsBorrow) {
    checker.deferred.push(() => {
      if (hasError(type) || ownershipOf(type) === "affine") return;
      report(
        checker,
        "type-mismatch",
        written.span,
        `\`-> borrow\` is for affine types, and \`${typeName(type)}\` is not`,
        {
          help: "a loan can't be returned; leave out `borrow`",
        },
      );
    });
  }
  return type;
}

interface Declared {
  readonly fn: FunctionDecl;
  readonly target: Type;
}

function resolveFunction(
  checker: Checker,
  outer: Scope,
  syntax: ast.Fn,
  attributes: Attributes,
  impl?: ast.Impl,
): Declared {
  const typeParameters = declareTypeParameters(checker, [...(impl?.typeParameters ?? []), ...syntax.typeParameters]);
  let scope = withTypeParameters(outer, typeParameters);
  const target = impl ? resolveType(checker, scope, impl.target) : ERROR;
  if (impl) scope = { ...scope, types: new Map([...(scope.types ?? []), ["Self", target]]) };
  const { receiver } = syntax;
  if (receiver && !impl) {
    report(checker, "syntax", receiver.span, "only a `fn` in an `impl` has a `self` parameter", {
      help: outer.instance ? "a `fn` in an actor sees the state by name; remove it" : "give it a name and a type",
    });
  }
  const written = resolveParameters(checker, scope, syntax.parameters);
  const self = receiver && newParameter(checker, { text: "self", span: receiver.span }, receiver, target);
  const fn = newFunction({
    name: syntax.name.text,
    kind: "function",
    span: syntax.span,
    nameSpan: syntax.name.span,
    parameters: self ? [self, ...written] : written,
    returns: resolveReturnType(checker, scope, syntax) ?? UNIT,
    typeParameters,
    ...documentationOf(attributes),
    ...placeInActor(scope),
  });
  const intrinsic = attributes.text("intrinsic");
  if (intrinsic === "json" && fn.parameters.length !== 1) {
    report(checker, "type-mismatch", fn.nameSpan, "the `json` intrinsic takes one parameter");
  } else if (intrinsic === "json") {
    checker.derived.add(fn);
    checker.pendingBodies.set(fn, () => (fn.body = derivedBody(checker, fn)));
  } else if (intrinsic === undefined) {
    written.forEach((parameter, index) => requireReal(checker, parameter.type, syntax.parameters[index].type));
    if (syntax.returnType) requireReal(checker, fn.returns, syntax.returnType);
    checker.pendingBodies.set(fn, () => {
      checkFunctionBody(checker, scope, fn, syntax.body, attributes);
      const view = attributes.find("view");
      if (view) checker.effectChecks.push(() => requireView(checker, fn, view.span));
    });
  }
  return { fn, target };
}

function declare(
  checker: Checker,
  scope: Scope,
  syntax: ast.Fn,
  attributes: Attributes,
  impl?: ast.Impl,
): Callable & Pick<Method, "target"> {
  const { span, text } = syntax.name;
  const declared = lazy<Declared>(
    checker,
    syntax.name,
    () => resolveFunction(checker, scope, syntax, attributes, impl),
    () => {
      const parameters = [...(syntax.receiver ? [syntax.receiver] : []), ...syntax.parameters].map(() =>
        temporary("_", ERROR, span),
      );
      return {
        fn: newFunction({ name: text, kind: "function", span, nameSpan: span, parameters, returns: ERROR }),
        target: ERROR,
      };
    },
  );
  const intrinsic = attributes.text("intrinsic");
  return {
    fn: () => declared().fn,
    target: () => declared().target,
    intrinsic: intrinsic === "json" ? undefined : intrinsic,
  };
}

export function declareFunction(checker: Checker, scope: Scope, syntax: ast.Fn, attributes: Attributes): Callable {
  const { fn, intrinsic } = declare(checker, scope, syntax, attributes);
  return { fn, intrinsic };
}

function covers(general: Method, special: Method): boolean {
  const solved = matchParameters(general.target(), special.target(), general.fn().typeParameters);
  const isBlanket = (method: Method): boolean => method.target().kind === "parameter";
  return (
    isBlanket(general) === isBlanket(special) && erase(substitute(general.target(), solved)) === erase(special.target())
  );
}

export function declareImpl(checker: Checker, module: Module, impl: ast.Impl): void {
  if (impl.members.length === 0) {
    const parameters = declareTypeParameters(checker, impl.typeParameters);
    module.chores.push(() => resolveType(checker, withTypeParameters({ module }, parameters), impl.target));
  }
  for (const syntax of impl.members) {
    if (syntax.kind === "const") {
      declareTypeConstant(checker, module, impl, syntax);
      continue;
    }
    const attributes = readAttributes(checker, syntax, "a `fn`");
    const test = attributes.find("test");
    if (test)
      report(checker, "syntax", test.span, "a test is a `fn` of its own", { help: "move it out of the `impl`" });
    const callable = declare(checker, { module }, syntax, attributes, impl);
    const method: Method = { ...callable, syntax, module, ownParameterCount: syntax.typeParameters.length };
    const namesakes = checker.methods.get(syntax.name.text) ?? [];
    const earlier = namesakes.filter((other) => other.module === module);
    namesakes.push(method);
    checker.methods.set(syntax.name.text, namesakes);
    module.chores.push(() => {
      const twin = earlier.find((other) => covers(other, method) || covers(method, other));
      if (twin && !hasError(method.target())) reportDuplicate(checker, syntax.name, twin.syntax.name.span);
      if (method.intrinsic === undefined) complete(checker, method.fn());
    });
  }
}
