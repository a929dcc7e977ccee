import type { Explanation } from "./explanation.ts";

export const BUILDS = {
  "limit-exceeded": {
    title: "the program is past one of the compiler's limits",
    text:
      "The size of files, nesting, the number of modules and of generic instances, and the work of computing " +
      "constants and preparing proofs all have limits far above real use, so that no input can hang a build. The " +
      "message names the one that was passed.",
    example: `
 fn sum_below(n: u256) -> u256 {
-    let mut total = 0;
-    for i in 0..n {
-        total += i;
-    }
-    total
+    n * (n - 1) / 2
 }

 pub const TOTAL: u256 = sum_below(1e18)`,
  },
  "code-too-large": {
    title: "the contract is too large to deploy",
    text:
      "The chain refuses code of more than 24,576 bytes, and deployment code of more than 49,152. Move some " +
      "handlers or data to another contract, and keep the optimizer on. A contract holds the code of every contract " +
      "that it can `spawn`.",
    example: `
 fn doubled(text: String, times: u256) -> String {
     let mut longer = text;
     for _ in 0..times {
         longer = longer.concat(longer);
     }
     longer
 }

-const BANNER: String = doubled("0123456789", 12)
-
 #[contract(evm)]
 actor Sign {
     on Banner -> String {
-        reply BANNER
+        reply doubled("0123456789", 12)
     }
 }`,
  },
  "invalid-setting": {
    title: "a setting is unknown or malformed",
    text:
      'The settings are `optimize`, `keepChecks` and `print` (true or false), `evmVersion` ("cancun", "prague" or ' +
      '"osaka") and `proofBudget` (a whole number of solver steps). Anything else is refused rather than ignored.',
    example: `
 #[contract(evm)]
 actor Empty {}`,
    settings: { refused: { evmVersion: "london" }, mended: { evmVersion: "cancun" } },
  },
  unsupported: {
    title: "the compiler does not build this",
    text:
      "The compiler was asked for an operation that it lacks, and refuses rather than ignores it. It builds the " +
      "whole language, so there is no example: this arises only if its standard library is from another version.",
  },
  "internal-error": {
    title: "the compiler has a fault",
    text:
      "The compiler has found a fault in itself, and made no bytecode. No program should get this, so there is no " +
      "example: please report it, with the message and the smallest source that shows it.",
  },
} satisfies Record<string, Explanation>;
