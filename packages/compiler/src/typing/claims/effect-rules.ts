/** What code may do where it stands: in a claim, a refinement, a ghost, a view, or a handler that takes no ether. */
import type { Code } from "../../diagnostics/codes.ts";
import type { Label } from "../../diagnostics/problem.ts";
import type { Span } from "../../diagnostics/span.ts";
import type { FunctionDecl } from "../../tree/declarations.ts";
import { type Effect, type Effects, effectsOf, effectsOfExpr } from "../../tree/effects.ts";
import type { Expr } from "../../tree/expressions.ts";
import { findExpr } from "../../tree/walk.ts";
import { type Checker, report } from "../checker.ts";
import { completeCallees } from "../functions/completion.ts";

const ACTIONS: Record<Effect, string> = {
  sender: "read `msg.sender`",
  value: "read `msg.value`",
  data: "read `msg.data`",
  timestamp: "read `block.timestamp`",
  number: "read `block.number`",
  chainId: "read `block.chain_id`",
  baseFee: "read `block.base_fee`",
  coinbase: "read `block.coinbase`",
  prevrandao: "read `block.prevrandao`",
  selfAddress: "read `self.address`",
  selfBalance: "read `self.balance`",
  readsStorage: "read state",
  writesStorage: "write state",
  readsImmutable: "read an immutable",
  touchesGhost: "use ghost state",
  readsAccounts: "look at another account",
  emits: "emit an event",
  staticCall: "call another contract",
  consumingCall: "make a call that may change something",
};

export const CHANGES: readonly Effect[] = ["writesStorage", "emits", "consumingCall"];
const INVARIANT_READS: readonly Effect[] = [
  "readsStorage",
  "readsImmutable",
  "touchesGhost",
  "selfAddress",
  "selfBalance",
  "timestamp",
  "number",
];
const onlyLooks = (effect: Effect): boolean => !CHANGES.includes(effect) && effect !== "staticCall";

interface Rule {
  readonly code: Code;
  readonly subject: string;
  readonly help: string;
  readonly allows: (effect: Effect) => boolean;
}

const RULES = {
  constant: {
    code: "not-constant",
    subject: "a refinement's `where`",
    help: "it sees only `it`, constants and effect-free `fn`s",
    allows: () => false,
  },
  spec: {
    code: "invalid-claim",
    subject: "a specification",
    help: "it may call only effect-free `fn`s",
    allows: onlyLooks,
  },
  runtime: {
    code: "invalid-claim",
    subject: "a claim",
    help: "a claim only looks; move this into the body",
    allows: (effect) => !CHANGES.includes(effect),
  },
  invariant: {
    code: "invalid-claim",
    subject: "an invariant without `old`",
    help: "it must hold between messages, so it may mention only state, constants, immutables, `self.address`, `self.balance`, `block.timestamp` and `block.number`",
    allows: (effect) => INVARIANT_READS.includes(effect),
  },
  ghost: {
    code: "ghost-leak",
    subject: "ghost code",
    help: "ghosts leave no code; move this out of the ghost",
    // Its own assignments can only be to ghost fields of state. Its calls are looked at apart.
    allows: (effect) => onlyLooks(effect) || effect === "writesStorage",
  },
  print: {
    code: "type-mismatch",
    subject: "`print!`",
    help: "it is left out of production code; compute this before it",
    allows: onlyLooks,
  },
} satisfies Record<string, Rule>;

/** From the place where an effect shows down to the operation that has it. */
function trace(effects: Effects, effect: Effect): { span: Span; causes: Label[] } | undefined {
  const first = effects.kinds.get(effect);
  const causes: Label[] = [];
  for (let at = first; at?.kind === "call";) {
    const inner = effectsOf(at.callee).kinds.get(effect);
    if (inner) causes.push({ span: inner.span, message: `\`${at.callee.name}\` does so here` });
    at = inner;
  }
  return first && { span: first.span, causes };
}

function checkEffects(checker: Checker, expr: Expr, name: keyof typeof RULES): void {
  const { code, subject, help, allows }: Rule = RULES[name];
  const effects = effectsOfExpr(expr);
  const effect = [...effects.kinds.keys()].find((kind) => !allows(kind));
  const found = effect && trace(effects, effect);
  const isFresh = (node: Expr): boolean => node.kind === "builtin" && node.name === "fresh";
  if (found) {
    report(checker, code, found.span, `${subject} can't ${ACTIONS[effect]}`, { causes: found.causes, help });
  } else if (name !== "ghost" && effects.written.size > 0) {
    report(checker, code, expr.span, `${subject} can't change ghost state`, { help });
  } else if (name === "invariant" && findExpr(expr, isFresh)) {
    report(checker, code, expr.span, `${subject} can't use \`fresh()\``, { help });
  } else if (name === "ghost") {
    const writer = findExpr(expr, (node) => node.kind === "call" && effectsOf(node.callee).kinds.has("writesStorage"));
    if (writer) report(checker, code, writer.span, `${subject} can't write state`, { help });
  }
}

export function requireEffects(checker: Checker, expr: Expr, rule: keyof typeof RULES): void {
  checker.deferred.push(() => {
    if (completeCallees(checker, expr)) checker.effectChecks.push(() => checkEffects(checker, expr, rule));
  });
}

export function requireView(checker: Checker, fn: FunctionDecl, demand: Span): void {
  const effect = CHANGES.find((kind) => effectsOf(fn).kinds.has(kind));
  const found = effect && trace(effectsOf(fn), effect);
  if (!found) return;
  report(checker, "view-writes", found.span, `\`${fn.name}\` is a view, so it can't ${ACTIONS[effect]}`, {
    causes: [{ span: demand, message: "demanded here" }, ...found.causes],
    help: "remove `#[view]`, or move this to another handler",
  });
}

export function requireNoValue(checker: Checker, fn: FunctionDecl): void {
  const found = trace(effectsOf(fn), "value");
  if (!found) return;
  report(checker, "not-payable", found.span, `\`${fn.name}\` uses \`msg.value\`, but takes no ether`, {
    causes: found.causes,
    help: `mark \`${fn.name}\` \`#[payable]\``,
  });
}
