/** Finds the `impl` that a method or an associated function comes from. */
import type * as ast from "../../syntax/ast.ts";
import { typeName } from "../../tree/type-names.ts";
import { meetsBound } from "../../tree/type-properties.ts";
import {
  argumentsOf,
  isNominal,
  memoize,
  type Substitution,
  substitute,
  unrefined,
} from "../../tree/type-structure.ts";
import type { SourceFile } from "../../diagnostics/span.ts";
import { type Type, UNBOUNDED } from "../../tree/types.ts";
import { type Context, fail } from "../context.ts";
import type { Method, Module } from "../items.ts";
import { reportPrivate } from "../names/modules.ts";
import type { TypeHead } from "../types/resolve-type.ts";
import { erase, guarantees, hasError, matchParameters, sameHead } from "../types/type-relations.ts";

export interface Found {
  readonly method: Method;
  /** The arguments of its `impl`. */
  readonly given: Substitution;
}

const ALWAYS_VISIBLE = new Set(["std/prelude.cb", "std/collections.cb"]);

const importedFiles = memoize((module: Module): Set<SourceFile> => {
  const items = [...module.imports.values()].flat().flatMap((entry) => entry.items());
  return new Set(items.map((item) => (item.kind === "module" ? item.target.syntax.file : item.name.span.file)));
});

/** What a file can call never depends on which other files happen to be built with it. */
export function isVisible(cx: Context, { module }: Pick<Method, "module">, type: Type): boolean {
  const shape = unrefined(type);
  const home = isNominal(shape) || shape.kind === "contract" ? shape.decl.span.file : undefined;
  const { file } = module.syntax;
  return (
    module === cx.scope.module ||
    ALWAYS_VISIBLE.has(module.path) ||
    file === home ||
    importedFiles(cx.scope.module).has(file)
  );
}

const WITHOUT_WIDTH = new Set(["min", "max", "clamp", "abs", "abs_diff", "div_ceil", "pow"]);

/** Whether it is a method of all integers that means the same at every width, and so takes an `Int` or a wider argument. */
export function needsNoWidth({ module, syntax }: Method): boolean {
  return ALWAYS_VISIBLE.has(module.path) && WITHOUT_WIDTH.has(syntax.name.text);
}

/** Those that are written for this kind of type, whatever its arguments. */
function namesakes(cx: Context, type: Type, name: string): Method[] {
  const shape = unrefined(type);
  const isForIt = (method: Method): boolean => {
    const target = unrefined(method.target());
    if (target.kind !== "parameter") return sameHead(target, shape);
    return !target.bound || meetsBound(shape, target.bound) || (shape === UNBOUNDED && needsNoWidth(method));
  };
  return (cx.checker.methods.get(name) ?? []).filter((method) => isVisible(cx, method, type) && isForIt(method));
}

export function methodNames(cx: Context, type: Type): string[] {
  return [...cx.checker.methods.keys()].filter((name) => namesakes(cx, type, name).length > 0);
}

function agree(a: Type, b: Type): boolean {
  if (a === b || a.kind === "error" || b.kind === "error") return true;
  return sameHead(a, b) && argumentsOf(a).every((arg, index) => agree(arg, argumentsOf(b)[index]));
}

function match(method: Method, type: Type): Found | undefined {
  const target = method.target();
  const given = matchParameters(target, unrefined(type), method.fn().typeParameters);
  return agree(erase(substitute(target, given)), erase(type)) ? { method, given } : undefined;
}

function choose(cx: Context, matches: readonly Found[], type: Type, name: ast.Name): Found {
  const preferences = [
    ({ method }: Found) => method.syntax.isPublic || method.module === cx.scope.module,
    ({ method }: Found) => method.target().kind !== "parameter",
    ({ method, given }: Found) => hasError(type) || guarantees(type, substitute(method.target(), given)),
    ({ method }: Found) => method.module === cx.scope.module,
    ({ method }: Found) => !ALWAYS_VISIBLE.has(method.module.path),
  ];
  const [best, rival] = preferences.reduce(
    (left, prefers) => (left.length > 1 && left.some(prefers) ? left.filter(prefers) : left),
    matches,
  );
  const { syntax, module } = best.method;
  if (rival && rival.method.module !== module) {
    fail(cx, "duplicate-name", name.span, `\`${typeName(type)}\` has two methods called \`${name.text}\``, {
      causes: [best, rival].map(({ method }) => ({ span: method.syntax.name.span, message: "declared here" })),
      help: "rename one of them",
    });
  }
  if (!syntax.isPublic && module !== cx.scope.module) reportPrivate(cx.checker, name, syntax.name.span);
  for (const entry of [...cx.scope.module.imports.values()].flat()) {
    if (
      !entry.used &&
      module !== cx.scope.module &&
      !ALWAYS_VISIBLE.has(module.path) &&
      cx.scope.module.origin === "source"
    ) {
      entry.used = entry.items().some((item) => item.kind === "module" && item.target === module);
    }
  }
  return best;
}

/** Nothing, silently, if the type has no function of that name. One for other type arguments is found, and then refuses them. */
export function findMethod(cx: Context, type: Type, name: ast.Name): Found | undefined {
  const candidates = namesakes(cx, type, name.text);
  const matches = candidates.flatMap((method) => match(method, type) ?? []);
  if (matches.length > 0) return choose(cx, matches, type, name);
  return candidates.length > 0 ? { method: candidates[0], given: new Map() } : undefined;
}

export function findAssociated(cx: Context, head: TypeHead, name: ast.Name, hint?: Type): Found | undefined {
  if (head.open.length === 0) {
    const found = findMethod(cx, head.type, name);
    if (found && !match(found.method, head.type)) {
      fail(
        cx,
        "type-mismatch",
        name.span,
        `\`${name.text}\` belongs to \`${typeName(found.method.target())}\`, not \`${typeName(head.type)}\``,
      );
    }
    return found;
  }
  const candidates = namesakes(cx, head.type, name.text).map((method): Found => ({ method, given: new Map() }));
  const fitting = candidates.filter(({ method }) => hint && match(method, hint));
  const left = fitting.length > 0 ? fitting : candidates;
  if (left.length > 1) {
    fail(cx, "type-mismatch", name.span, `several \`impl\`s have a \`${name.text}\``, {
      help: "say which, with `::<…>` after the type's name",
    });
  }
  return left.length > 0 ? choose(cx, left.slice(0, 1), head.type, name) : undefined;
}
