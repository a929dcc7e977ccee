/** Where the walk of a function stands: its block, its scopes and the loans that are out. */
import type { Problem } from "../../diagnostics/problem.ts";
import type { Span } from "../../diagnostics/span.ts";
import type { FunctionDecl, StateVariable } from "../../tree/declarations.ts";
import type { Expr, Local } from "../../tree/expressions.ts";
import { ownershipOf } from "../../tree/type-properties.ts";
import type { Type } from "../../tree/types.ts";
import type { Summary } from "../summaries.ts";
import type { Block, Event, Loss, Place, Root, Slot } from "./graph.ts";

/** Where a jump goes, and the lowest slot that it leaves behind. */
export interface Target {
  readonly block: Block;
  readonly lowest: number;
}

/** A stretch of code in which `place` must stay as it is. */
export type Hold = { readonly place: Place } & (
  | { readonly by: "argument" | "loop" | "guard" }
  /** A view does not stop a change, but it can't be used after one. */
  | { readonly by: "view"; readonly view: Slot }
);

export const newBlock = (): Block => ({ index: -1, events: [], predecessors: [], backEdges: [], canReturn: false });

export class Builder {
  readonly blocks: Block[] = [];
  readonly slots: Slot[] = [];
  readonly problems: Problem[] = [];
  readonly holds = new Map<Root, Hold[]>();
  readonly fn: FunctionDecl;
  readonly summaryOf: (fn: FunctionDecl) => Summary;
  private readonly slotsByLocal = new Map<Local, Slot>();

  /** Absent where no path leads. */
  current: Block | undefined;
  /** The last `return`, `revert!` or the like, for as long as the code after it can't be reached. */
  deadEnd: Span | undefined;
  returnTo: Target = { block: newBlock(), lowest: 0 };
  loop: { readonly again: Target; readonly done: Target } | undefined;
  erased = false;
  initializing: StateVariable | undefined;

  constructor(fn: FunctionDecl, summaryOf: (fn: FunctionDecl) => Summary) {
    this.fn = fn;
    this.summaryOf = summaryOf;
    this.enter(newBlock());
  }

  private enter(block: Block): void {
    block.index = this.blocks.push(block) - 1;
    this.current = block;
    this.deadEnd = undefined;
  }

  emit(event: Event): void {
    this.current?.events.push(event);
  }

  /** Adds an edge from here. Nothing more may be emitted until the next `begin`. */
  link(target: Block): void {
    if (this.current) (target.index < 0 ? target.predecessors : target.backEdges).push(this.current);
  }

  jump(target: Block): void {
    this.link(target);
    this.current = undefined;
  }

  /** Goes on in `block`, falling into it from here. */
  begin(block: Block): void {
    this.jump(block);
    if (block.predecessors.length > 0) this.enter(block);
  }

  /** Goes on from here, but control may also go to `other`. */
  fork(other: Block): void {
    this.link(other);
    if (this.current) this.begin(newBlock());
  }

  /** Ends the path. Erased code never does: what would revert there only has an unknown value. */
  stop(span?: Span): void {
    if (this.erased || !this.current) return;
    this.current = undefined;
    this.deadEnd = span;
  }

  leave(lowest: number, span: Span, how: Loss): void {
    if (lowest < this.slots.length) this.emit({ kind: "leave", lowest, span, how });
  }

  /** Whether using a value of `type` leaves the original as it was. */
  copies(type: Type): boolean {
    return this.erased || ownershipOf(type) === "plain";
  }

  owes(type: Type): boolean {
    return !this.erased && ownershipOf(type) === "linear";
  }

  declare(
    role: Slot["role"],
    { type, span }: Local | Expr,
    details?: Pick<Slot, "local" | "source" | "isProvisional">,
  ): Slot {
    const isLinear = role !== "loan" && role !== "view" && this.owes(type);
    // A pattern with a guard declares its variables twice.
    const excused = (details?.local && this.slotsByLocal.get(details.local)?.excused) ?? false;
    const slot: Slot = { kind: "slot", id: this.slots.length, role, type, span, isLinear, excused, ...details };
    this.slots.push(slot);
    if (slot.local) this.slotsByLocal.set(slot.local, slot);
    this.emit({ kind: "define", slot });
    return slot;
  }

  /** A specification's `result` and its quantified variables are declared by no statement. */
  slotOf(local: Local): Slot {
    return this.slotsByLocal.get(local) ?? this.declare("loan", local, { local });
  }

  access(place: Place, how: "read" | "assign" | "change"): void {
    this.emit({ kind: "access", place, how, erased: this.erased, initializing: this.initializing });
  }

  hold(hold: Hold): void {
    const others = this.holds.get(hold.place.root);
    if (others) others.push(hold);
    else this.holds.set(hold.place.root, [hold]);
  }

  /** Holds end in the reverse of the order in which they began. */
  release({ root }: Place): void {
    const holds = this.holds.get(root);
    holds?.pop();
    if (holds?.length === 0) this.holds.delete(root);
  }

  erase(walk: () => void): void {
    const was = this.erased;
    this.erased = true;
    walk();
    this.erased = was;
  }
}
