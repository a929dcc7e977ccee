/**
 * Follows a run instruction by instruction, to know its call stack in terms of source. That is slow, so the runner
 * does it only when it repeats a run that has failed.
 */
import type { Contract, InstructionOrigin, SourceRange } from "../api.ts";
import type { SourceFile, Span } from "../diagnostics/span.ts";
import { equalValues } from "../evaluate/values.ts";
import { memoize } from "../tree/type-structure.ts";

export interface Frame {
  readonly name: string;
  readonly span: Span;
}

/** Some code of a contract: its constructor's or its handlers'. */
export interface KnownCode {
  readonly contract: Contract;
  readonly origins: readonly InstructionOrigin[];
  /** A test's functions are shown without a contract's name. */
  readonly isTest?: boolean;
}

/** One message that is being handled. */
interface Activation {
  readonly code?: KnownCode;
  readonly callSites: (InstructionOrigin | undefined)[];
  /** The last instruction that has a source. Code that several checks share has none. */
  current?: InstructionOrigin;
  failedCall?: { readonly data: Uint8Array; readonly frames: readonly Frame[] };
}

const byCounter = memoize((origins: readonly InstructionOrigin[]) => new Map(origins.map((it) => [it.pc, it])));

export class Tracer {
  readonly #files: readonly SourceFile[];
  /** The first stands for whoever started the run. */
  readonly #activations: Activation[] = [{ callSites: [] }];

  /** `files` are those that the contracts' ranges count. */
  constructor(files: readonly SourceFile[]) {
    this.#files = files;
  }

  enter(code: KnownCode | undefined): void {
    this.forgetCall();
    this.#activations.push({ code, callSites: [] });
  }

  /** The last call has no part in whatever fails next. */
  forgetCall(): void {
    this.#top().failedCall = undefined;
  }

  step(pc: number): void {
    const top = this.#top();
    const origin = top.code && byCounter(top.code.origins).get(pc);
    if (origin?.range) top.current = origin;
    if (origin?.jump === "in") {
      top.callSites.push(top.current);
      top.current = undefined;
    } else if (origin?.jump === "out") {
      top.current = top.callSites.pop() ?? top.current;
    }
  }

  leave(revertData: Uint8Array | undefined): void {
    const top = this.#top();
    const passedOn = revertData && top.failedCall && equalValues(top.failedCall.data, revertData);
    if (!passedOn) top.failedCall = undefined;
    const frames = this.frames();
    this.#activations.pop();
    this.#top().failedCall = revertData && { data: revertData, frames };
  }

  /** Where the innermost message stands, and where its last call failed if it did. Innermost first. */
  frames(): Frame[] {
    const { code, current, callSites, failedCall } = this.#top();
    const ranges = [current, ...callSites.toReversed()].flatMap((origin) =>
      origin?.range ? [origin.range, ...(origin.inlinedAt ?? [])] : [],
    );
    return [...(failedCall?.frames ?? []), ...(code ? ranges.map((range) => this.#frameAt(range, code)) : [])];
  }

  #frameAt({ file, start, end }: SourceRange, { contract, isTest }: KnownCode): Frame {
    const around = contract.functions.filter(
      ({ range }) => range.file === file && range.start <= start && start < range.end,
    );
    // A constructor or a `receive` that is not written out has the range of what it belongs to.
    const owner = around.find(({ kind }) => kind === "handler" || kind === "function") ?? around.at(-1);
    const name = owner === undefined ? contract.name : isTest ? owner.name : `${contract.name}.${owner.name}`;
    return { name, span: { file: this.#files[file], start, end } };
  }

  #top(): Activation {
    return this.#activations[this.#activations.length - 1];
  }
}
