/**
 * Whether two accesses may touch the same place. They may, unless one of these shows otherwise:
 * - They are a known distance apart, being the same value plus different constants.
 * - In memory, they lie in different regions, or one ends before the start from which the other was indexed.
 * - In storage, they are near different hashes, or one is near a hash and the other is a declared slot. Two hashes
 *   differ only if some input is known to differ, so the entries of two keys of one map may well be the same.
 * An effect with no known place touches everything of its kind.
 */
import { type Fn, HEAP_POINTER, type Region, resolve, SCRATCH, type Value } from "../ir.ts";
import { type Extent, MEMORY, STORAGE, TRANSIENT } from "../ops.ts";
import { signed } from "../word.ts";
import { calleeOf, readsOf, writesOf } from "./calls.ts";
import { Pointers } from "./pointers.ts";

/** `base + anchor + offset`, where either of the first two may be missing. */
interface Sum {
  readonly base: Value | undefined;
  readonly anchor: Region | undefined;
  readonly offset: number;
}

export interface Location extends Sum {
  /** `MEMORY`, `STORAGE` or `TRANSIENT`. */
  readonly space: number;
  /** In bytes or slots; infinite if it is not known. */
  readonly size: number;
  readonly region: Region | undefined;
  /** What a small index was added to, to give this place. */
  readonly floor: Sum;
}

/** The parts of the world that an instruction reads or writes, and where in them if that is known. */
export interface Effect {
  readonly spaces: number;
  readonly location: Location | undefined;
  readonly callee: Fn | undefined;
}

const MAX_OFFSET = 1n << 40n;
const MAX_DEPTH = 4;

export function isSameLocation(a: Location, b: Location): boolean {
  return a.space === b.space && haveSameStart(a, b) && a.offset === b.offset && a.size === b.size;
}

export function covers(outer: Location, inner: Location): boolean {
  const isInside = outer.offset <= inner.offset && inner.offset + inner.size <= outer.offset + outer.size;
  return outer.space === inner.space && haveSameStart(outer, inner) && isInside && outer.size !== Infinity;
}

function haveSameStart(a: Sum, b: Sum): boolean {
  return a.base === b.base && a.anchor === b.anchor;
}

function smallConstant({ imm }: Value): number | undefined {
  const offset = imm < MAX_OFFSET ? imm : signed(imm);
  return offset < MAX_OFFSET && offset > -MAX_OFFSET ? Number(offset) : undefined;
}

function sumOf(address: Value): Sum {
  let base = resolve(address);
  let anchor: Region | undefined;
  let offset = 0;
  for (let depth = 0; depth < MAX_DEPTH; depth++) {
    const isSum = base.op === "add" || base.op === "sub";
    const term = isSum ? resolve(base.args[1]) : base;
    const isAnchor = term.op === "addr" && anchor === undefined && base.op !== "sub";
    const amount = term.op === "const" || isAnchor ? smallConstant(term) : undefined;
    if (amount === undefined) break;
    if (isAnchor) anchor = term.ref as Region;
    offset += base.op === "sub" ? -amount : amount;
    if (!isSum) return { base: undefined, anchor, offset };
    base = resolve(base.args[0]);
  }
  return { base, anchor, offset };
}

export class Aliases {
  private readonly fn: Fn;
  private traced: Pointers | undefined;

  constructor(fn: Fn) {
    this.fn = fn;
    // It must look at the function before a pass changes it, and most functions have no memory to speak of.
    if (fn.blocks.some(({ code }) => code.some(({ info }) => info.source ?? info.target)))
      this.traced = new Pointers(fn);
  }

  private get pointers(): Pointers {
    return (this.traced ??= new Pointers(this.fn));
  }

  read(value: Value): Effect {
    return this.effect(value, readsOf(value), value.info.source);
  }

  written(value: Value): Effect {
    return this.effect(value, writesOf(value), value.info.target);
  }

  touches({ spaces, location, callee }: Effect, other: Location): boolean {
    // A callee's frames and spilled values may lie where its caller keeps scratch words.
    if (callee !== undefined && other.region === SCRATCH) return true;
    if ((spaces & other.space) === 0) return false;
    if (location?.space === other.space) return this.overlap(location, other, 0);
    if (callee === undefined || other.region === undefined) return true;
    return other.region === HEAP_POINTER ? callee.usesHeapPointer : this.pointers.isShared(other.region);
  }

  locate(space: number, address: Value, size: number): Location {
    const { base, anchor, offset } = sumOf(address);
    const region = space === MEMORY ? (anchor ?? this.pointers.regionOf(resolve(address))) : undefined;
    return { space, base, anchor, offset, size, region, floor: this.floorOf(resolve(address), 0) };
  }

  private effect(value: Value, spaces: number, extent: Extent | undefined): Effect {
    const { op, args } = value;
    let location: Location | undefined;
    if (extent !== undefined) {
      const count = extent.size === undefined ? undefined : resolve(args[extent.size]);
      const size = count?.op === "const" && count.imm < MAX_OFFSET ? Number(count.imm) : (extent.bytes ?? Infinity);
      if (size === 0) spaces &= ~MEMORY;
      else location = this.locate(MEMORY, args[extent.address], size);
    } else if (op !== "invoke" && (spaces === STORAGE || spaces === TRANSIENT))
      location = this.locate(spaces, args[0], 1);
    return { spaces, location, callee: op === "invoke" ? calleeOf(value) : undefined };
  }

  private floorOf(address: Value, depth: number): Sum {
    if (address.op !== "add" || depth === MAX_DEPTH) return sumOf(address);
    const [a, b] = address.args.map(resolve);
    if (b.op === "const") {
      const [floor, amount] = [this.floorOf(a, depth + 1), smallConstant(b)];
      return amount === undefined ? sumOf(address) : { ...floor, offset: floor.offset + amount };
    }
    const startsAtSecond = address.hasSmallOperand(0) && (!address.hasSmallOperand(1) || this.traced?.regionOf(b));
    if (startsAtSecond) return this.floorOf(b, depth + 1);
    return address.hasSmallOperand(1) ? this.floorOf(a, depth + 1) : sumOf(address);
  }

  private overlap(a: Location, b: Location, depth: number): boolean {
    if (haveSameStart(a, b)) return a.offset < b.offset + b.size && b.offset < a.offset + a.size;
    const endsBefore = (one: Location, { floor }: Location): boolean =>
      haveSameStart(one, floor) && one.offset + one.size <= floor.offset;
    if (endsBefore(a, b) || endsBefore(b, a)) return false;
    if (a.space !== MEMORY) return !this.areApart(a.floor, b.floor, depth);
    if (a.region && b.region) return a.region === b.region;
    const region = a.region ?? b.region;
    return region === undefined || this.pointers.isShared(region);
  }

  /** Whether no slot near one can be near the other, short of breaking the hash function. */
  private areApart(a: Sum, b: Sum, depth: number): boolean {
    if (a.anchor ?? b.anchor) return false;
    const isHash = (base: Value | undefined): boolean => base?.op === "hash" || base?.op === "keccak256";
    if (a.base === undefined || b.base === undefined) return isHash(a.base ?? b.base);
    if (a.base.op !== "hash" || b.base.op !== "hash" || depth === MAX_DEPTH) return false;
    const [left, right] = [a.base.args, b.base.args];
    return left.length !== right.length || left.some((input, i) => this.differ(input, right[i], depth + 1));
  }

  private differ(a: Value, b: Value, depth: number): boolean {
    const [left, right] = [resolve(a), resolve(b)];
    if (left.op === "const" && right.op === "const") return left !== right;
    return left !== right && !this.overlap(this.locate(STORAGE, left, 1), this.locate(STORAGE, right, 1), depth);
  }
}
