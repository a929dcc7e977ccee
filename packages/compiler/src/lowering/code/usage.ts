/**
 * How a function uses its variables, which decides where copies are needed. One walk in the order of execution finds
 * the variables that change, and the reads after which a variable is never read again, so that its memory can be
 * handed on. A read counts as the last if none follows it in the text and no loop can bring it round again, or if it
 * is the last in a `return`, or in the right side of an assignment to that very variable.
 */
import type { FunctionDecl } from "../../tree/declarations.ts";
import { effectsOf, erasedChildren, ownEffect } from "../../tree/effects.ts";
import type { Expr, ExprOf, Local } from "../../tree/expressions.ts";
import { memoize } from "../../tree/type-structure.ts";
import { argumentMode, bindingsOf, changedPlaces, childrenOf, rootOf } from "../../tree/walk.ts";
import { CHANGES_MEMORY, CHANGES_STORAGE } from "../data/datum.ts";
import { shapeOf } from "../data/shape.ts";

export interface Uses {
  /** How many loops surround its declaration. */
  readonly depth: number;
  changes: boolean;
  mentions: number;
  /** It is mentioned in a loop that does not introduce it. */
  inLoop: boolean;
  /** The only fields of it that are mentioned, unless the whole is. */
  fields: Set<number> | undefined;
  last?: Mention;
}

interface Mention {
  readonly local: Local;
  readonly depth: number;
  /** Absent where the variable is lent or written, and so must outlast the mention. */
  readonly read?: Expr;
}

export function runningChildren(expr: Expr): readonly Expr[] {
  const [children, erased] = [childrenOf(expr), erasedChildren(expr)];
  return erased.length === 0 ? children : children.filter((child) => !erased.includes(child));
}

/** A slice may share the memory of its bytes, so it takes them as a value would. */
export function isLent(call: ExprOf<"call" | "builtin">, index: number): boolean {
  return argumentMode(call, index).startsWith("borrow") && !(call.kind === "builtin" && call.name === "slice");
}

export class Usage {
  private readonly uses = new Map<Local, Uses>();
  private readonly lastReads = new Set<Expr>();
  private readonly changesByExpr = new Map<Expr, number>();
  private readonly mentions: Mention[] = [];
  private depth = 0;
  private returnScopes = 0;
  /** How many `break`s, `continue`s and `return`s the walk has passed. */
  private jumps = 0;

  constructor(fn: FunctionDecl) {
    this.introduce(fn.parameters);
    for (const parameter of fn.parameters) this.of(parameter).changes = parameter.mode === "borrowMut";
    this.walk(fn.body);
    for (const { last, depth } of this.uses.values()) if (last?.depth === depth) this.markLast(last);
  }

  of(local: Local): Uses {
    let uses = this.uses.get(local);
    if (uses === undefined) {
      this.uses.set(
        local,
        (uses = { depth: this.depth, changes: false, mentions: 0, inLoop: false, fields: new Set() }),
      );
    }
    return uses;
  }

  /** Whether a read of a variable may take over its memory. Earlier reads of one that never changes may share it. */
  handsOver(read: ExprOf<"local">): boolean {
    const { changes, mentions } = this.of(read.local);
    return this.lastReads.has(read) && (changes || mentions === 1);
  }

  /** What running `expr` may do to data that were read before it. */
  changesOf(expr: Expr): number {
    let changes = this.changesByExpr.get(expr);
    if (changes === undefined) {
      changes = runningChildren(expr).reduce((all, child) => all | this.changesOf(child), this.ownChanges(expr));
      this.changesByExpr.set(expr, changes);
    }
    return changes;
  }

  /** For each of `exprs`, the changes of those after it, and of `later`. */
  changesAfter(exprs: readonly Expr[], later = 0): number[] {
    const after = new Array<number>(exprs.length).fill(later);
    for (let i = exprs.length - 2; i >= 0; i--) after[i] = after[i + 1] | this.changesOf(exprs[i + 1]);
    return after;
  }

  /** Those of the node itself, once its operands have run. */
  ownChanges(expr: Expr): number {
    if (expr.kind === "local") return this.of(expr.local).changes && this.handsOver(expr) ? changeTo(expr) : 0;
    let changes = changedPlaces(expr).reduce((all, place) => all | changeTo(rootOf(place)), 0);
    if (ownEffect(expr) === "consumingCall") changes |= CHANGES_STORAGE;
    return expr.kind === "call" ? changes | changesByCall(expr.callee) : changes;
  }

  private introduce(locals: readonly Local[]): void {
    for (const local of locals) this.of(local);
  }

  private markLast({ local, read }: Mention): void {
    if (read !== undefined && local.mode !== "borrowMut") this.lastReads.add(read);
  }

  private mention(place: Expr, isRead: boolean): void {
    const root = rootOf(place);
    if (root.kind !== "local") return;
    const uses = this.of(root.local);
    uses.mentions++;
    uses.inLoop ||= this.depth > uses.depth;
    uses.last = { local: root.local, depth: this.depth, read: isRead ? root : undefined };
    this.mentions.push(uses.last);
  }

  /** The indices of a place, or the temporary at its root. */
  private walkPath(place: Expr, field?: number): void {
    if (place.kind === "refine") return this.walkPath(place.operand, field);
    if (place.kind === "field") return this.walkPath(place.base, place.index);
    if (place.kind === "index") return (this.walkPath(place.base), this.walk(place.index));
    if (place.kind !== "local") return this.walk(place);
    const uses = this.of(place.local);
    uses.fields = field === undefined ? undefined : uses.fields?.add(field);
  }

  /** Gives the mentions in `value` that are the last there, unless it may be left by a jump. */
  private lastMentionsIn(value: Expr): Mention[] {
    const [first, jumps] = [this.mentions.length, this.jumps];
    this.walk(value);
    if (this.jumps !== jumps) return [];
    return this.mentions.slice(first).filter((it) => it.depth === this.depth && this.of(it.local).last === it);
  }

  private walkLoop(locals: readonly Local[], exprs: readonly Expr[]): void {
    this.depth++;
    this.introduce(locals);
    for (const expr of exprs) this.walk(expr);
    this.depth--;
  }

  private walk(expr: Expr): void {
    for (const root of changedPlaces(expr).map(rootOf)) if (root.kind === "local") this.of(root.local).changes = true;
    switch (expr.kind) {
      case "local":
      case "field":
      case "index":
      case "refine":
        this.walkPath(expr);
        return this.mention(expr, true);
      case "assign": {
        const { target } = expr;
        this.walkPath(target);
        if (target.kind === "local" && expr.operator === undefined) {
          for (const last of this.lastMentionsIn(expr.value)) if (last.local === target.local) this.markLast(last);
        } else this.walk(expr.value);
        return this.mention(target, false);
      }
      case "call":
      case "builtin":
        expr.args.forEach((argument, i) => (isLent(expr, i) ? this.walkPath(argument) : this.walk(argument)));
        return expr.args.forEach((argument, i) => isLent(expr, i) && this.mention(argument, false));
      case "let":
        this.walk(expr.value);
        return this.introduce(bindingsOf(expr.pattern));
      case "match":
        this.introduce(expr.arms.flatMap((arm) => bindingsOf(arm.pattern)));
        return runningChildren(expr).forEach((child) => this.walk(child));
      case "while":
        return this.walkLoop([], runningChildren(expr));
      case "forRange":
        this.walk(expr.from);
        this.walk(expr.to);
        return this.walkLoop([expr.local], runningChildren(expr).slice(2));
      case "forEach":
        this.walk(expr.items);
        return this.walkLoop(bindingsOf(expr.pattern), runningChildren(expr).slice(1));
      case "return":
        for (const last of this.lastMentionsIn(expr.value)) if (this.returnScopes === 0) this.markLast(last);
        return void this.jumps++;
      case "break":
      case "continue":
        return void this.jumps++;
      case "returnScope":
        this.returnScopes++;
        this.walk(expr.body);
        return void this.returnScopes--;
      default:
        return runningChildren(expr).forEach((child) => this.walk(child));
    }
  }
}

/** A variable that is held in words alone can't be seen through any datum. */
function changeTo(root: Expr): number {
  if (root.kind === "state") return root.variable.kind === "storage" ? CHANGES_STORAGE : CHANGES_MEMORY;
  if (root.kind !== "local") return 0;
  const shape = shapeOf(root.type);
  return (
    (shape.small && !shape.hasBuffers ? 0 : CHANGES_MEMORY) | (root.local.mode === "borrowMut" ? CHANGES_STORAGE : 0)
  );
}

/** A constructor keeps immutables in memory. A call out may lead back in, where the lock is waived. */
const changesByCall = memoize((callee: FunctionDecl): number => {
  const { kinds, written } = effectsOf(callee);
  const storage = kinds.has("writesStorage") || kinds.has("consumingCall") ? CHANGES_STORAGE : 0;
  return storage | ([...written].some(({ kind }) => kind === "immutable") ? CHANGES_MEMORY : 0);
});

export const usageOf = memoize((fn: FunctionDecl) => new Usage(fn));
