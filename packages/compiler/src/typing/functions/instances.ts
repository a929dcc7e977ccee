/** A generic function is checked once. An instance is a copy of its tree with the type arguments put in. */
import type { Span } from "../../diagnostics/span.ts";
import type { ErrorDecl, FunctionDecl } from "../../tree/declarations.ts";
import type { Expr, Local } from "../../tree/expressions.ts";
import { bindParameters, memoize, mentionsParameter, substitute } from "../../tree/type-structure.ts";
import { tupleType, type Type } from "../../tree/types.ts";
import { invalid } from "../build.ts";
import type { Checker } from "../checker.ts";
import { deriveJson } from "./derived-json.ts";
import { enforceLimit } from "../limits.ts";
import { libraryModule } from "../names/modules.ts";
import { requireSmall } from "../types/resolve-type.ts";
import { copyTree, type Rewrites } from "../rewrite.ts";

export function instantiate(checker: Checker, generic: FunctionDecl, args: readonly Type[], span: Span): FunctionDecl {
  if (args.length === 0) return generic;
  const instances = checker.instances.get(generic) ?? new Map<Type, FunctionDecl>();
  checker.instances.set(generic, instances);
  const known = instances.get(tupleType(args));
  if (known) return known;
  enforceLimit("instances", ++checker.instanceCount, span);
  for (const arg of args) requireSmall(arg, span);

  const substitution = bindParameters(generic.typeParameters, args);
  const type = (written: Type): Type => substitute(written, substitution);
  const local = memoize((written: Local): Local => ({ ...written, type: type(written.type) }));
  const rewrites: Rewrites = {
    type,
    local,
    callee: (callee) =>
      callee.instanceOf
        ? instantiate(checker, callee.instanceOf.generic, callee.instanceOf.args.map(type), span)
        : callee,
    error: (error): ErrorDecl =>
      error.fields.some((field) => mentionsParameter(field.type)) ? copyTree(error, { type }) : error,
  };
  const instance: FunctionDecl = {
    ...generic,
    typeParameters: [],
    instanceOf: { generic, args },
    parameters: generic.parameters.map(local),
    returns: type(generic.returns),
    result: local(generic.result),
    body: invalid(span),
    claims: [],
  };
  instances.set(tupleType(args), instance);
  checker.pendingBodies.set(instance, () => {
    instance.claims = copyTree(generic.claims, rewrites);
    instance.body = checker.derived.has(generic) ? derivedBody(checker, instance) : copyTree(generic.body, rewrites);
  });
  return instance;
}

export function derivedBody(checker: Checker, fn: FunctionDecl): Expr {
  return deriveJson(fn, { call: (...call) => callLibrary(checker, "json", ...call) });
}

/** A call that the compiler writes, with arguments that already have the right types. */
export function callLibrary(
  checker: Checker,
  module: string,
  name: string,
  typeArguments: readonly Type[],
  args: readonly Expr[],
  span: Span,
): Expr {
  const item = libraryModule(checker, module).names.values.get(name);
  if (item?.kind !== "function") throw new Error(`std::${module} has no function ${name}`);
  const callee = instantiate(checker, item.fn(), typeArguments, span);
  return { kind: "call", callee, args, type: callee.returns, span };
}
