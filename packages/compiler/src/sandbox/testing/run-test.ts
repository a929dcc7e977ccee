/** Runs one test: once, or for a property on many inputs, each from the same empty chain. */
import { EVMError } from "@ethereumjs/evm";
import { bytesToHex } from "@ethereumjs/util";
import * as fc from "fast-check";
import type { Hex } from "../../api.ts";
import { abiEncode } from "../../evaluate/abi-encode.ts";
import { joinBytes, numberToBytes, type Value } from "../../evaluate/values.ts";
import { selectorOf, signatureOf } from "../../tree/abi.ts";
import type { Actor } from "../../tree/declarations.ts";
import { boundsOf, U256 } from "../../tree/types.ts";
import { addressText, RUNNER } from "./addresses.ts";
import { Catalogue } from "./catalogue.ts";
import type { Failure } from "./expectations.ts";
import { renderFailure } from "./failure.ts";
import { inputsOf, NoInput } from "./inputs.ts";
import type { TestOptions, TestResult } from "./results.ts";
import { type Outcome, Session, type Stage } from "./session.ts";

/** How many inputs `assume` may drop for each one that it keeps. */
const MOST_DISCARDS = 20;

type Options = Required<Pick<TestOptions, "seed" | "runs" | "displayPath">>;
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
  try {
    const types = handler.parameters.map(({ type }) => type);
    const { details, output } = await checkProperty(inputsOf(types), run, options);
    const { failed, counterexample, numRuns: runs, numSkips } = details;
    if (!failed) return { runs, output };
    const replay = [`  replay with --seed ${options.seed}`];
    if (counterexample !== null) return { runs, ...(await explain(counterexample[0], replay)) };
    const message = `\`assume\` dropped ${numSkips} inputs and kept ${runs}: narrow the parameters with refinements`;
    return { runs, failure: render({ message, frames: [] }, replay) };
  } catch (error) {
    if (!(error instanceof NoInput)) throw error;
    return { runs: 0, failure: render({ message: error.message, frames: [] }) };
  }
}

async function checkProperty(
  inputs: fc.Arbitrary<Value[]>,
  run: Run,
  { seed, runs }: Options,
): Promise<{ details: fc.RunDetails<[Value[]]>; output: readonly string[] }> {
  let output: readonly string[] = [];
  let details: fc.RunDetails<[Value[]]> | undefined;
  let ranOutOfGas = false;
  const property = fc.property(inputs, async (args) => {
    // Such a run takes seconds, and shrinking would make hundreds.
    if (ranOutOfGas) return true;
    const outcome = await run(args);
    ranOutOfGas = outcome.failure?.message === EVMError.errorMessages.OUT_OF_GAS;
    fc.pre(!outcome.discarded);
    output = outcome.output;
    return outcome.failure === undefined;
  });
  await fc.assert(property, {
    seed,
    numRuns: runs,
    maxSkipsPerRun: MOST_DISCARDS,
    noDefaultPlugins: true,
    noGlobalPlugins: true,
    plugins: [() => ({ onAllRunsComplete: (all) => void (details = all) })],
  });
  if (details === undefined) throw new Error("fast-check gave no account of its runs");
  return { details, output };
}
