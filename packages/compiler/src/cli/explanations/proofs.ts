import type { Explanation } from "./explanation.ts";

export const PROOFS = {
  "refinement-violated": {
    title: "the value may break its refinement",
    text:
      "Inside a program, a value gets a refined type only by proof, from what is known at that point. Test it first " +
      "with `if` or `verify!`, or convert with `as`, which checks at run time, or with `try_from`.",
    example: `
 pub type Percent = u8{range: 0..100}

 pub fn percent(number: u8) -> Percent {
+    verify!(number <= 100);
     number
 }`,
  },
  "proof-failed": {
    title: "the claim can be false",
    text:
      "The prover has found values that break the claim, and the message shows them. Either the code is wrong, or " +
      "the claim is, or it rests on a fact that is not stated: a `#[pre]`, or an invariant of the actor or of a " +
      "loop.",
    example: `
 #[post(result >= a && result >= b)]
 pub fn larger(a: u256, b: u256) -> u256 {
-    if a < b { a } else { b }
+    if a > b { a } else { b }
 }`,
  },
  "proof-undecided": {
    title: "the solver could not settle the claim",
    text:
      "The claim was neither proved nor refuted within the solver's budget, so the build stops. Products of " +
      "variables and quantifiers are the usual cause. Lead the solver there with smaller `assert!`s, raise " +
      "`proofBudget`, or add `runtime` to check the claim at run time instead.",
    example: `
 #[pre(x > 0 && y > 0 && z > 0)]
-#[post(result != x * x * x + y * y * y)]
+#[post(result != x * x * x + y * y * y, runtime)]
 pub fn cube(x: u256, y: u256, z: u256) -> u256 {
     z * z * z
 }`,
    settings: { refused: { proofBudget: 10_000 } },
  },
  "ghost-leak": {
    title: "ghost and real code are mixed",
    text:
      "Ghosts exist for proofs only, and leave no byte in the contract. So real code can't read one, and ghost code " +
      "can't change or move real things, revert, loop or leave its block.",
    example: `
 #[contract(evm)]
 actor Door {
     ghost state knocks: Int

     on Knock {
-        knocks += 1;
+        ghost {
+            knocks += 1;
+        }
     }
 }`,
  },
  "invalid-claim": {
    title: "a claim can't say this",
    text:
      "A claim only looks: it changes nothing, and calls only functions without effects. An actor's invariant " +
      "without `old` must hold between messages, so it can't mention `msg`. `old` has no meaning in a claim about " +
      "the moment of entry, and a claim that is proved takes no reason for failing.",
    example: `
 #[contract(evm)]
-#[invariant(count == 0 || msg.sender != Address::zero())]
+#[invariant(count >= old(count))]
 actor Counter {
     pub state count: u256

     on Increment {
         count += 1;
     }
 }`,
  },
  "never-succeeds": {
    title: "the handler always reverts",
    text:
      "A claim speaks of runs that do not revert. This handler has none, so its claims hold without meaning " +
      "anything. Look for conditions that contradict each other.",
    example: `
 #[contract(evm)]
 actor Dial {
     pub state level: u256

     #[post(level == wanted)]
     on Set(wanted: u256) {
-        verify!(wanted < 1 && wanted > 10);
+        verify!(wanted > 1 && wanted < 10);
         level = wanted;
     }
 }`,
  },
} satisfies Record<string, Explanation>;
