/** The control-flow graph of one function: only the blocks that can be reached, with only what bears on safety. */
import type { Span } from "../../diagnostics/span.ts";
import type { FunctionDecl, StateVariable } from "../../tree/declarations.ts";
import type { Local } from "../../tree/expressions.ts";
import type { Type } from "../../tree/types.ts";

/**
 * Something in a function that holds a value. Slots are numbered as they are declared, so those of a scope and of all
 * the scopes inside it are the slots from some number up.
 */
export interface Slot {
  readonly kind: "slot";
  readonly id: number;
  readonly role:
    | "variable"
    /** A `borrow` or `borrow mut` parameter. */
    | "loan"
    /** Bound by a pattern to a part of something that stays where it is. */
    | "view"
    /** A value that no variable holds, such as an operand that waits for the next. */
    | "temporary"
    /** What a `for` has yet to visit of a collection that it consumes. */
    | "remainder";
  readonly type: Type;
  readonly span: Span;
  readonly local?: Local;
  /** It owns a linear value, which must be handed on. */
  readonly isLinear: boolean;
  /** What a view looks into. */
  readonly source?: Place;
  /** The view will own its part, once its guard has passed. */
  readonly isProvisional?: boolean;
  /** A mistake with it has been reported, so any other would be an echo. */
  excused: boolean;
}

export type Root = Slot | StateVariable;

export interface Place {
  /** Never a view: a place inside a view is rooted where the view's source is. */
  readonly root: Root;
  /** Field indices. All the elements of a collection count as one. */
  readonly path: readonly (number | "element")[];
  readonly view?: Slot;
  readonly type: Type;
  readonly span: Span;
}

/** Why a value is no longer at hand. */
export type Loss =
  | "scope"
  | "return"
  | "reply"
  | "?"
  | "break"
  | "continue"
  /** Nothing takes the value of an expression. */
  | "discard"
  | "wildcard";

export interface Loan {
  readonly place: Place;
  readonly mutable: boolean;
  readonly parameter: number;
}

/** `erased` marks specifications, ghost code and claims that are checked at run time: they own and consume nothing. */
export type Event =
  /** The slot gets its first value. */
  | { readonly kind: "define"; readonly slot: Slot }
  | { readonly kind: "move"; readonly slot: Slot; readonly span: Span; readonly how?: string }
  /** A pattern has shown that there is nothing linear in the slot. */
  | { readonly kind: "settle"; readonly slot: Slot }
  /** What the view looks into has been changed or moved. */
  | { readonly kind: "spoil"; readonly slot: Slot; readonly span: Span }
  /** The slots from `lowest` up go out of scope. */
  | { readonly kind: "leave"; readonly lowest: number; readonly span: Span; readonly how: Loss }
  | { readonly kind: "lose"; readonly type: Type; readonly span: Span; readonly how: Loss }
  | {
      readonly kind: "access";
      readonly place: Place;
      /** `assign` replaces the value without looking at it, and `change` does both. */
      readonly how: "read" | "assign" | "change";
      readonly erased: boolean;
      /** The variable in whose initializer it stands. */
      readonly initializing?: StateVariable;
    }
  | { readonly kind: "balance"; readonly span: Span }
  | {
      readonly kind: "call";
      readonly callee: FunctionDecl;
      readonly loans: readonly Loan[];
      readonly span: Span;
      readonly erased: boolean;
      readonly initializing?: StateVariable;
    }
  /** Control leaves the actor by a call that consumes its state. */
  | { readonly kind: "callOut"; readonly span: Span };

export type EventOf<K extends Event["kind"]> = Extract<Event, { readonly kind: K }>;

export interface Block {
  /** Its place in `Graph.blocks`. */
  index: number;
  readonly events: Event[];
  /** All of them come before it. */
  readonly predecessors: Block[];
  readonly backEdges: Block[];
  /** Whether some path from its end returns. If none does, whatever happens in it is reverted. */
  canReturn: boolean;
}

export interface Graph {
  readonly fn: FunctionDecl;
  /** In source order. The first is the entry. */
  readonly blocks: readonly Block[];
  /** Absent if the function always reverts. */
  readonly exit?: Block;
  /** The parameters are the first. */
  readonly slots: readonly Slot[];
}

export function eventsOf(graph: Graph): Event[] {
  return graph.blocks.flatMap((block) => block.events);
}

/** The variable that the source names. */
export function holderOf(place: Place): Root {
  return place.view ?? place.root;
}

/** A view's path stops short of the view itself, so a place inside one is known no better than the view is. */
export function inside<P extends Pick<Place, "path" | "view">>(place: P, step: number | "element"): P {
  return place.view ? place : { ...place, path: [...place.path, step] };
}

export function isWhole(place: Place): boolean {
  return place.path.length === 0 && !place.view;
}

/** Whether the function may give away what is there. */
export function isOwnedWhole(place: Place): place is Place & { root: Slot } {
  return isWhole(place) && place.root.kind === "slot" && place.root.role !== "loan";
}

export function overlaps(one: Place, other: Place): boolean {
  const agrees = (step: number | "element", index: number): boolean => (other.path[index] ?? step) === step;
  return one.root === other.root && one.path.every(agrees);
}
