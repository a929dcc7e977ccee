/** Z3's values for the applications in a query, extended to every term. */
import { greatest, least } from "../logic/ranges.ts";
import { type Application, apply, constantOf, number, type Term } from "../logic/terms.ts";
import { isAddress, PLAIN_ADDRESSES } from "./preferences.ts";

interface Row {
  readonly args: readonly bigint[];
  readonly value: bigint;
}

export class Model {
  /** By operator, and then by arguments. */
  readonly rows = new Map<string, Map<string, Row>>();
  readonly #known = new Map<Term, bigint>();
  readonly #atoms: readonly Term[];
  readonly #witnesses: ReadonlyMap<Term, Term>;

  /** An atom's arguments come before it. A quantified variable has the value of its witness. */
  constructor(atoms: readonly Term[], values: readonly string[], witnesses: ReadonlyMap<Term, Term>) {
    this.#atoms = [...atoms];
    this.#witnesses = witnesses;
    atoms.forEach((atom, index) => this.#known.set(atom, BigInt(values[index])));
    for (const atom of atoms) {
      if (atom.kind !== "apply") continue;
      const args = atom.args.map((arg) => this.valueOf(arg));
      const rows = this.rows.get(atom.operator.key) ?? new Map<string, Row>();
      this.rows.set(atom.operator.key, rows.set(args.join(), { args, value: this.valueOf(atom) }));
    }
  }

  /** A formula is one or zero. What the query leaves open is as near to zero as it can be, or a new address. */
  valueOf(term: Term): bigint {
    let value = this.#known.get(term);
    if (value === undefined) this.#known.set(term, (value = this.#compute(term)));
    return value;
  }

  isTrue(formula: Term): boolean {
    return this.valueOf(formula) === 1n;
  }

  /** Whether the query says anything of `term`. */
  mentions(term: Term): boolean {
    if (term.kind === "variable") return this.#witnesses.has(term);
    if (term.kind !== "apply") return term.args.some((arg) => this.mentions(arg));
    return this.#rowOf(term) !== undefined;
  }

  /** The applications to which it gives a value that their operator does not have. */
  mistakes(): Application[] {
    const inexact = this.#atoms.filter((atom) => atom.kind === "apply").filter((atom) => atom.operator.inexact);
    return inexact.filter((atom) => this.#folded(atom) !== this.valueOf(atom));
  }

  #rowOf({ operator, args }: Application): Row | undefined {
    return this.rows.get(operator.key)?.get(args.map((arg) => this.valueOf(arg)).join());
  }

  #folded({ operator, args }: Application): bigint | undefined {
    return constantOf(
      apply(
        operator,
        args.map((arg) => number(this.valueOf(arg))),
      ),
    );
  }

  #compute(term: Term): bigint {
    const [first, second, third] = term.args;
    const nearZero = (): bigint => greatest(term.range.low, least(term.range.high, 0n)) as bigint;
    switch (term.kind) {
      case "sum":
        return term.args.reduce((total, arg, at) => total + term.coefficients[at] * this.valueOf(arg), term.constant);
      case "variable":
        return this.#witnesses.has(term) ? this.valueOf(this.#witnesses.get(term) as Term) : nearZero();
      case "apply":
        if (this.#rowOf(term) === undefined && first === undefined && isAddress(term)) {
          return PLAIN_ADDRESSES.high / 2n + BigInt(term.id);
        }
        return this.#rowOf(term)?.value ?? this.#folded(term) ?? nearZero();
      case "if":
        return this.valueOf(this.isTrue(first) ? second : third);
      case "atMostZero":
        return BigInt(this.valueOf(first) <= 0n);
      case "isZero":
        return BigInt(this.valueOf(first) === 0n);
      case "not":
        return 1n - this.valueOf(first);
      case "and":
        return BigInt(term.args.every((arg) => this.isTrue(arg)));
      case "forall":
        return 0n;
    }
  }
}
