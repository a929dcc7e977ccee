/**
 * One run of one test. The test is a contract, and every message of the run passes through `#route`. Those for the
 * runner and the console are answered here. The test's other messages are sent on in the name of the current sender, and
 * judged against what the test expects.
 */
import {
  type EVM,
  EVMError,
  type EVMResult,
  type EVMRunCallOpts,
  type InterpreterStep,
  type Message,
} from "@ethereumjs/evm";
import { Account, bytesToHex, createAddressFromBigInt } from "@ethereumjs/util";
import type { Contract, Hex } from "../api.ts";
import type { SourceFile } from "../diagnostics/span.ts";
import { abiEncode } from "../evaluate/abi-encode.ts";
import { bytesToNumber, numberToBytes, type Value } from "../evaluate/values.ts";
import { STRING } from "../tree/types.ts";
import { type Chain, FIRST_BLOCK } from "../sandbox/chain.ts";
import { accountAddress, signAs } from "./accounts.ts";
import { addressText, CONSOLE, RUNNER } from "./addresses.ts";
import { type Catalogue, decodeFields } from "./catalogue.ts";
import type { Coverage } from "./coverage.ts";
import { Expectations, type Failure } from "./expectations.ts";
import { type Frame, type KnownCode, Tracer } from "./tracer.ts";

const FIRST_SENDER = new TextEncoder().encode("deployer");
const FIRST_SENDERS_WEI = 10n ** 27n;
/** An excused call replies this many zero bytes, which read as the zero of nearly any type. */
const EXCUSED_REPLY_SIZE = 8192;
/** A call that runs out of more than this was not starved on purpose, by `with_gas`. */
const NEARLY_ALL_GAS = 16_000_000n;

/** A test that is deployed and ready to run. */
export interface Stage {
  readonly chain: Chain;
  readonly address: Hex;
  readonly test: Contract;
  /** Those that it may spawn. */
  readonly contracts: readonly Contract[];
  readonly files: readonly SourceFile[];
  readonly catalogue: Catalogue;
  readonly coverage?: Coverage;
}

export interface Outcome {
  readonly failure?: Failure;
  /** `assume` turned the input down. */
  readonly discarded: boolean;
  readonly output: readonly string[];
}

type Send = (options: EVMRunCallOpts) => Promise<EVMResult>;

const replying = (returnValue: Uint8Array): EVMResult => ({ execResult: { returnValue, executionGasUsed: 0n } });

function refusal(): EVMResult {
  const exceptionError = new EVMError(EVMError.errorMessages.REVERT);
  return { execResult: { returnValue: new Uint8Array(), executionGasUsed: 0n, exceptionError } };
}

export class Session {
  readonly #stage: Stage;
  readonly #evm: EVM;
  readonly #tracer?: Tracer;
  readonly #expectations: Expectations;
  readonly #spawned = new Map<bigint, Contract>();
  readonly #output: string[] = [];
  #sender = 0n;
  #failure?: Failure;
  #discarded = false;
  /** Where the latest message with data went, if nothing was there to answer it. */
  #codelessTarget?: bigint;

  constructor(stage: Stage, traced: boolean) {
    this.#stage = stage;
    this.#evm = stage.chain.evm;
    this.#tracer = traced ? new Tracer(stage.files) : undefined;
    this.#expectations = new Expectations(stage.catalogue);
  }

  async run(calldata: Hex): Promise<Outcome> {
    const { chain, address, catalogue } = this.#stage;
    const evm = this.#evm;
    Object.assign(chain.block, FIRST_BLOCK);
    catalogue.labels.clear();
    this.#sender = this.#account(FIRST_SENDER);
    await chain.setBalance(addressText(this.#sender), FIRST_SENDERS_WEI);
    const send: Send = evm.runCall.bind(evm);
    evm.runCall = (options) => this.#route(options, send);
    try {
      const tracer = this.#tracer;
      const receipt = await chain.call(address, calldata, { onStep: tracer && (({ pc }) => tracer.step(pc)) });
      if (receipt.success) this.#failure ??= this.#expectations.unmet();
      else if (!this.#discarded) this.#fail(receipt.halt ?? this.#explain(Buffer.from(receipt.data.slice(2), "hex")));
      return { failure: this.#failure, discarded: this.#discarded, output: this.#output };
    } finally {
      Reflect.deleteProperty(evm, "runCall");
      evm.events.off("step", this.#captureLog);
    }
  }

  #explain(revertData: Uint8Array): string {
    const { catalogue } = this.#stage;
    const decoded = catalogue.errorOf(revertData);
    if (decoded?.error.testOnly) {
      const [left, right, ...reason] = decoded.args;
      return `${["assert_eq! failed", ...reason].join(": ")}\n   left: ${left}\n  right: ${right}`;
    }
    const reverted = `reverted with ${catalogue.showRevert(revertData)}`;
    if (revertData.length > 0 || this.#codelessTarget === undefined) return reverted;
    return `${reverted}; the last call was to ${catalogue.showAddress(this.#codelessTarget)}, which has no code`;
  }

  async #route(options: EVMRunCallOpts, send: Send): Promise<EVMResult> {
    const { message } = options;
    if (message === undefined) {
      const { test } = this.#stage;
      return this.#follow({ contract: test, origins: test.deployedOrigins, isTest: true }, () => send(options));
    }
    const to = message.to && bytesToNumber(message.to.bytes);
    if (to === CONSOLE) return this.#print(message.data);
    if (message.to && this.#evm.getPrecompile(message.to)) return send(options);
    if (message.depth > 1) return this.#deliver(message, send);
    // A `try` can swallow one refusal, so the test is refused all that it asks from then on.
    if (this.#failure || this.#discarded) return refusal();
    return to === RUNNER ? this.#obey(message.data) : this.#sendForTest(message, send);
  }

  async #sendForTest(message: Message, send: Send): Promise<EVMResult> {
    const { catalogue } = this.#stage;
    message.caller = createAddressFromBigInt(this.#sender);
    const account = (await this.#evm.stateManager.getAccount(message.caller)) ?? new Account();
    if (account.balance < message.value) {
      const who = catalogue.showAddress(this.#sender);
      return this.#fail(
        `${who} has ${account.balance} wei and can't send ${message.value}: give it more with \`deal\``,
      );
    }
    if (message.to === undefined) {
      account.nonce++;
      await this.#evm.journal.putAccount(message.caller, account);
    }
    const { to, data, isStatic } = message;
    const result = await this.#deliver(message, send);
    const { exceptionError, returnValue, logs = [] } = result.execResult;
    const halt = exceptionError?.error === EVMError.errorMessages.REVERT ? undefined : exceptionError?.error;
    const revertData = exceptionError && returnValue;
    const outcome = { isStatic, revertData, halt, logs: logs.map(([, topics, data]) => ({ topics, data })) };
    const verdict = this.#expectations.judge(outcome, () => {
      const name = to ? catalogue.messageOf(data)?.name : "spawn";
      return name === undefined ? "the call" : `\`${name}\``;
    });
    if (typeof verdict === "object") return this.#fail(verdict.message);
    if (verdict === "excused") {
      this.#tracer?.forgetCall();
      return { ...replying(new Uint8Array(EXCUSED_REPLY_SIZE)), createdAddress: createAddressFromBigInt(RUNNER) };
    }
    if (halt === EVMError.errorMessages.OUT_OF_GAS && message.gasLimit > NEARLY_ALL_GAS) return this.#fail(halt);
    // Each call has a block's gas to itself, as a transaction would.
    return { ...result, execResult: { ...result.execResult, executionGasUsed: 0n } };
  }

  async #deliver(message: Message, send: Send): Promise<EVMResult> {
    const { contracts, catalogue } = this.#stage;
    if (message.to) {
      const target = bytesToNumber(message.to.bytes);
      const contract = this.#spawned.get(target);
      this.#codelessTarget = contract === undefined && message.data.length > 0 ? target : undefined;
      return this.#follow(contract && { contract, origins: contract.deployedOrigins }, () => send({ message }));
    }
    const creation = bytesToHex(message.data);
    const contract = contracts.find(({ bytecode }) => creation.startsWith(bytecode));
    const result = await this.#follow(contract && { contract, origins: contract.origins }, () => send({ message }));
    if (contract && result.createdAddress && !result.execResult.exceptionError) {
      const address = bytesToNumber(result.createdAddress.bytes);
      this.#spawned.set(address, contract);
      catalogue.labels.set(address, `${contract.name}(${addressText(address)})`);
    }
    return result;
  }

  async #follow(code: KnownCode | undefined, run: () => Promise<EVMResult>): Promise<EVMResult> {
    this.#tracer?.enter(code);
    const result = await run();
    this.#tracer?.leave(result.execResult.exceptionError && result.execResult.returnValue);
    return result;
  }

  #print(calldata: Uint8Array): EVMResult {
    const [bytes] = decodeFields(calldata.subarray(4), [{ name: "", type: STRING }]) ?? [calldata];
    const text = new TextDecoder().decode(bytes as Uint8Array);
    const probe = this.#stage.coverage?.probeOf(text);
    if (probe === undefined) this.#output.push(text);
    else if (this.#tracer === undefined) probe.hits++;
    return replying(new Uint8Array());
  }

  /** Answers a message of std/test.cb's `Runner`, or one of the clock's. */
  async #obey(calldata: Uint8Array): Promise<EVMResult> {
    const { chain, catalogue } = this.#stage;
    const message = catalogue.messageOf(calldata);
    const args = message && decodeFields(calldata.subarray(4), message.inputs);
    if (args === undefined || message === undefined)
      return this.#fail("the test runner's address was sent a strange message");
    const answer = (value: Value): EVMResult => replying(abiEncode([[value, message.returns]]));
    const [first, second] = args;
    switch (message.name) {
      case "Account":
        return answer(this.#account(first as Uint8Array));
      case "Sign":
        return answer(signAs(first as Uint8Array, numberToBytes(second as bigint)));
      case "Sender":
        return answer(this.#sender);
      case "timestamp":
      case "number":
        return answer(chain.block[message.name]);
      case "SetSender":
        this.#sender = first as bigint;
        break;
      case "Deal":
        await chain.setBalance(addressText(first as bigint), second as bigint);
        break;
      case "Warp":
        chain.block.timestamp = first as bigint;
        break;
      case "Roll":
        chain.block.number = first as bigint;
        break;
      case "Discard":
        this.#discarded = true;
        return refusal();
      case "ExpectRevert":
      case "ExpectRevertData":
        this.#failure ??= this.#expectations.expectRevert(first as Uint8Array | undefined, this.#frames());
        break;
      case "ExpectNextLog":
        this.#evm.events.on("step", this.#captureLog);
        break;
      default:
        return this.#fail(`the test runner does not know the message \`${message.name}\``);
    }
    return replying(new Uint8Array());
  }

  readonly #captureLog = ({ depth, opcode, stack, memory }: InterpreterStep): void => {
    if (depth > 0 || !opcode.name.startsWith("LOG")) return;
    const [offset, size, ...rest] = stack.toReversed();
    const data = new Uint8Array(Number(size));
    data.set(memory.subarray(Number(offset), Number(offset + size)));
    const topics = rest.slice(0, Number(opcode.name.slice("LOG".length))).map((topic) => numberToBytes(topic));
    this.#expectations.expectLog({ topics, data }, this.#frames());
    this.#evm.events.off("step", this.#captureLog);
  };

  #account(name: Uint8Array): bigint {
    const address = accountAddress(name);
    this.#stage.catalogue.labels.set(address, new TextDecoder().decode(name));
    return address;
  }

  #frames(): readonly Frame[] {
    return this.#tracer?.frames() ?? [];
  }

  /** Only the first failure counts. */
  #fail(message: string): EVMResult {
    this.#failure ??= { message, frames: this.#frames() };
    return refusal();
  }
}
