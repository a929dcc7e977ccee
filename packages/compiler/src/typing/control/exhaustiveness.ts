/**
 * Whether some value matches one pattern and none of several others, after Maranget's "Warnings for pattern matching".
 *
 * Patterns form a matrix with a column for each part of the value. The first column is split into the shapes that its
 * values can have; for each shape, the rows that allow it go on with its parts as new columns. A value is found when
 * no columns and no rows are left. Numbers are split at the ends of the ranges that the rows mention.
 */
import type { Span } from "../../diagnostics/span.ts";
import type { Pattern } from "../../tree/expressions.ts";
import { brandBase, fieldsOf, unrefined, variantsOf } from "../../tree/type-structure.ts";
import { boundsOf, type Interval, type Type } from "../../tree/types.ts";
import { enforceLimit } from "../limits.ts";
import { refinementsOf } from "../types/type-relations.ts";

/** A cell that is absent matches everything. */
type Cell = Pattern | undefined;
type Row = readonly Cell[];

interface Shape {
  readonly parts: readonly Type[];
  readonly isAllowedBy: (pattern: Pattern) => boolean;
  readonly show: (parts: readonly string[]) => string;
}

const ANY_NUMBER: Interval = { low: -(2n ** 512n), high: 2n ** 512n };
const always = (): boolean => true;

function intervalOf(pattern: Pattern): Interval {
  if (pattern.kind === "range") return pattern;
  return pattern.kind === "literal" && typeof pattern.value === "bigint"
    ? { low: pattern.value, high: pattern.value }
    : ANY_NUMBER;
}

function overlap(a: Interval, b: Interval): Interval {
  return { low: a.low > b.low ? a.low : b.low, high: a.high < b.high ? a.high : b.high };
}

function numberShapes(domain: Interval, heads: readonly Pattern[], show: (value: bigint) => string): Shape[] {
  const cuts = heads.map(intervalOf).flatMap(({ low, high }) => [low, high + 1n]);
  const starts = new Set([domain.low, ...cuts].filter((cut) => cut >= domain.low && cut <= domain.high));
  return [...starts]
    .sort((a, b) => (a < b ? -1 : 1))
    .map((value) => ({
      parts: [],
      isAllowedBy: (pattern) => intervalOf(pattern).low <= value && value <= intervalOf(pattern).high,
      show: () => show(value),
    }));
}

function literalShapes(values: readonly (boolean | Uint8Array | undefined)[]): Shape[] {
  return values.map((value) => ({
    parts: [],
    isAllowedBy: (pattern) =>
      pattern.kind === "literal" && value !== undefined && String(pattern.value) === String(value),
    show: () => (typeof value === "boolean" ? String(value) : "_"),
  }));
}

function shapesOf(type: Type, heads: readonly Pattern[], wanted: Cell): Shape[] {
  const shape = unrefined(type);
  const whole = (parts: readonly Type[], show: Shape["show"]): Shape[] => [{ parts, isAllowedBy: always, show }];
  const domain = wanted ? intervalOf(wanted) : ANY_NUMBER;
  switch (shape.kind) {
    case "sum":
      return variantsOf(shape).map(({ name, fields }, tag) => ({
        parts: fields,
        isAllowedBy: (pattern) => pattern.kind === "variant" && pattern.tag === tag,
        show: (parts) => (parts.length > 0 ? `${name}(${parts.join(", ")})` : name),
      }));
    case "tuple":
      return whole(shape.elements, (parts) => `(${parts.join(", ")})`);
    case "struct": {
      const fields = fieldsOf(shape);
      const show: Shape["show"] = (parts) =>
        `${shape.decl.name} { ${parts.map((part, at) => `${fields[at].name}: ${part}`).join(", ")} }`;
      return whole(
        fields.map((field) => field.type),
        show,
      );
    }
    case "brand":
      return whole([brandBase(shape)], ([inner]) => `${shape.decl.name}(${inner})`);
    case "bool":
      return literalShapes([false, true]);
    case "string":
    case "bytes":
      return literalShapes([
        undefined,
        ...(wanted?.kind === "literal" && wanted.value instanceof Uint8Array ? [wanted.value] : []),
      ]);
    case "int":
      return numberShapes(
        [boundsOf(shape), ...refinementsOf(type).flatMap((it) => it.range ?? [])].reduce(overlap, domain),
        heads,
        String,
      );
    case "fixedBytes":
      return numberShapes(overlap(domain, { low: 0n, high: 256n ** BigInt(shape.size) - 1n }), heads, () => "_");
    default:
      return numberShapes(domain, heads, () => "_");
  }
}

/** The rows that `row` stands for once its first cell is neither a `|` nor a name. */
function expand(row: Row): Row[] {
  const [head] = row;
  if (head?.kind === "or") return head.alternatives.flatMap((alternative) => expand([alternative, ...row.slice(1)]));
  return [head?.kind === "wildcard" || head?.kind === "binding" ? [undefined, ...row.slice(1)] : row];
}

function specialize(row: Row, shape: Shape): Row | undefined {
  const [head] = row;
  if (head && !shape.isAllowedBy(head)) return undefined;
  const parts: Row =
    head?.kind === "brand" ? [head.inner] : head && "fields" in head ? head.fields : shape.parts.map(() => undefined);
  return [...parts, ...row.slice(1)];
}

/** A step is a cell. All the arms of one `match` share a search, and so its limit. */
export interface Search {
  steps: number;
  readonly span: Span;
}

/** A value, column by column, that `wanted` matches and no row does. */
function findValue(search: Search, matrix: readonly Row[], wanted: Row, types: readonly Type[]): string[] | undefined {
  enforceLimit("patternSteps", (search.steps += (matrix.length + 1) * (types.length + 1)), search.span);
  if (types.length === 0) return matrix.length === 0 ? [] : undefined;
  if (matrix.some((row) => row.every((cell) => !cell || cell.kind === "wildcard" || cell.kind === "binding")))
    return undefined;
  const rows = matrix.flatMap(expand);
  const heads = rows.flatMap(([head]) => head ?? []);
  for (const row of expand(wanted)) {
    const all =
      row[0] || heads.length > 0
        ? shapesOf(types[0], heads, row[0])
        : [{ parts: [], isAllowedBy: always, show: () => "_" }];
    // A shape that no row names is the hardest to cover, so it answers for all.
    const unnamed = row[0] ? undefined : all.find((shape) => !heads.some(shape.isAllowedBy));
    for (const shape of unnamed ? [unnamed] : all) {
      const narrowed = specialize(row, shape);
      const found =
        narrowed &&
        findValue(
          search,
          rows.map((it) => specialize(it, shape)).filter((it) => !!it),
          narrowed,
          [...shape.parts, ...types.slice(1)],
        );
      if (found) return [shape.show(found.slice(0, shape.parts.length)), ...found.slice(shape.parts.length)];
    }
  }
  return undefined;
}

/** Whether `pattern` matches a value that none of `earlier` does. */
export function isUseful(
  earlier: readonly Pattern[],
  pattern: Pattern,
  search: Search = { steps: 0, span: pattern.span },
): boolean {
  const rows = earlier.map((it) => [it]);
  return findValue(search, rows, [pattern], [pattern.type]) !== undefined;
}

/** A value that none of `patterns` matches, as source would spell it. */
export function missingCase(patterns: readonly Pattern[], type: Type, span: Span): string | undefined {
  return findValue(
    { steps: 0, span },
    patterns.map((it) => [it]),
    [undefined],
    [type],
  )?.[0];
}
