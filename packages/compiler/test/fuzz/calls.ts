/** Whatever lends a place or leaves the function. The rules on loans are kept by hiding and freezing variables. */
import { BYTES, hasZero, holdsMap, option, type Shape } from "../generate/shapes.ts";
import { ECHO } from "../reference/contract.ts";
import { exact, expression } from "./expressions.ts";
import {
  declareItem,
  freeze,
  guarded,
  hide,
  indexBelow,
  isRisky,
  key,
  newName,
  ofShape,
  place,
  type Routine,
  type Scope,
  someShape,
} from "./scope.ts";

const overlaps = (set: ReadonlySet<unknown>, list: readonly unknown[]) => list.some((item) => set.has(item));

/** A call of an earlier helper that returns `shape`; without one, a statement that calls any. */
export function callHelper(scope: Scope, shape?: Shape): string | undefined {
  const isAllowed = (it: Routine) =>
    (!shape || it.returns?.text === shape.text) &&
    (scope.routine.inActor || !it.inActor) &&
    !overlaps(it.writes, scope.frozen) &&
    !overlaps(it.touches, scope.hidden);
  const helper = scope.random.pick(scope.draft.helpers.filter(isAllowed));
  if (helper === undefined) return undefined;

  // Places that are lent for changing are chosen first, since no other argument may name them.
  const args: string[] = [];
  const guards: string[] = [];
  let inner = scope;
  for (const [index, { mode, shape: wanted }] of helper.parameters.entries()) {
    if (mode !== "borrow mut ") continue;
    const lent = place({ ...[...helper.touches].reduce(hide, inner), depth: -1 }, ofShape(wanted), "write");
    if (lent === undefined || args.some((earlier) => new RegExp(`\\b${lent.root.name}\\b`).test(earlier)))
      return undefined;
    args[index] = lent.text;
    guards.push(...lent.guards);
    inner = hide(inner, lent.root);
  }
  for (const [index, { mode, shape: wanted }] of helper.parameters.entries()) {
    if (mode === "") args[index] = expression(inner, wanted);
    if (mode === "own ") args[index] = `same::<${wanted.text}>(${expression(inner, wanted)})`;
    if (mode !== "borrow ") continue;
    const lent = place([...helper.writes].reduce(hide, inner), ofShape(wanted), "read");
    if (lent === undefined && holdsMap(wanted)) return undefined;
    args[index] = lent?.text ?? `same::<${wanted.text}>(${expression(inner, wanted)})`;
    guards.push(...(lent?.guards ?? []));
    if (lent) inner = freeze(inner, lent.root);
  }
  for (const variable of helper.touches) scope.routine.touches.add(variable);
  for (const variable of helper.writes) scope.routine.writes.add(variable);
  return guarded(scope, guards, `${shape ? "" : "let _ = "}${helper.name}(${args.join(", ")})`, shape);
}

/** `pop`, `swap_remove`, `replace` or a map's `remove`, which change a place and give what it held. */
export function takeOut(scope: Scope, shape: Shape): string | undefined {
  const isVec = (it: Shape) => it.kind === "vec" && ofShape(shape)(it.parts[0]);
  const isMap = (it: Shape) => it.kind === "map" && !hasZero(it.parts[1]) && ofShape(shape)(option(it.parts[1]));
  const found = place(scope, scope.random.pick([isVec, isVec, isMap, ofShape(shape)]), "write");
  if (found === undefined) return undefined;
  const { text, guards, root } = found;
  const inner = hide(scope, root);
  if (ofShape(shape)(found.shape))
    return guarded(scope, guards, `replace(${text}, ${expression(inner, shape)})`, shape);
  if (isMap(found.shape)) return guarded(scope, guards, `${text}.remove(${key(inner, found.shape.parts[0])})`, shape);
  const [method, least] = scope.random.chance(0.5) ? ["pop()", 0] : [`swap_remove(${indexBelow(inner, "2")})`, 1];
  return guarded(scope, isRisky(scope) ? guards : [...guards, `${text}.len() > ${least}`], `${text}.${method}`, shape);
}

/** Sends a value to a contract that replies with its arguments, which are not always of the type that is due. */
export function echo(scope: Scope, shape: Shape): string | undefined {
  if (shape.kind === "tuple" || !scope.routine.inActor) return undefined;
  const catches = scope.random.chance(0.5);
  const sent = (catches ? scope.random.chance(0.5) : isRisky(scope)) ? someShape(scope) : shape;
  const name = declareItem(
    scope,
    "IEcho",
    (it) => `interface ${it} { #[view] on Echo(a: ${sent.text}) -> ${shape.text} }`,
  );
  const message = `${name}(${ECHO}).Echo(${expression(scope, sent)})`;
  if (!catches) return message;
  const [reply, reason] = [newName(scope.draft, "v"), newName(scope.draft, "v")];
  const otherwise = ofShape(BYTES)(shape) ? reason : exact(scope, shape);
  return `(match try ${message} { Ok(${reply}) => ${reply}, Err(${reason}) => ${otherwise} })`;
}
