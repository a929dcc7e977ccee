/** What a pattern does with a value that is not plain. */
import type { Pattern } from "../tree/expressions.ts";
import { ownershipOf } from "../tree/type-properties.ts";
import { fieldsOf, isNominal, memoize, unrefined, variantsOf } from "../tree/type-structure.ts";
import type { Type } from "../tree/types.ts";
import { isUseful } from "../typing/control/exhaustiveness.ts";

const isLinear = (type: Type): boolean => ownershipOf(type) === "linear";

function isDeclaredAsset(type: Type): boolean {
  const bare = unrefined(type);
  return isNominal(bare) && bare.decl.ownership !== "plain";
}

function innerPatterns(pattern: Pattern): readonly Pattern[] {
  switch (pattern.kind) {
    case "fields":
    case "variant":
      return pattern.fields;
    case "brand":
      return [pattern.inner];
    case "or":
      return pattern.alternatives;
    default:
      return [];
  }
}

/** Whether it binds a part that is not plain, or opens a type that is declared linear or affine. */
export function takesFrom(pattern: Pattern): boolean {
  if (pattern.kind === "wildcard" || ownershipOf(pattern.type) === "plain") return false;
  if (pattern.kind === "binding" || (pattern.kind !== "or" && isDeclaredAsset(pattern.type))) return true;
  return innerPatterns(pattern).some(takesFrom);
}

/** Matches the values of the type of `wildcard` that have something linear in them: `Some(_)`, for an `Option`. */
function withLinearInside({ type, span }: Pattern): Pattern {
  const anything = (part: Type): Pattern => ({ kind: "wildcard", type: part, span });
  const eachLinear = (parts: readonly Type[]): Pattern[][] =>
    parts.flatMap((part, at) => (isLinear(part) ? [parts.map(anything).with(at, expand(part))] : []));
  const expand: (whole: Type) => Pattern = memoize((whole) => {
    const bare = unrefined(whole);
    const ofFields = (parts: readonly Type[]): Pattern[] =>
      eachLinear(parts).map((fields) => ({ kind: "fields", fields, type: whole, span }));
    let alternatives: Pattern[];
    if (isDeclaredAsset(bare)) return anything(whole);
    if (bare.kind === "tuple") alternatives = ofFields(bare.elements);
    else if (bare.kind === "struct") alternatives = ofFields(fieldsOf(bare).map((field) => field.type));
    else if (bare.kind !== "sum") return anything(whole);
    else {
      alternatives = variantsOf(bare).flatMap((variant, tag) =>
        eachLinear(variant.fields).map((fields): Pattern => ({ kind: "variant", tag, fields, type: whole, span })),
      );
    }
    return { kind: "or", alternatives, type: whole, span };
  });
  return expand(type);
}

function linearWildcards(pattern: Pattern): Pattern[] {
  if (!isLinear(pattern.type)) return [];
  return pattern.kind === "wildcard" ? [pattern] : innerPatterns(pattern).flatMap(linearWildcards);
}

/** `pattern`, for the values that have something linear where `wildcard` stands. */
function narrowed(pattern: Pattern, wildcard: Pattern): Pattern {
  if (pattern === wildcard) return withLinearInside(wildcard);
  const inner = (part: Pattern): Pattern => narrowed(part, wildcard);
  switch (pattern.kind) {
    case "fields":
    case "variant":
      return { ...pattern, fields: pattern.fields.map(inner) };
    case "brand":
      return { ...pattern, inner: inner(pattern.inner) };
    case "or": {
      const holder = pattern.alternatives.find((part) => linearWildcards(part).includes(wildcard));
      return holder ? inner(holder) : pattern;
    }
    default:
      return pattern;
  }
}

/**
 * The first `_` of `pattern` that can stand for something linear, in a value that matches none of `earlier`.
 * After `Some(coin)`, a `_` can stand only for `None`, and so it loses nothing.
 */
export function hiddenLinear(pattern: Pattern, earlier: readonly Pattern[]): Pattern | undefined {
  return linearWildcards(pattern).find(
    (wildcard) => earlier.length === 0 || isUseful(earlier, narrowed(pattern, wildcard)),
  );
}
