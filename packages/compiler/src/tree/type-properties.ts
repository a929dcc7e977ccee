/** What a type allows, worked out from its parts. */
import { fieldsOf, isNominal, memoize, partFinder, partsOf, variantsOf } from "./type-structure.ts";
import { type Bound, BOUNDS, type Ownership, type Type } from "./types.ts";

const impliesBound = (given: Bound | undefined, wanted: Bound): boolean =>
  given !== undefined && BOUNDS.indexOf(given) >= BOUNDS.indexOf(wanted);

function declaredOwnership(type: Type): Ownership {
  if (type.kind === "parameter") return impliesBound(type.bound, "Copy") ? "plain" : type.bound ? "affine" : "linear";
  return isNominal(type) ? type.decl.ownership : "plain";
}

export const linearPart = partFinder((type) => declaredOwnership(type) === "linear");
export const affinePart = partFinder((type) => declaredOwnership(type) === "affine");
export const opaquePart = partFinder((type) => isNominal(type) && type.decl.opaque);
export const noStorePart = partFinder((type) => isNominal(type) && type.decl.noStore);
export const refinedPart = partFinder((type) => type.kind === "refined");
export const unboundedPart = partFinder((type) => type.kind === "unbounded");
/** A `Map` or a `Set`, which keeps whatever holds it in state. */
export const mapPart = partFinder((type) => type.kind === "map" || type.kind === "set");
const incomparablePart = partFinder((type) => type.kind === "parameter" && !impliesBound(type.bound, "Eq"));

/** As strict as its strictest part. A type parameter is linear unless it is bounded. */
export function ownershipOf(type: Type): Ownership {
  return linearPart(type) ? "linear" : affinePart(type) ? "affine" : "plain";
}

export function meetsBound(type: Type, bound: Bound): boolean {
  if (type.kind === "error" || type.kind === "never") return true;
  if (type.kind === "parameter") return impliesBound(type.bound, bound);
  if (mapPart(type)) return false;
  switch (bound) {
    case "Drop":
      return ownershipOf(type) !== "linear";
    case "Copy":
      return ownershipOf(type) === "plain";
    case "Eq":
      return ownershipOf(type) === "plain" && !incomparablePart(type);
    case "Num":
      return type.kind === "int";
  }
}

/**
 * Whether zeroed storage is a value of `type`. A map whose values have no zero records which keys are present.
 * Nothing is known of a type parameter, so it has none.
 */
export const hasZero: (type: Type) => boolean = memoize((type) => {
  if (isNominal(type) && type.decl.opaque) return false;
  switch (type.kind) {
    case "parameter":
      return false;
    case "vec":
    case "map":
    case "set":
      return true;
    case "sum":
      return variantsOf(type)[0].fields.length === 0;
    case "struct":
      return fieldsOf(type).every((field) => hasZero(field.type));
    case "refined":
      return hasZero(type.base) && type.refinement.admitsZero();
    default:
      return partsOf(type).every(hasZero);
  }
});
