import type { Explanation } from "./explanation.ts";

export const NAMES_AND_TYPES = {
  syntax: {
    title: "the text is not C!",
    text:
      "The file breaks the grammar, or holds bytes or characters that source may not hold. Files are UTF-8, or " +
      "UTF-16 with a byte-order mark. Where the mistake is a habit from Solidity or Rust, the message gives the C! " +
      "spelling.",
    example: `
-pub struct Point { x: u256, y: u256 }
+pub type Point { x: u256, y: u256 }`,
  },
  "unknown-name": {
    title: "nothing of this name is in scope",
    text:
      "A variable, function, type, field, attribute or file is misspelt, or has not been imported. Items of other " +
      "files come in with `use`, whose path starts at the source root.",
    example: `
+use std::math
+
 pub fn capped(amount: u256) -> u256 {
     math::min(amount, 100)
 }`,
  },
  "duplicate-name": {
    title: "one name is declared twice",
    text:
      "Two items, fields, parameters or handlers of one scope share a name. Events, errors and handlers each have a " +
      "namespace of their own. For an overload in the ABI, give the second handler another name and `#[abi(name = " +
      '"…")]`.',
    example: `
 pub const FEE: u256 = 3
-pub const FEE: u256 = 5
+pub const LATE_FEE: u256 = 5`,
  },
  "private-item": {
    title: "the item is private",
    text:
      "An item belongs to its file unless it is `pub`. An actor may call only the `pub fn`s of a part that it " +
      "includes.",
    example: `
 use fees::FEE

 pub const TWICE: u256 = 2 * FEE

 // file: fees.cb
-const FEE: u256 = 3
+pub const FEE: u256 = 3`,
  },
  "type-mismatch": {
    title: "the value is not of the type that is needed",
    text:
      "An integer widens by itself only where no value can be lost; otherwise use `as`, which reverts if the value " +
      "does not fit. A brand never mixes with its base or with another brand, and a type argument must meet its " +
      "bound.",
    example: `
 pub type UserId = distinct u64

 pub fn user(number: u64) -> UserId {
-    number
+    UserId(number)
 }`,
  },
  "opaque-type": {
    title: "only its own file may do this to an opaque type",
    text:
      "Anyone may read the fields of an opaque, linear or affine type. Only the file that declares it may build it, " +
      "take it apart or change its fields, so a value of it shows that this file's checks have run.",
    example: `
 use even::{self, Even}

 pub fn four() -> Even {
-    Even { value: 4 }
+    even::twice(2)
 }

 // file: even.cb
 pub opaque type Even { value: u256 }

 pub fn twice(half: u256) -> Even {
     Even { value: 2 * half }
 }`,
  },
  "not-mutable": {
    title: "this may not be changed",
    text:
      "A `let` or a parameter is immutable without `mut`, and a loan without `borrow mut`. An immutable is set " +
      "once, by its initializer or in `init`, and only a part's own code writes the part's state.",
    example: `
 pub fn with_fee(amount: u256) -> u256 {
-    let total = amount;
+    let mut total = amount;
     total += 3;
     total
 }`,
  },
  "non-exhaustive-match": {
    title: "a case is missing",
    text:
      "A `match` must cover every value, and the pattern of a `let` must never fail. An arm with a guard covers " +
      "nothing. The message shows one value that is left out.",
    example: `
 pub fn fee(discount: Option<u256>) -> u256 {
     match discount {
         Some(amount) => 100 - amount,
+        None => 100,
     }
 }`,
  },
  "unused-result": {
    title: "a possible failure is ignored",
    text:
      "A `Result`, or a `bool` that another contract replies, says whether something worked. Look at it, or write " +
      "`let _ = …` to say that it does not matter.",
    example: `
 interface IToken {
     on Transfer(to: Address, amount: u256) -> bool
 }

 pub fn pay(token: IToken, to: Address) {
-    token.Transfer(to, 1);
+    verify!(token.Transfer(to, 1));
 }`,
  },
  recursion: {
    title: "something is defined in terms of itself",
    text:
      "No function may call itself and no type may hold itself, directly or through others. That gives every frame " +
      "a fixed place and every value a bounded depth. Use a loop, or refer to other values by a key.",
    example: `
 pub fn factorial(n: u256) -> u256 {
-    if n == 0 { 1 } else { n * factorial(n - 1) }
+    let mut product = 1;
+    for i in 0..n {
+        product *= i + 1;
+    }
+    product
 }`,
  },
  "not-constant": {
    title: "this has no value at compile time",
    text:
      "A `const`, the length of an array and the ends of a refinement are computed by the compiler. They can't read " +
      "the chain, and must not revert. A value that is known at deployment is an `immutable`.",
    example: `
 #[contract(evm)]
 actor Sale {
-    pub const START: u256 = block.timestamp
+    pub immutable START: u256 = block.timestamp
 }`,
  },
  "unreachable-pattern": {
    title: "no value reaches this arm",
    text: "The arms of a `match` are tried from the top, and those above this one already take all that it could.",
    example: `
 pub fn fee(items: u8) -> u256 {
     match items {
-        _ => 3,
         0 => 0,
+        _ => 3,
     }
 }`,
  },
  "unreachable-code": {
    title: "this code never runs",
    text: "Every path leaves before this point, by `return`, `reply`, `revert!`, `break` or `continue`.",
    example: `
 pub fn half(amount: u256) -> u256 {
-    return amount / 2;
     verify!(amount % 2 == 0);
     amount / 2
 }`,
  },
  "unused-value": {
    title: "a value is computed and then dropped",
    text:
      "This statement has no effect. Often a comparison was meant as an assignment or a test, or a method that " +
      "gives a new value was taken to change its receiver.",
    example: `
 pub fn half(amount: u256) -> u256 {
-    amount % 2 == 0;
+    verify!(amount % 2 == 0);
     amount / 2
 }`,
  },
  "unused-name": {
    title: "this name is never used",
    text:
      "A variable, an import or a private item that nothing uses is often the trace of a forgotten step. Use it, " +
      "remove it, or start its name with `_`.",
    example: `
 pub fn net(amount: u256) -> u256 {
     let fee = amount / 100;
-    amount
+    amount - fee
 }`,
  },
} satisfies Record<string, Explanation>;
