/**
 * Finds the checks that can never fire in a contract that states invariants. A check in a helper must be safe at every
 * call that the contract makes of it. Only our own linear solver is asked, with a fixed amount of work, so the
 * bytecode depends on neither Z3, its budget, the cache nor the clock.
 */
import type { FunctionDecl, Program } from "../tree/declarations.ts";
import type { Expr } from "../tree/expressions.ts";
import { visit } from "../tree/walk.ts";
import { reachableFrom } from "./model/call-graph.ts";
import { type Run, tryLinear } from "./quick.ts";

const WORK_FOR_A_CHECK = 15_000;
const WORK_FOR_A_RUN = 400_000;

export class RemovableChecks {
  readonly #safe = new Set<Expr>();
  readonly #kept = new Set<Expr>();
  /** Those that may run where no symbolic run has followed them. */
  readonly #unfollowed: FunctionDecl[];

  constructor(program: Program) {
    // A refinement's `where` runs on whatever comes in through the ABI.
    this.#unfollowed = program.functions.filter((fn) => fn.kind === "predicate");
  }

  /** Each way into the contract must be added, with its run if it has one. */
  add(fn: FunctionDecl, run: Run | undefined): void {
    if (run === undefined) return void this.#unfollowed.push(fn);
    const { checks, unread, formatters } = run.m.record;
    this.#unfollowed.push(...unread, ...formatters);
    const purse = { work: WORK_FOR_A_RUN };
    for (const { expr, path, passes } of checks) {
      if (this.#kept.has(expr)) continue;
      const isSafe = tryLinear(run, path, passes, WORK_FOR_A_CHECK, purse) === "refuted";
      (isSafe ? this.#safe : this.#kept).add(expr);
    }
  }

  result(): ReadonlySet<Expr> {
    for (const fn of reachableFrom(this.#unfollowed)) visit(fn.body, (expr) => this.#kept.add(expr));
    return new Set([...this.#safe].filter((expr) => !this.#kept.has(expr)));
  }
}
