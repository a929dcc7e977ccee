/** What running some code may do, through all that it calls. Ask only once typing is done with it. */
import { type FunctionDecl, isView, type StateVariable } from "./declarations.ts";
import type { EnvironmentValue, Expr } from "./expressions.ts";
import { fieldsOf, unrefined } from "./type-structure.ts";
import { changedPlaces, childrenOf, rootOf } from "./walk.ts";

export type Effect =
  | EnvironmentValue
  | "readsStorage"
  | "writesStorage"
  | "readsImmutable"
  | "touchesGhost"
  /** Another account's balance or code. */
  | "readsAccounts"
  | "emits"
  /** `static_call`, or a message that is a view. */
  | "staticCall"
  /** `send`, `call`, `spawn`, or any other message. */
  | "consumingCall";

export interface Effects {
  /** Each with the first expression that has it: the operation itself, or a call that leads to one. */
  readonly kinds: ReadonlyMap<Effect, Expr>;
  /** The state that is named, whether to read, write or lend it. */
  readonly touched: ReadonlySet<StateVariable>;
  /** The state that is assigned to or lent with `borrow mut`. */
  readonly written: ReadonlySet<StateVariable>;
}

/** The effect of this node alone, writes and calls of functions aside. */
export function ownEffect(expr: Expr): Effect | undefined {
  switch (expr.kind) {
    case "environment":
      return expr.name;
    case "state":
      return ({ storage: "readsStorage", immutable: "readsImmutable", ghost: "touchesGhost" } as const)[
        expr.variable.kind
      ];
    case "emit":
      return "emits";
    case "spawn":
      return "consumingCall";
    case "message":
      return isView(expr.message) ? "staticCall" : "consumingCall";
    case "builtin":
      if (expr.name === "send" || expr.name === "call") return "consumingCall";
      if (expr.name === "staticCall") return "staticCall";
      return expr.name === "balance" || expr.name === "hasCode" ? "readsAccounts" : undefined;
    default:
      return undefined;
  }
}

/** The children of `expr` that leave no code: specifications, ghost blocks and the values of ghost fields. */
export function erasedChildren(expr: Expr): readonly Expr[] {
  switch (expr.kind) {
    case "ghost":
    case "assert":
      return childrenOf(expr);
    case "while":
    case "forRange":
    case "forEach":
      return expr.invariants.flatMap((claim) => (claim.runtime ? [] : [claim.condition]));
    case "struct": {
      const type = unrefined(expr.type);
      if (type.kind !== "struct") return [];
      return expr.fields.flatMap(({ index, value }) => (fieldsOf(type)[index].ghost ? [value] : []));
    }
    default:
      return [];
  }
}

/** Code that is erased has no effect but `touchesGhost`, though the state that it names is in the two sets. */
export function effectsOfExpr(root: Expr): Effects {
  const kinds = new Map<Effect, Expr>();
  const touched = new Set<StateVariable>();
  const written = new Set<StateVariable>();

  function collect(expr: Expr, erased: boolean): void {
    const note = (effect: Effect | undefined): void => {
      if (effect !== undefined && !kinds.has(effect) && (!erased || effect === "touchesGhost")) kinds.set(effect, expr);
    };
    const erasedHere = erasedChildren(expr);
    for (const child of childrenOf(expr)) collect(child, erased || erasedHere.includes(child));
    note(ownEffect(expr));
    if (expr.kind === "state") touched.add(expr.variable);
    for (const place of changedPlaces(expr)) {
      const target = rootOf(place);
      if (target.kind !== "state") continue;
      written.add(target.variable);
      if (target.variable.kind === "storage") note(erased ? "touchesGhost" : "writesStorage");
    }
    if (expr.kind === "call") {
      const callee = effectsOf(expr.callee);
      for (const effect of callee.kinds.keys()) note(effect);
      for (const variable of callee.touched) touched.add(variable);
      for (const variable of callee.written) written.add(variable);
    }
  }

  collect(root, false);
  return { kinds, touched, written };
}

const knownEffects = new WeakMap<FunctionDecl, Effects>();

/** What a function does to its own `borrow mut` parameters counts where they are lent. */
export function effectsOf(fn: FunctionDecl): Effects {
  let effects = knownEffects.get(fn);
  if (effects === undefined) knownEffects.set(fn, (effects = effectsOfExpr(fn.body)));
  return effects;
}

/** For typing alone, which adds run-time checks to a handler only once it knows that it is no view. */
export function forgetEffects(fn: FunctionDecl): void {
  knownEffects.delete(fn);
}
