/** The verdict on each claim, gathered over every place where it must hold. */
import type { Proof } from "../api.ts";
import { locationOf } from "../diagnostics/render.ts";
import type { Actor, Claim, FunctionDecl } from "../tree/declarations.ts";
import { type Topic, topicKey } from "./model/record.ts";
import { nameOf } from "./model/refinements.ts";
import { claimsIn, provedWithin, type Task } from "./plan.ts";

interface Line {
  readonly topic: Topic;
  readonly subject: string;
  readonly intent?: string;
  status: Proof["status"];
  milliseconds: number;
  counterexample?: string;
}

type Owner = Pick<Line, "subject" | "intent">;

const ownerOf = (fn: FunctionDecl): Owner => {
  const name = fn.kind === "constructor" || fn.kind === "partInit" ? "init" : fn.name;
  const home = fn.part?.name ?? fn.actor?.name;
  return { subject: home === undefined ? name : `${home}.${name}`, intent: fn.intent };
};

/** A part's invariant is listed under the actor that states it, if that is in the program, or else under its name here. */
function ownerOfInvariant(actors: readonly Actor[], actor: Actor, { span }: Claim): Owner {
  const isAround = (it: Actor): boolean =>
    it.span.file === span.file && it.span.start <= span.start && span.end <= it.span.end;
  const home = actors.find(isAround) ?? actor;
  return { subject: home.name, intent: home.intent };
}

export class Ledger {
  readonly #lines = new Map<string, Line>();
  readonly #actors: readonly Actor[];

  constructor(actors: readonly Actor[]) {
    this.#actors = actors;
  }

  /** Lists the claims that `task` is to prove, and gives those of them that need a proof. */
  open(task: Task): Claim[] {
    const { kind, actor, entry, fn } = task;
    const listed: Claim[] = [];
    const list = (claim: Claim, owner: Owner): void => {
      this.#lineOf(claim, owner, claim.runtime ? "runtime" : "proved");
      if (!claim.runtime || kind === "waiting") listed.push(claim);
    };
    if (kind !== "waiting")
      for (const it of provedWithin(fn)) for (const claim of claimsIn(it)) list(claim, ownerOf(it));
    if (actor && kind !== "helper") {
      const claims = [...actor.invariants.map(({ claim }) => claim), ...(entry?.rules ?? [])];
      for (const claim of claims) list(claim, ownerOfInvariant(this.#actors, actor, claim));
    }
    return listed;
  }

  addTime(task: Task, topic: Topic, milliseconds: number): void {
    this.#lineOf(topic, ownerOf(task.fn)).milliseconds += milliseconds;
  }

  refuse(task: Task, topic: Topic, status: "failed" | "undecided", counterexample?: string): void {
    const line = this.#lineOf(topic, ownerOf(task.fn));
    if (line.status !== "failed") Object.assign(line, { status, counterexample });
  }

  proofs(): Proof[] {
    const proofs = [...this.#lines.values()].map(
      ({ topic, subject, intent, status, milliseconds, counterexample }): Proof => ({
        ...locationOf(topic.span),
        kind: topic.kind,
        status,
        claim: nameOf(topic.span),
        subject,
        ...(intent === undefined ? {} : { intent }),
        milliseconds: Math.round(milliseconds * 10) / 10,
        ...(counterexample === undefined ? {} : { counterexample }),
      }),
    );
    return proofs.sort((a, b) =>
      a.file === b.file ? a.line - b.line || a.column - b.column : a.file < b.file ? -1 : 1,
    );
  }

  #lineOf(topic: Topic, owner: Owner, status: Proof["status"] = "proved"): Line {
    const key = topicKey(topic);
    if (!this.#lines.has(key)) this.#lines.set(key, { topic, ...owner, status, milliseconds: 0 });
    return this.#lines.get(key) as Line;
  }
}
