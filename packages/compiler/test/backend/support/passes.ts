import { expect } from "chai";
import { calleesFirst, summarize } from "../../../src/ir/analysis/calls.ts";
import { removeDeadCode } from "../../../src/ir/passes/dead-code.ts";
import { parseFunctions } from "../../../src/ir/text/parse.ts";
import { printFunctions } from "../../../src/ir/text/print.ts";
import { verify } from "../../../src/ir/verify.ts";

/** The last function of the text after a pass, without dead code. The order of a phi's operands is not shown. */
export function textAfter(text, pass = () => {}) {
  const functions = parseFunctions(text);
  const fn = functions.at(-1);
  functions.forEach(verify);
  calleesFirst([fn]).forEach(summarize);
  pass(fn);
  removeDeadCode(fn);
  verify(fn);
  return printFunctions([fn]).replaceAll(/(?<=phi ).*/g, (operands) => operands.split(", ").sort().join(", "));
}

/** `turns` makes a test of the function before and after the pass, and `keeps` one that the pass leaves it alone. */
export function testsOf(pass) {
  const turns = (title, before, after) => it(title, () => expect(textAfter(before, pass)).to.equal(textAfter(after)));
  return { turns, keeps: (title, text) => turns(title, text, text) };
}

/** A function of `%a`, `%b` and `%c` that starts with the block `start`. */
export const f = (body) => `fn f(%a, %b, %c) { start: | ${body} }`;
