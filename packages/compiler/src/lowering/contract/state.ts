/**
 * Where an actor's variables are. The constructor keeps immutables in memory. At its end, each word of a small one is
 * written into the runtime code, and all others are ABI-encoded after that code, where they are read in place.
 */
import { FatalProblem } from "../../diagnostics/problem.ts";
import type { Immutable, Region } from "../../ir/index.ts";
import type { Actor, StateVariable } from "../../tree/declarations.ts";
import { memoize } from "../../tree/type-structure.ts";
import { encodeValues } from "../abi/encode.ts";
import { assumeClean } from "../arithmetic.ts";
import { memberOf } from "../data/access.ts";
import { inMemory } from "../data/copy.ts";
import { type Datum, fromWords, located, toWords } from "../data/datum.ts";
import { type Shape, shapeOf, tupleShape, type WordShape } from "../data/shape.ts";
import type { Emitter } from "../emitter.ts";
import type { Position } from "../storage/slots.ts";
import { storedMember } from "../storage/words.ts";

/** Values no wider than this, each placed at a hash, will not overlap, and no slot of theirs wraps round. */
const MOST_SLOTS = 1n << 64n;

export const fullName = ({ name, part }: StateVariable): string => (part ? `${part.name}.${name}` : name);

/** Whether it, or anything that it leads to, is too wide. */
const isTooWide: (shape: Shape) => boolean = memoize((shape) => {
  if (shape.slots > MOST_SLOTS) return true;
  if (shape.kind === "record") return shape.members.some((member) => isTooWide(member.shape));
  return shape.kind === "map" ? isTooWide(shape.entry) : "element" in shape && isTooWide(shape.element);
});

function wordsIn(shape: Shape): WordShape[] {
  if (shape.kind === "word") return [shape];
  return shape.kind === "record" && shape.words > 0 ? shape.members.flatMap((member) => wordsIn(member.shape)) : [];
}

export class State {
  readonly positions = new Map<StateVariable, Position>();
  private readonly inlined = new Map<StateVariable, Immutable[]>();
  private readonly appended: StateVariable[] = [];
  private readonly regions = new Map<StateVariable, Region>();

  constructor(actor: Actor) {
    const variables = actor.state.filter(({ kind }) => kind === "storage");
    const layout = tupleShape(variables);
    if (isTooWide(layout)) {
      const message = `a value in the state of \`${actor.name}\` takes more than 2^64 slots`;
      throw new FatalProblem({ code: "limit-exceeded", message, span: actor.nameSpan, help: "use a `Map` or a `Vec`" });
    }
    variables.forEach((variable, index) => this.positions.set(variable, layout.members[index]));
    for (const variable of actor.state.filter(({ kind }) => kind === "immutable")) {
      const shape = shapeOf(variable.type);
      if (shape.dynamic || !shape.small) this.appended.push(variable);
      else this.inlined.set(variable, immutablesFor(fullName(variable), wordsIn(shape)));
    }
  }

  get immutables(): Immutable[] {
    return [...this.inlined.values()].flat();
  }

  get appendedNames(): string[] {
    return this.appended.map(fullName);
  }

  placeOf(b: Emitter, variable: StateVariable): Datum {
    const shape = shapeOf(variable.type);
    const position = this.positions.get(variable);
    if (position) return storedMember(b, b.value(0), shape, position);
    if (b.unit.isConstructor) return this.underConstruction(b, variable);
    const immutables = this.inlined.get(variable);
    if (immutables === undefined) {
      return memberOf(b, located(tupleShape(this.appended), "code", b.codeEnd()), this.appended.indexOf(variable));
    }
    const words = wordsIn(shape).map((word, index) => assumeClean(b, b.immutable(immutables[index]), word));
    return fromWords(shape, words, "frozen");
  }

  /** Ends the constructor. */
  deploy(b: Emitter): void {
    const valueOf = (variable: StateVariable): Datum => this.underConstruction(b, variable);
    const words = [...this.inlined.keys()].flatMap((variable) => toWords(inMemory(b, valueOf(variable))));
    if (this.appended.length === 0) return b.deploy(words);
    const [address, size] = encodeValues(b, this.appended.map(valueOf), { at: b.heapTop() });
    b.deploy(words, { address, size });
  }

  private underConstruction(b: Emitter, variable: StateVariable): Datum {
    const shape = shapeOf(variable.type);
    const region = this.regions.get(variable) ?? { kind: "global", size: b.sizeOf(shape) };
    this.regions.set(variable, region);
    return located(shape, "memory", b.global(region), "live");
  }
}

function immutablesFor(name: string, words: readonly WordShape[]): Immutable[] {
  return words.map((word, index) => ({
    name: words.length === 1 ? name : `${name}.${index}`,
    bytes: word.signed || word.leftAligned ? 32 : word.bits / 8,
  }));
}
