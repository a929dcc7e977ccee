/**
 * Applies a signature to arguments, and finds its type arguments on the way. Functions, variants, structs and brands
 * all come through here. A type argument comes from what is written, else from the arguments, else from the expected type.
 */
import type { Span } from "../../diagnostics/span.ts";
import type * as ast from "../../syntax/ast.ts";
import type { Expr, PassingMode } from "../../tree/expressions.ts";
import { typeName } from "../../tree/type-names.ts";
import { bindParameters, type Substitution, substitute, unrefined } from "../../tree/type-structure.ts";
import { ERROR, NEVER, type Type, type TypeParameter, UNBOUNDED } from "../../tree/types.ts";
import { lendMutably } from "./assignments.ts";
import { plural } from "../checker.ts";
import { type Context, fail, inferredType, solutionAt } from "../context.ts";
import { coerce, fits } from "./conversions.ts";
import { abandon, infer } from "./expressions.ts";
import { inGhost } from "../claims/ghosts.ts";
import { firmFirst } from "./literals.ts";
import { checkBound, reportArity, resolveType } from "../types/resolve-type.ts";
import { erase, forEachMatch, hasError, join, matchParameters } from "../types/type-relations.ts";

interface Slot {
  readonly name?: string;
  readonly type: Type;
  readonly mode?: PassingMode;
  readonly ghost?: boolean;
}

export interface Signature {
  readonly name: string;
  readonly typeParameters: readonly TypeParameter[];
  readonly parameters: readonly Slot[];
  readonly returns: Type;
  readonly isBuiltin?: boolean;
}

export interface Application {
  /** Holes are remembered by it from one pass to the next. */
  readonly site: { readonly span: Span };
  /** The first argument, if it has been checked already. */
  readonly receiver?: Expr;
  readonly args: readonly ast.Expr[];
  readonly given?: Substitution;
  readonly hint?: Type;
}

export interface Applied {
  readonly typeArguments: readonly Type[];
  readonly args: readonly Expr[];
  readonly returns: Type;
}

export function requireArity(
  cx: Context,
  name: string,
  wanted: number | readonly Slot[],
  args: readonly ast.Expr[],
  span: Span,
): boolean {
  const [count, slots] = typeof wanted === "number" ? [wanted, []] : [wanted.length, wanted];
  if (args.length === count) return true;
  const shown = slots.map((slot) => `${slot.name ? `${slot.name}: ` : ""}${typeName(slot.type)}`);
  fail(cx, "type-mismatch", span, `\`${name}\` takes ${plural(count, "argument")}, not ${args.length}`, {
    help: shown.length > 0 ? `it is \`${name}(${shown.join(", ")})\`` : undefined,
  });
  abandon(cx, args, span);
  return false;
}

/** The `::<…>` on a name. */
export function writtenArguments(
  cx: Context,
  segment: ast.PathSegment,
  parameters: readonly TypeParameter[],
): Substitution {
  if (segment.typeArguments === undefined) return new Map();
  const isComplete = segment.typeArguments.length === parameters.length;
  if (!isComplete) reportArity(cx.pass, segment, parameters.length);
  return bindParameters(
    parameters,
    isComplete ? segment.typeArguments.map((it) => resolveType(cx.checker, cx.scope, it)) : parameters.map(() => ERROR),
  );
}

class Solver {
  readonly #cx: Context;
  readonly #signature: Signature;
  readonly #site: Application["site"];
  readonly #solved: Map<TypeParameter, Type>;
  /** Those that can be neither widened nor refined. */
  readonly #exact: Set<TypeParameter>;
  readonly #expected: Substitution;

  constructor(cx: Context, signature: Signature, { site, given, hint }: Application) {
    [this.#cx, this.#signature, this.#site] = [cx, signature, site];
    this.#solved = new Map(given);
    this.#exact = new Set(this.#solved.keys());
    this.#expected = hint ? matchParameters(signature.returns, hint, signature.typeParameters) : new Map();
  }

  /** A result that is just `T` can be widened afterwards. One such as `Option<T>` can't, so there the expected type leads. */
  #expectationLeads(parameter: TypeParameter): boolean {
    const expected = this.#expected.get(parameter);
    return !!expected && !hasError(expected) && this.#signature.returns !== parameter && !this.#exact.has(parameter);
  }

  hintFor(slot: Slot): Type {
    const { typeParameters } = this.#signature;
    const guesses = typeParameters.map((it, index) => {
      const solved = this.#expectationLeads(it) ? undefined : this.#solved.get(it);
      return solved ?? solutionAt(this.#cx, this.#site, index) ?? this.#expected.get(it) ?? ERROR;
    });
    return substitute(slot.type, bindParameters(typeParameters, guesses));
  }

  learnFrom(slot: Slot, type: Type): void {
    const isOpen = (it: Type): boolean => it.kind === "parameter" && this.#signature.typeParameters.includes(it);
    forEachMatch(slot.type, type, isOpen, (parameter, found) => {
      if (parameter.kind !== "parameter" || this.#exact.has(parameter) || found === NEVER) return;
      const shapeWith = (it: Type): Type => erase(substitute(slot.type, new Map([[parameter, it]])));
      const isExact = slot.mode === "borrowMut" || shapeWith(found) !== shapeWith(erase(found));
      const known = this.#solved.get(parameter);
      this.#solved.set(parameter, known && !isExact ? (join(known, found) ?? known) : found);
      if (isExact) this.#exact.add(parameter);
    });
  }

  solve(parameter: TypeParameter, index: number): Type {
    const [found, hinted] = [this.#solved.get(parameter), this.#expected.get(parameter)];
    if (found && this.#exact.has(parameter)) return found;
    const expected = hinted && !hasError(hinted) ? hinted : undefined;
    const yields =
      !found || hasError(found) || (this.#expectationLeads(parameter) && fits(this.#cx, found, expected ?? found));
    const type = (yields ? expected : undefined) ?? found;
    if (type === undefined)
      return inferredType(this.#cx, this.#site, index, `the \`${parameter.name}\` of \`${this.#signature.name}\``);
    // A refined number is used as its base, unless the result is to be refined as well, which arithmetic can't promise.
    return parameter.bound === "Num" && !(found?.kind === "refined" && expected?.kind === "refined")
      ? unrefined(type)
      : type;
  }
}

/** Nothing after a report. */
export function applySignature(cx: Context, signature: Signature, application: Application): Applied | undefined {
  const { name, parameters, typeParameters } = signature;
  const { site, receiver } = application;
  if (!requireArity(cx, name, parameters.slice(receiver ? 1 : 0), application.args, site.span)) return undefined;
  const solver = new Solver(cx, signature, application);
  const written = receiver ? [undefined, ...application.args] : application.args;
  const within = (slot: Slot, check: (cx: Context) => Expr): Expr => (slot.ghost ? inGhost(cx, check) : check(cx));
  const values: Expr[] = receiver ? [receiver] : [];
  for (const index of firmFirst(written)) {
    const [slot, syntax] = [parameters[index], written[index]];
    if (syntax) values[index] = within(slot, (inner) => infer(inner, syntax, solver.hintFor(slot)));
    solver.learnFrom(slot, values[index].type);
  }
  const typeArguments = typeParameters.map((parameter, index) => solver.solve(parameter, index));
  typeParameters.forEach(({ name: parameter, bound }, index) => {
    const type = typeArguments[index];
    if (!bound || (type === UNBOUNDED && cx.mode !== "code")) return;
    cx.pass.deferred.push(() => checkBound(cx.checker, type, bound, site.span, `the \`${parameter}\` of \`${name}\``));
  });
  const substitution = bindParameters(typeParameters, typeArguments);
  const args = parameters.map((slot, index) => {
    const type = substitute(slot.type, substitution);
    if (slot.mode === "borrowMut") return lendMutably(cx, values[index], type, signature.isBuiltin === true);
    return coerce(slot.ghost && cx.mode === "code" ? { ...cx, mode: "ghost" } : cx, values[index], type);
  });
  return { typeArguments, args, returns: substitute(signature.returns, substitution) };
}
