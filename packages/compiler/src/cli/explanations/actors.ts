import type { Explanation } from "./explanation.ts";

export const ACTORS = {
  "shadowed-state": {
    title: "a name hides a state variable",
    text:
      "If a parameter or a local could hide a state variable or an immutable, a write that is meant for the state " +
      "would silently miss it.",
    example: `
 #[contract(evm)]
 actor Shop {
     pub state price: u256

-    on SetPrice(mut price: u256) {
-        price = price;
+    on SetPrice(new_price: u256) {
+        price = new_price;
     }
 }`,
  },
  "uninitialized-state": {
    title: "this state may have no value",
    text:
      "State starts at zero, but opaque, linear and affine types, and refinements that exclude zero, have no such " +
      "value. Those variables, and all immutables, must be set by an initializer or on every path through `init`, " +
      "before they are read.",
    example: `
 #[contract(evm)]
 actor Split {
-    pub state parts: u8{range: 1..100}
+    pub state parts: u8{range: 1..100} = 2
 }`,
  },
  "not-payable": {
    title: "`msg.value` is used where no ether can arrive",
    text:
      "A handler refuses ether unless it is `#[payable]`, so `msg.value` would always be zero in it, and in each " +
      "`fn` that it calls.",
    example: `
 #[contract(evm)]
 actor Jar {
     pub state total: u256

+    #[payable]
     on Tip {
         total += msg.value;
     }
 }`,
  },
  "selector-clash": {
    title: "two entry points have one selector",
    text:
      "A caller picks a handler or a getter by four bytes of the hash of its ABI name and parameter types. Two with " +
      'the same four bytes could not be told apart. `#[abi(name = "…")]` changes an ABI name.',
    example: `
 #[contract(evm)]
 actor Tally {
     pub state total: u256

-    on Total -> u256 {
+    on NextTotal -> u256 {
         reply total + 1
     }
 }`,
  },
  "view-writes": {
    title: "a view has an effect",
    text:
      "`#[view]` promises callers that a handler changes no state, emits no event and sends nothing but other " +
      "views. Without the attribute, `view` and `pure` are inferred.",
    example: `
 #[contract(evm)]
 actor Tickets {
     state last: u256

-    #[view]
     on Next -> u256 {
         last += 1;
         reply last
     }
 }`,
  },
  "not-abi-safe": {
    title: "this type can't cross the ABI",
    text:
      "Anyone can write any calldata, so an opaque, linear or affine value that came in would be forged, and a " +
      "linear or affine one that went out would be lost. Pass plain data, and check it inside.",
    example: `
 opaque type Quote { price: u256 }

 #[contract(evm)]
 actor Desk {
     state quote: Option<Quote>

-    on Offer(offered: Quote) {
-        quote = Some(offered);
+    on Offer(price: u256) {
+        verify!(price > 0);
+        quote = Some(Quote { price });
     }
 }`,
  },
  "interface-mismatch": {
    title: "the actor does not match its interface",
    text:
      "An actor that names an interface must answer each of its messages, with the same types, and keep what " +
      "`#[view]` and `#[payable]` promise.",
    example: `
 interface IPriced {
     #[view]
     on Price -> u256
 }

 #[contract(evm)]
 actor Shop: IPriced {
-    pub state cost: u256
+    pub state price: u256
 }`,
  },
  "attribute-conflict": {
    title: "these attributes can't stand together",
    text:
      "Two attributes contradict each other, or one is repeated. Above all, two guards stop re-entry: " +
      "`#[keeps_state]` waives the one at compile time and `#[reentrant]` the one at run time, and a handler must " +
      "keep one.",
    example: `
 #[contract(evm)]
 actor Payer {
     pub state payments: u256

     #[keeps_state]
-    #[reentrant]
     on Pay(to: Address) {
         send(to, 1);
         payments += 1;
     }
 }`,
  },
  "state-after-call": {
    title: "state is used after control has left the actor",
    text:
      "`send`, `call`, `spawn` and any message that is not a view consume the actor's state, so no path may read or " +
      "write it afterwards. That rules out acting on a balance that a re-entrant call has changed. Finish with the " +
      "state first, or mark the handler `#[keeps_state]` if it needs the call's outcome.",
    example: `
 #[contract(evm)]
 actor Payroll {
     state owed: Map<Address, u256>

     on Collect {
         let wage = owed[msg.sender];
-        send(msg.sender, wage);
         owed[msg.sender] = 0;
+        send(msg.sender, wage);
     }
 }`,
  },
  "not-on-target": {
    title: "this has no meaning on a chain",
    text:
      "A `supervisor` restarts actors that have failed. On the EVM a failed message is undone and the contract " +
      "lives on, so the declaration is checked but builds nothing.",
    example: `
 #[contract(evm)]
 actor Worker {}
-
-supervisor Boss { strategy: OneForOne, children: [Worker] }`,
  },
  "test-only": {
    title: "only a test may use this",
    text:
      "`std::test` can forge the sender, the time and balances, which no deployed contract can. It is for `#[test] " +
      "fn`s and the functions that only they call.",
    example: `
 use std::test

-#[contract(evm)]
-actor Clock {
-    on Skip {
-        test::warp(1000);
-    }
-}
+#[test]
+fn skips_ahead() {
+    test::warp(1000);
+}`,
  },
} satisfies Record<string, Explanation>;
