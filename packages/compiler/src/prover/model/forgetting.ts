/** Goes on after code that was not followed step by step: a loop's earlier rounds, or a body too large to read. */
import { BOOL } from "../../tree/types.ts";
import type { Term } from "../logic/terms.ts";
import { type Footprint, forget } from "./footprints.ts";
import { assume, fork, freshValue, type Machine } from "./machine.ts";
import { afterReentry, forgetBalances } from "./outside.ts";
import { placeOf, placeOfLocal, read, write } from "./places.ts";
import { conforms } from "./refinements.ts";
import { freshKey } from "./unknowns.ts";
import { UNIT } from "./values.ts";

export function forgetChanges(m: Machine, { changes, callsOut, consumes, pays }: Footprint): void {
  m.approximations++;
  if (callsOut && m.reentrant) {
    // Either no call was made, or the changes are to the state that the last one left.
    const called = (): typeof UNIT => (afterReentry(m), UNIT);
    fork(m, freshValue(m, BOOL) as Term, called, () => UNIT);
  } else if (consumes) forgetBalances(m, pays ? undefined : (m.store.get("balance") as Term));
  for (const [root, mask] of changes) {
    const place = "mode" in root ? placeOfLocal(m, root) : placeOf(root);
    const value = forget(read(m, place), root.type, mask, freshKey(), m.bound);
    write(m, place, value);
    assume(m, conforms(m, value, root.type));
  }
}
