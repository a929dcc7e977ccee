/** From a type as it is written to the type that it means. */
import type { Span } from "../../diagnostics/span.ts";
import type * as ast from "../../syntax/ast.ts";
import { typeName } from "../../tree/type-names.ts";
import { mapPart, meetsBound } from "../../tree/type-properties.ts";
import { argumentsOf, bindParameters, isNominal, partsOf, substitute } from "../../tree/type-structure.ts";
import {
  ADDRESS,
  arrayType,
  BOOL,
  type Bound,
  BYTES,
  contractType,
  ERROR,
  fixedBytesType,
  intType,
  nominalType,
  STRING,
  tupleType,
  type Type,
  type TypeParameter,
  U256,
  UNBOUNDED,
} from "../../tree/types.ts";
import { type Checker, plural, report, type Reporter } from "../checker.ts";
import { constantInteger } from "./constants.ts";
import type { Item, Scope } from "../items.ts";
import { enforceLimit } from "../limits.ts";
import { findItem, followPath, reportNotInScope, visibleNames } from "../names/names.ts";
import { resolveRefinement } from "./refinements.ts";
import { hasError } from "./type-relations.ts";

const PRIMITIVES = new Map<string, Type>(
  Object.entries({ bool: BOOL, Address: ADDRESS, Bytes: BYTES, String: STRING, Int: UNBOUNDED }),
);
for (let size = 1; size <= 32; size++) {
  PRIMITIVES.set(`u${size * 8}`, intType(size * 8, false));
  PRIMITIVES.set(`i${size * 8}`, intType(size * 8, true));
  PRIMITIVES.set(`Bytes${size}`, fixedBytesType(size));
}

/** A named type. In an expression its arguments may be left out: `type` then mentions the `open` parameters. */
export interface TypeHead {
  readonly type: Type;
  readonly open: readonly TypeParameter[];
}

const FAILED: TypeHead = { type: ERROR, open: [] };

/** `alias` names a refinement in messages. */
export function resolveType(checker: Checker, scope: Scope, syntax: ast.Type, alias?: string): Type {
  const type = resolveUnmeasured(checker, scope, syntax, alias);
  if (argumentsOf(type).length > 0) {
    enforceSize(type, syntax.span, argumentsOf, writtenSizes);
    checker.deferred.push(() => requireWellFormed(checker, type, syntax.span));
  }
  return type;
}

function resolveUnmeasured(checker: Checker, scope: Scope, syntax: ast.Type, alias?: string): Type {
  switch (syntax.kind) {
    case "error":
      return ERROR;
    case "tuple":
      return tupleType(syntax.elements.map((element) => resolveType(checker, scope, element)));
    case "array":
      return sizedArray(
        resolveType(checker, scope, syntax.element),
        constantInteger(checker, scope, syntax.length, U256),
        syntax.length.span,
      );
    case "refined":
      return resolveRefinement(checker, scope, syntax, alias);
    case "path": {
      const found = findTypeHead(checker, scope, syntax);
      if (found === undefined || found.rest.length > 0) {
        const candidates = [
          ...(scope.types?.keys() ?? []),
          ...visibleNames(checker, scope, "values"),
          ...PRIMITIVES.keys(),
        ];
        const [{ name }] = found?.rest ?? syntax.segments.slice(-1);
        if (found === undefined && findItem(checker, scope, "errors", name)?.kind === "error") {
          report(checker, "unknown-name", name.span, `\`${name.text}\` is an error, not a type`, {
            help: `a \`Result\` holds a sum type, whose variants become errors: \`type Failure = ${name.text}(…) | …\``,
          });
        } else if (found?.head.type !== ERROR) reportNotInScope(checker, scope, name, "no type", candidates);
        return ERROR;
      }
      if (found.head.open.length === 0) return found.head.type;
      reportArity(checker, syntax.segments[syntax.segments.length - 1], found.head.open.length);
      return ERROR;
    }
  }
}

export function sizedArray(element: Type, length: bigint | undefined, span: Span): Type {
  if (length === undefined) return ERROR;
  enforceLimit("arrayLength", length, span);
  return arrayType(element, Number(length));
}

/** The type that a path starts with, and the segments after it. Nothing, silently, if it starts with no type. */
export function findTypeHead(
  checker: Checker,
  scope: Scope,
  path: ast.Path,
): { head: TypeHead; rest: readonly ast.PathSegment[] } | undefined {
  const [first, ...others] = path.segments;
  const local = scope.types?.get(first.name.text);
  const target = local ? undefined : followPath(checker, scope, "values", path);
  const generic = target && headOfItem(target.item);
  if (target && generic) return { head: applyArguments(checker, scope, generic, target.segment), rest: target.rest };
  const plain = local ?? PRIMITIVES.get(first.name.text);
  return plain && { head: applyArguments(checker, scope, { type: plain, open: [] }, first), rest: others };
}

function headOfItem(item: Item): TypeHead | undefined {
  switch (item.kind) {
    case "type":
      return { type: nominalType(item.decl, item.decl.parameters), open: item.decl.parameters };
    case "alias":
      return { type: item.type(), open: item.parameters };
    case "interface":
    case "actor":
      return { type: contractType(item.protocol.decl), open: [] };
    case "missing":
      return FAILED;
    default:
      return undefined;
  }
}

function applyArguments(checker: Checker, scope: Scope, head: TypeHead, segment: ast.PathSegment): TypeHead {
  if (head.type === ERROR) return FAILED;
  if (segment.typeArguments === undefined) return head;
  if (segment.typeArguments.length !== head.open.length) {
    reportArity(checker, segment, head.open.length);
    return FAILED;
  }
  const args = segment.typeArguments.map((argument) => resolveType(checker, scope, argument));
  head.open.forEach((parameter, index) => {
    if (parameter.bound) requireBound(checker, args[index], parameter.bound, segment.span, `\`${segment.name.text}\``);
  });
  return { type: substitute(head.type, bindParameters(head.open, args)), open: [] };
}

export function reportArity(reporter: Reporter, segment: ast.PathSegment, wanted: number): void {
  const given = segment.typeArguments?.length ?? 0;
  report(
    reporter,
    "type-mismatch",
    segment.span,
    `\`${segment.name.text}\` takes ${plural(wanted, "type argument")}, not ${given}`,
  );
}

const BOUND_MEANINGS: Record<Bound, string> = {
  Drop: "`Drop` is met by types that are not linear and hold no `Map` or `Set`",
  Copy: "`Copy` is met by types that are neither linear nor affine, and hold no `Map` or `Set`",
  Eq: "`Eq` is met by types that are neither linear nor affine, and hold no `Map` or `Set`",
  Num: "`Num` is met by the integer types, without a refinement or a brand",
};

export function checkBound(reporter: Reporter, type: Type, bound: Bound, span: Span, user: string): void {
  if (hasError(type) || meetsBound(type, bound)) return;
  report(reporter, "type-mismatch", span, `${user} needs \`${bound}\`, which \`${typeName(type)}\` is not`, {
    help: type.kind === "parameter" ? `add the bound: \`${type.name}: ${bound}\`` : BOUND_MEANINGS[bound],
  });
}

export function requireBound(checker: Checker, type: Type, bound: Bound, span: Span, user: string): void {
  checker.deferred.push(() => checkBound(checker, type, bound, span, user));
}

function requireWellFormed(checker: Checker, type: Type, span: Span): void {
  requireSmall(type, span);
  const key = type.kind === "map" ? type.key : type.kind === "set" ? type.element : undefined;
  if (key) checkBound(checker, key, "Eq", span, type.kind === "map" ? "a map's key" : "a set's element");
}

interface Size {
  readonly parts: number;
  readonly depth: number;
}
const writtenSizes = new WeakMap<Type, Size>();
const fullSizes = new WeakMap<Type, Size>();

/** Types share their parts, so a few lines can describe one that no later stage could walk. */
function enforceSize(
  type: Type,
  span: Span,
  children: (type: Type) => readonly Type[],
  known: WeakMap<Type, Size>,
  above = 0,
): Size {
  let size = known.get(type);
  enforceLimit("typeDepth", above + (size?.depth ?? 0), span);
  if (size === undefined) {
    const sizes = children(type).map((child) => enforceSize(child, span, children, known, above + 1));
    size = {
      parts: sizes.reduce((total, { parts }) => total + parts, 1),
      depth: sizes.reduce((deepest, { depth }) => Math.max(deepest, depth + 1), 0),
    };
    known.set(type, size);
  }
  enforceLimit("typeSize", size.parts, span);
  return size;
}

export function requireSmall(type: Type, span: Span): void {
  enforceSize(type, span, argumentsOf, writtenSizes);
  enforceSize(type, span, partsOf, fullSizes);
}

/** A sum type or a brand that holds a map, which could be neither built nor reached. */
export function unreachableMap(type: Type): Type | undefined {
  if (!mapPart(type)) return undefined;
  if (isNominal(type) && type.kind !== "struct") return type;
  return partsOf(type)
    .map(unreachableMap)
    .find((found) => found !== undefined);
}
