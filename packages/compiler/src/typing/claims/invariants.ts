/** The `#[invariant]`s of actors: which handlers each binds, and the code of those that run. */
import type { Claim, EntryPoint, FunctionDecl } from "../../tree/declarations.ts";
import { isView } from "../../tree/declarations.ts";
import type { Expr, Local } from "../../tree/expressions.ts";
import { memoize } from "../../tree/type-structure.ts";
import { temporary } from "../build.ts";
import type { Checker } from "../checker.ts";
import { checkClaim, checkNode, isRuntime, surround } from "./claims.ts";
import { checkInPasses } from "../context.ts";
import { requireEffects } from "./effect-rules.ts";
import { ownEntries } from "../actors/entries.ts";
import { type Instance, scopeOf, withParts } from "../items.ts";
import { copyTree } from "../rewrite.ts";

export interface Invariant {
  readonly claim: Claim;
  /** What computes its `old`s, if it runs. */
  readonly snapshots: readonly Expr[];
  readonly owner: Instance;
}

export function checkActorInvariants(checker: Checker, root: Instance): Invariant[] {
  return withParts(root).flatMap((owner) => {
    const written = owner.definition.attributes.all.filter((attribute) => attribute.name.text === "invariant");
    return written.map((attribute) => {
      const invariant = checkInPasses(checker, scopeOf(owner), undefined, (cx): Invariant => {
        const claim = checkClaim(cx, "invariant", attribute.args[0].value, isRuntime(attribute));
        return { claim, snapshots: cx.pass.snapshots, owner };
      });
      const { condition, usesOld } = invariant.claim;
      if (!usesOld) requireEffects(checker, condition, "invariant");
      for (const snapshot of invariant.snapshots) requireEffects(checker, snapshot, "runtime");
      return invariant;
    });
  });
}

function withIncluded(instance: Instance): Instance[] {
  return [instance, ...[...instance.included.values()].flatMap(withIncluded)];
}

function addChecks(fn: FunctionDecl, invariants: readonly Invariant[]): void {
  const running = invariants.filter(({ claim }) => claim.runtime).map(({ claim, snapshots }) => ({ claim, snapshots }));
  if (running.length === 0) return;
  const copies = copyTree(running, { local: memoize((local: Local) => ({ ...local })) });
  const checks = copies.map(({ claim }) => checkNode(claim));
  fn.body = surround(
    copies.flatMap((copy) => copy.snapshots),
    fn.body,
    temporary("result", fn.returns, fn.nameSpan),
    checks,
  );
}

/** Ask once it is known which handlers are views, since those can't break an invariant without `old`. */
export function bindInvariants(checker: Checker, root: Instance, invariants: readonly Invariant[]): void {
  const { actor } = root;
  const standing = invariants.filter(({ claim }) => !claim.usesOld);
  actor.invariants.push(...standing.map(({ claim, owner }) => ({ claim, part: owner.part })));
  addChecks(actor.init, standing);
  const rules = invariants
    .filter(({ claim }) => claim.usesOld)
    .map((rule) => ({
      rule,
      binds: new Set<EntryPoint>(
        withIncluded(rule.owner).flatMap((it) => ownEntries(checker, it).map(({ entry }) => entry)),
      ),
    }));
  for (const entry of actor.entryPoints) {
    if (entry.handler.kind === "getter") continue;
    const binding = rules.flatMap(({ rule, binds }) => (binds.has(entry) ? [rule] : []));
    entry.rules = binding.map((rule) => rule.claim);
    addChecks(entry.handler, isView(entry.message) ? binding : [...binding, ...standing]);
    if (entry.message.mutability === "pure" && binding.some(({ claim }) => claim.runtime))
      entry.message.mutability = "view";
  }
}
