import { assemble, sampleInteger } from "../generate/samples.ts";
import { type Shape, variantText } from "../generate/shapes.ts";
import { condition, exact } from "./expressions.ts";
import { declare, deeper, literal, newVariable, ofShape, type Scope, someShape, type Variable } from "./scope.ts";

/** Adds what it binds to `bound`; without that list it binds nothing. Unless it is `refutable`, it can't fail. */
export function pattern(scope: Scope, shape: Shape, refutable: boolean, bound?: Variable[], top = true): string {
  const { random } = scope;
  const inner = (part: Shape) => pattern(scope, part, refutable, bound, false);
  if (top || random.chance(0.45)) {
    if (shape.kind === "struct" || shape.kind === "tuple") return assemble(shape, shape.parts.map(inner));
    if (refutable && random.chance(0.12) && (shape.kind === "sum" || shape.kind === "int")) {
      return `${pattern(scope, shape, true)} | ${pattern(scope, shape, true)}`;
    }
    if (shape.kind === "brand") return `${shape.text}(${inner(shape.parts[0])})`;
    if (refutable && shape.kind === "sum") {
      const { name, fields } = random.pick(shape.variants);
      return variantText(name, fields.map(inner));
    }
    if (refutable && shape.kind === "int" && random.chance(0.6)) {
      const [a, b] = [sampleInteger(random, shape), sampleInteger(random, shape)];
      return a < b ? `${a}..${b}` : `${b}..=${a}`;
    }
    if (refutable && ["int", "bool", "string"].includes(shape.kind)) return literal(scope, shape);
  }
  if (bound === undefined || (!top && random.chance(0.25))) return "_";
  bound.push(newVariable(scope, shape, random.chance(0.2)));
  return `${bound.at(-1).mutable ? "mut " : ""}${bound.at(-1).name}`;
}

/** Two variants that bind one name. */
function eitherVariant(scope: Scope, shape: Shape, bound: Variable[]): string | undefined {
  const part = shape.variants && scope.random.pick(shape.parts);
  const holders = part ? shape.variants.filter(({ fields }) => fields.some(ofShape(part))) : [];
  if (holders.length < 2) return undefined;
  bound.push(newVariable(scope, part));
  const binding = (fields: readonly Shape[], index: number) =>
    index === fields.findIndex(ofShape(part)) ? bound.at(-1).name : "_";
  return holders
    .map(({ name, fields }) =>
      variantText(
        name,
        fields.map((_, index) => binding(fields, index)),
      ),
    )
    .join(" | ");
}

export function matchable(scope: Scope): Shape {
  const sum = scope.random.chance(0.6) ? someShape(scope, (it) => it.kind === "sum") : undefined;
  return sum ?? someShape(scope, (it) => ["int", "bool", "string", "tuple", "struct", "brand"].includes(it.kind));
}

export function matchOn(scope: Scope, body: (scope: Scope) => string): string {
  const { random } = scope;
  const shape = matchable(scope);
  const arm = (make: (bound: Variable[]) => string, mayGuard: boolean) => {
    const bound: Variable[] = [];
    const head = make(bound);
    const inner = declare(scope, ...bound);
    return `${head}${mayGuard && random.chance(0.25) ? ` if ${condition(deeper(inner))}` : ""} => ${body(inner)},\n`;
  };
  const scrutinee = exact(scope, shape);
  const covers = shape.kind === "sum" && random.chance(0.6);
  const first = random.several(covers ? 0 : 1, covers ? 1 : 3, () =>
    arm(
      (bound) => (random.chance(0.5) && eitherVariant(scope, shape, bound)) || pattern(scope, shape, true, bound),
      true,
    ),
  );
  const last = covers
    ? shape.variants.map(({ name, fields }) =>
        arm(
          (bound) =>
            variantText(
              name,
              fields.map((it) => pattern(scope, it, false, bound, false)),
            ),
          false,
        ),
      )
    : [arm((bound) => pattern(scope, shape, false, bound, false), false)];
  return `match (${scrutinee}) {\n${[...first, ...last].join("")}}`;
}
