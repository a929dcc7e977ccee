/**
 * A small chain in this process, on @ethereumjs/evm. Each call is a transaction of its own, with cold storage and
 * empty transient storage. Gas is counted but not paid for. Loading this file is slow, so import it on demand.
 */
import { Common, Mainnet } from "@ethereumjs/common";
import {
  createEVM,
  type EVM,
  EVMError,
  type EVMResult,
  type EVMRunCallOpts,
  type InterpreterStep,
} from "@ethereumjs/evm";
import {
  bigIntToBytes,
  bytesToBigInt,
  bytesToHex,
  createAddressFromString,
  generateAddress,
  hexToBytes,
} from "@ethereumjs/util";
import type { EvmVersion, Hex } from "../api.ts";
import { numberToBytes } from "../evaluate/values.ts";
import { ChainState, type Snapshot } from "./state.ts";

export interface BlockValues {
  number: bigint;
  timestamp: bigint;
  baseFee: bigint;
  coinbase: Hex;
  prevrandao: bigint;
}

/** Answers a call in place of code, even a static one. What it changes outside the chain is not rolled back. */
export type Native = (data: Uint8Array) => NativeReply | Promise<NativeReply>;

export interface NativeReply {
  readonly data?: Uint8Array;
  readonly reverts?: boolean;
}

export interface ChainOptions {
  readonly evmVersion?: EvmVersion;
  readonly chainId?: bigint;
  /** Lifts the limits of EIP-170 and EIP-3860. */
  readonly unlimitedCodeSize?: boolean;
  /** By address. Each gets a byte of code too, so that it passes for a contract. */
  readonly natives?: Readonly<Record<Hex, Native>>;
}

export interface Transaction {
  readonly from?: Hex;
  /** A sender that has less is given what it lacks. */
  readonly value?: bigint;
  readonly gasLimit?: bigint;
  readonly isStatic?: boolean;
  /** Runs before each instruction, at every depth. It makes the transaction several times slower. */
  readonly onStep?: (step: InterpreterStep) => void;
}

/** Addresses and data are in lower case. */
export interface Log {
  readonly address: Hex;
  readonly topics: readonly Hex[];
  readonly data: Hex;
}

export interface Receipt {
  readonly success: boolean;
  /** The reply, the revert data, or the deployed code. */
  readonly data: Hex;
  /** Why it failed, if not by `REVERT`: "out of gas", "invalid JUMP", "stack underflow" and so on. */
  readonly halt?: string;
  readonly logs: readonly Log[];
  /** Execution gas, before refunds and without the intrinsic cost. */
  readonly gasUsed: bigint;
}

export interface Deployment extends Receipt {
  /** Where the contract is, or would have been. */
  readonly address: Hex;
}

export const DEFAULT_SENDER: Hex = "0x00000000000000000000000000000000000a11ce";
export const DEFAULT_CHAIN_ID = 31337n;
export const FIRST_BLOCK: Readonly<BlockValues> = {
  number: 1n,
  timestamp: 1_700_000_000n,
  baseFee: 7n,
  coinbase: "0x000000000000000000000000000000000000c01b",
  prevrandao: 0x5eedn,
};
const DEFAULT_GAS_LIMIT = 30_000_000n;

export class Chain {
  /** Change it between transactions, or from a native in the middle of one. */
  readonly block: BlockValues = { ...FIRST_BLOCK };
  /** For what this class does not offer, such as the `beforeMessage` and `afterMessage` events. */
  readonly evm: EVM;
  readonly #state: ChainState;

  private constructor(evm: EVM, state: ChainState) {
    this.evm = evm;
    this.#state = state;
  }

  static async create(options: ChainOptions = {}): Promise<Chain> {
    const common = new Common({ chain: Mainnet, hardfork: options.evmVersion ?? "osaka" });
    // The configuration takes only a `number`, and a chain's id can be any word.
    common.chainId = () => options.chainId ?? DEFAULT_CHAIN_ID;
    const state = new ChainState({ common });
    const natives = Object.entries(options.natives ?? {});
    const evm = await createEVM({
      common,
      stateManager: state,
      allowUnlimitedContractSize: options.unlimitedCodeSize,
      allowUnlimitedInitCodeSize: options.unlimitedCodeSize,
      customPrecompiles: natives.map(([address, native]) => ({
        address: createAddressFromString(address),
        function: async ({ data }) => resultOf(await native(data)),
      })),
    });
    const chain = new Chain(evm, state);
    for (const [address] of natives) await chain.setCode(address as Hex, "0x00");
    return chain;
  }

  /** `code` is the creation code with the constructor's arguments after it. */
  async deploy(code: Hex, transaction: Transaction = {}): Promise<Deployment> {
    const sender = createAddressFromString(transaction.from ?? DEFAULT_SENDER);
    const nonce = (await this.#state.getAccount(sender))?.nonce ?? 0n;
    const address = bytesToHex(generateAddress(sender.bytes, bigIntToBytes(nonce)));
    return { ...(await this.#run(undefined, code, transaction)), address };
  }

  call(to: Hex, data: Hex, transaction: Transaction = {}): Promise<Receipt> {
    return this.#run(to, data, transaction);
  }

  async balance(address: Hex): Promise<bigint> {
    return (await this.#state.getAccount(createAddressFromString(address)))?.balance ?? 0n;
  }

  setBalance(address: Hex, balance: bigint): Promise<void> {
    return this.#state.modifyAccountFields(createAddressFromString(address), { balance });
  }

  async code(address: Hex): Promise<Hex> {
    return bytesToHex(await this.#state.getCode(createAddressFromString(address)));
  }

  setCode(address: Hex, code: Hex): Promise<void> {
    return this.#state.putCode(createAddressFromString(address), hexToBytes(code));
  }

  async slot(address: Hex, slot: bigint): Promise<bigint> {
    return bytesToBigInt(await this.#state.getStorage(createAddressFromString(address), numberToBytes(slot)));
  }

  setSlot(address: Hex, slot: bigint, value: bigint): Promise<void> {
    const bytes = value === 0n ? new Uint8Array() : bigIntToBytes(value);
    return this.#state.putStorage(createAddressFromString(address), numberToBytes(slot), bytes);
  }

  /** Every slot that is not zero, in order. */
  storage(address: Hex): Map<bigint, bigint> {
    return this.#state.slotsOf(createAddressFromString(address));
  }

  /** Between transactions only. The block's values are not part of it. */
  snapshot(): Snapshot {
    return this.#state.snapshot();
  }

  restore(snapshot: Snapshot): void {
    this.#state.restore(snapshot);
  }

  async #run(to: Hex | undefined, data: Hex, transaction: Transaction): Promise<Receipt> {
    const { evm } = this;
    const { from = DEFAULT_SENDER, onStep } = transaction;
    const listener = (step: InterpreterStep): void => onStep?.(step);
    for (const address of [from, to ?? from, this.block.coinbase, ...evm.precompiles.keys()]) {
      evm.journal.addAlwaysWarmAddress(address.toLowerCase());
    }
    if (onStep) evm.events.on("step", listener);
    try {
      return receiptOf(
        await evm.runCall({
          caller: createAddressFromString(from),
          to: to && createAddressFromString(to),
          data: hexToBytes(data),
          value: transaction.value,
          gasLimit: transaction.gasLimit ?? DEFAULT_GAS_LIMIT,
          isStatic: transaction.isStatic,
          skipBalance: true,
          block: liveBlock(this.block),
        }),
      );
    } finally {
      evm.events.off("step", listener);
      await evm.journal.cleanup();
      evm.transientStorage.clear();
      this.#state.originalStorageCache.clear();
    }
  }
}

function liveBlock(values: BlockValues): EVMRunCallOpts["block"] {
  return {
    get header() {
      return {
        number: values.number,
        timestamp: values.timestamp,
        baseFeePerGas: values.baseFee,
        coinbase: createAddressFromString(values.coinbase),
        prevRandao: numberToBytes(values.prevrandao),
        difficulty: 0n,
        gasLimit: DEFAULT_GAS_LIMIT,
        getBlobGasPrice: () => 1n,
      };
    },
  };
}

function resultOf({ data = new Uint8Array(), reverts }: NativeReply): EVMResult["execResult"] {
  const exceptionError = reverts ? new EVMError(EVMError.errorMessages.REVERT) : undefined;
  return { returnValue: data, executionGasUsed: 0n, exceptionError };
}

function receiptOf({ execResult }: EVMResult): Receipt {
  const error = execResult.exceptionError?.error;
  return {
    success: error === undefined,
    data: bytesToHex(execResult.returnValue),
    ...(error !== undefined && error !== EVMError.errorMessages.REVERT && { halt: error }),
    logs: (execResult.logs ?? []).map(([address, topics, data]) => ({
      address: bytesToHex(address),
      topics: topics.map((topic) => bytesToHex(topic)),
      data: bytesToHex(data),
    })),
    gasUsed: execResult.executionGasUsed,
  };
}
