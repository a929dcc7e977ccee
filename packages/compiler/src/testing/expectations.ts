/** What a test has said that its next call will do, and the judgement of that call. */
import { equalValues } from "../evaluate/values.ts";
import type { Catalogue, RawLog } from "./catalogue.ts";
import type { Frame } from "./tracer.ts";

export interface Failure {
  readonly message: string;
  /** Innermost first. Only a traced run has any. */
  readonly frames: readonly Frame[];
}

export interface CallOutcome {
  readonly isStatic: boolean;
  /** Absent after a success. */
  readonly revertData?: Uint8Array;
  /** Why it failed, if not by reverting. */
  readonly halt?: string;
  readonly logs: readonly RawLog[];
}

/** `excused` is a revert that was expected, and which the test should not see. */
export type Verdict = "as-it-is" | "excused" | { readonly message: string };

export class Expectations {
  readonly #catalogue: Catalogue;
  #revert?: { readonly data?: Uint8Array; readonly frames: readonly Frame[] };
  #logs: { readonly log: RawLog; readonly frames: readonly Frame[] }[] = [];

  constructor(catalogue: Catalogue) {
    this.#catalogue = catalogue;
  }

  /** Without `data`, any revert will do. */
  expectRevert(data: Uint8Array | undefined, frames: readonly Frame[]): Failure | undefined {
    if (this.#revert) return { message: "a revert is expected already, and no call has followed", frames };
    this.#revert = { data, frames };
    return undefined;
  }

  expectLog(log: RawLog, frames: readonly Frame[]): void {
    this.#logs.push({ log, frames });
  }

  /** `call` names it for the message. */
  judge(outcome: CallOutcome, call: () => string): Verdict {
    const expected = this.#revert;
    this.#revert = undefined;
    if (expected === undefined)
      return outcome.isStatic || outcome.revertData ? "as-it-is" : this.#judgeLogs(outcome, call);
    const { revertData, halt } = outcome;
    if (revertData && !halt && (!expected.data || equalValues(expected.data, revertData))) return "excused";
    const wanted = expected.data ? ` with ${this.#catalogue.showRevert(expected.data)}` : "";
    const got = halt
      ? `failed: ${halt}`
      : revertData
        ? `reverted with ${this.#catalogue.showRevert(revertData)}`
        : "succeeded";
    return { message: `expected ${call()} to revert${wanted}, but it ${got}` };
  }

  /** What is still expected when the test ends. */
  unmet(): Failure | undefined {
    if (this.#revert) return { message: "expected a revert, but no call followed", frames: this.#revert.frames };
    const first = this.#logs.at(0);
    return (
      first && { message: `expected ${this.#catalogue.showLog(first.log)}, but no call followed`, frames: first.frames }
    );
  }

  /** The expected logs must come in their order, though others may come between them. */
  #judgeLogs({ logs }: CallOutcome, call: () => string): Verdict {
    const missing = this.#logs.map(({ log }) => log);
    this.#logs = [];
    for (const log of logs) if (missing.length > 0 && sameLog(log, missing[0])) missing.shift();
    if (missing.length === 0) return "as-it-is";
    const emitted =
      logs.length === 0 ? " nothing" : `:${logs.map((log) => `\n  ${this.#catalogue.showLog(log)}`).join("")}`;
    return { message: `expected ${call()} to emit ${this.#catalogue.showLog(missing[0])}, but it emitted${emitted}` };
  }
}

function sameLog(a: RawLog, b: RawLog): boolean {
  return equalValues([...a.topics, a.data], [...b.topics, b.data]);
}
