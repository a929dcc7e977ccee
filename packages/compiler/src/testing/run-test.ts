/** Runs one test: once, or for a property on many inputs, each from the same empty chain. */
import { bytesToHex } from "@ethereumjs/util";
import type { Hex } from "../api.ts";
import { abiEncode } from "../evaluate/abi-encode.ts";
import { joinBytes, numberToBytes, type Value } from "../evaluate/values.ts";
import { selectorOf, signatureOf } from "../tree/abi.ts";
import type { Actor } from "../tree/declarations.ts";
import { boundsOf, U256 } from "../tree/types.ts";
import { addressText, RUNNER } from "./addresses.ts";
import { Catalogue } from "./catalogue.ts";
import type { Failure } from "./expectations.ts";
import { renderFailure } from "./failure.ts";
import type { TestOptions, TestResult } from "./results.ts";
import { type Outcome, Session, type Stage } from "./session.ts";

type Options = Required<Pick<TestOptions, "seed" | "runs" | "displayPath">> & Pick<TestOptions, "command">;
type Verdict = Pick<TestResult, "runs" | "failure" | "output">;
type Run = (args: readonly Value[], traced?: boolean) => Promise<Outcome>;

export async function runTest(
  actor: Actor,
  built: Omit<Stage, "address" | "catalogue">,
  options: Options,
): Promise<Verdict> {
  const { chain, test } = built;
  const [{ message, handler }] = actor.entryPoints;
  const { address, success, halt } = await chain.deploy(test.bytecode, { gasLimit: 1n << 40n });
  if (!success) throw new Error(`the test ${actor.name} can't be deployed: ${halt ?? "it reverts"}`);
  // The sender pays for the test's messages, but the EVM looks at the test's own balance first.
  await chain.setBalance(address, boundsOf(U256).high);
  await chain.setCode(addressText(RUNNER), "0x00");
  const stage = { ...built, address, catalogue: new Catalogue(actor) };
  const start = chain.snapshot();
  const selector = numberToBytes(BigInt(selectorOf(signatureOf(message.abiName, message.inputs))), 4);
  const calldata = (args: readonly Value[]): Hex =>
    bytesToHex(joinBytes([selector, abiEncode(args.map((arg, index) => [arg, message.inputs[index].type]))]));
  const run: Run = (args, traced = false) => {
    chain.restore(start);
    return new Session(stage, traced).run(calldata(args));
  };
  const render = (failure: Failure, notes: readonly string[] = []): string =>
    renderFailure(failure, actor.nameSpan, notes, options.displayPath);
  const explain = async (args: readonly Value[], lastNote: readonly string[]): Promise<Verdict> => {
    const { failure, output } = await run(args, true);
    if (failure === undefined) throw new Error(`the test ${actor.name} failed, and then passed on the same input`);
    const inputs = handler.parameters.map(
      ({ name, type }, index) => `  with ${name} = ${stage.catalogue.showValue(args[index], type)}`,
    );
    return { failure: render(failure, [...inputs, ...lastNote]), output };
  };

  if (message.inputs.length === 0) {
    const { failure, discarded, output } = await run([]);
    if (discarded)
      return { failure: render({ message: "`assume` is false, and the test has no other input", frames: [] }) };
    return failure ? explain([], []) : { output };
  }
  // fast-check can't be loaded without the iterator helpers.
  if (!("Iterator" in globalThis))
    return { failure: render({ message: "a property needs Node 22 or later", frames: [] }) };
  const { checkProperty } = await import("./property.ts");
  const types = handler.parameters.map(({ type }) => type);
  const { runs, output, counterexample, complaint } = await checkProperty(types, run, options);
  const replay = [`  replay with ${options.command === undefined ? "" : `${options.command} `}--seed ${options.seed}`];
  if (counterexample) return { runs, ...(await explain(counterexample, replay)) };
  return complaint === undefined
    ? { runs, output }
    : { runs, failure: render({ message: complaint, frames: [] }, replay) };
}
