import type { Explanation } from "./explanation.ts";

export const OWNERSHIP = {
  "use-after-move": {
    title: "the value has already moved",
    text:
      "Passing, returning, assigning or storing a linear or affine value moves it, and so does passing any value as " +
      "`own`. Using it again would duplicate an asset. To let a function look at a value or change it, lend it " +
      "with `borrow` or `borrow mut`.",
    example: `
 pub affine type Ticket { seat: u32 }

-fn seat_of(ticket: Ticket) -> u32 {
+fn seat_of(ticket: borrow Ticket) -> u32 {
     ticket.seat
 }

 pub fn inspect(ticket: Ticket) -> Ticket {
     verify!(seat_of(ticket) > 0);
     ticket
 }`,
  },
  "unused-linear": {
    title: "a linear value would be lost",
    text:
      "A linear value is used exactly once: on every path that does not revert it must be passed on, returned, " +
      "stored in state, or taken apart in its own file.",
    example: `
 pub linear type Coin { amount: u256 }

 pub fn join(purse: borrow mut Coin, other: Coin) {
-    purse.amount += other.amount;
+    let Coin { amount } = other;
+    purse.amount += amount;
 }`,
  },
  "borrow-conflict": {
    title: "a loan overlaps another use",
    text:
      "Nothing else may touch a place while it is lent with `borrow mut`, and nothing may change it while it is " +
      "lent at all or looped over. `m[a]` and `m[b]` count as one place, since the keys may be equal.",
    example: `
-fn shift(from: borrow mut u256, to: borrow mut u256) {
-    from -= 1;
-    to += 1;
-}
-
 #[contract(evm)]
 actor Points {
     state points: Map<Address, u256>

     on Give(to: Address) {
-        shift(points[msg.sender], points[to]);
+        points[msg.sender] -= 1;
+        points[to] += 1;
     }
 }`,
  },
  "cannot-move": {
    title: "the value can't move out of its place",
    text:
      "Moving a linear or affine value out of a loan, a field, an element or state would leave a hole. Use " +
      "something that says what stays behind: `option.take()`, `map.remove(k)`, `vec.pop()` or `replace(place, x)`.",
    example: `
 pub linear type Coin { amount: u256 }

 pub fn empty(slot: borrow mut Option<Coin>) -> Option<Coin> {
-    slot
+    slot.take()
 }`,
  },
  "not-storable": {
    title: "this type can't be kept there",
    text:
      "`#[no_store]` keeps a linear type, and whatever holds it, out of state, so that a value of it must end " +
      "within the message that made it. A `Map` or a `Set` is the other way round: it lives only in state.",
    example: `
 #[no_store]
 pub linear type Receipt { owed: u256 }

 #[contract(evm)]
 actor Lender {
-    state open: Option<Receipt>
+    pub state lent: u256
 }`,
  },
} satisfies Record<string, Explanation>;
