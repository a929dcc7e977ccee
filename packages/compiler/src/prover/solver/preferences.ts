/** What makes a model easy to read: addresses that differ and small numbers, so that whatever is equal or large has to be. */
import { all, equal, inRange, not, type Term } from "../logic/terms.ts";

/** Above the precompiles, so that a counterexample can be replayed. */
export const PLAIN_ADDRESSES = { low: 1n << 16n, high: (1n << 160n) - 1n };
const SMALL_SIZES = [3n, 100n, 10n ** 4n, 10n ** 18n];
const MOST_ADDRESSES = 8;
const MOST_NUMBERS = 24;

/** Made by a run, as inputs are, and not computed from other terms. */
const isInput = (term: Term): boolean => term.kind === "apply" && term.operator.key.startsWith("#");
export const isAddress = (term: Term): boolean => isInput(term) && term.range.high === PLAIN_ADDRESSES.high;

/** From each list in turn, a model should satisfy the first formula that it can. */
export function preferencesFor(atoms: readonly Term[]): Term[][] {
  const addresses = atoms.filter(isAddress).slice(0, MOST_ADDRESSES);
  const numbers = atoms.filter((atom) => isInput(atom) && !isAddress(atom) && atom.range.high > SMALL_SIZES[0]);
  const apart = addresses.flatMap((address, index) => [
    inRange(address, PLAIN_ADDRESSES),
    ...addresses.slice(0, index).map((other) => not(equal(address, other))),
  ]);
  const sizes = (terms: readonly Term[]): Term[] =>
    SMALL_SIZES.map((size) => all(terms.map((term) => inRange(term, { low: -size, high: size }))));
  const eachSmall = numbers.slice(0, MOST_NUMBERS).map((term) => sizes([term]));
  return [[all(apart)], ...apart.map((formula) => [formula]), sizes(numbers), ...eachSmall];
}
