/** One contract on a chain of its own. Every call is a transaction, and every reply is checked. */
import assert from "node:assert/strict";
import { concat, getAddress, id, Interface } from "ethers";
import type { Hex } from "../../../packages/compiler/src/api.ts";
import { Chain, type Log, type Receipt, type Transaction } from "../../../packages/compiler/src/sandbox/chain.ts";
import type { Artifact } from "../sources.ts";

const account = (name: string): Hex => getAddress(id(name).slice(0, 42)) as Hex;
export const [ALICE, BOB, CAROL] = ["alice", "bob", "carol"].map(account);

/** What no compiler can make cheaper. A call counts with all that its callee uses. */
const FLOOR_OPCODES = /^(SLOAD|SSTORE|TLOAD|TSTORE|LOG\d|CALL|STATICCALL|EXTCODESIZE|BALANCE)$/;

export interface Measurement {
  readonly gas: number;
  readonly floor: number;
  readonly logs: readonly Log[];
}

interface Message extends Pick<Transaction, "from" | "value"> {
  /** The outputs, of which there are none unless told. */
  readonly gives?: readonly unknown[];
}

export class Instance {
  readonly address: Hex;
  readonly abi: Interface;
  private readonly session: Session;

  constructor(session: Session, address: Hex, abi: Interface) {
    this.session = session;
    this.address = address;
    this.abi = abi;
  }

  async call(
    name: string,
    args: readonly unknown[],
    message: Message = {},
    onStep?: Transaction["onStep"],
  ): Promise<Receipt> {
    const data = this.abi.encodeFunctionData(name, args) as Hex;
    const { from = ALICE, value, gives = [] } = message;
    const receipt = await this.session.chain.call(this.address, data, { from, value, onStep });
    assert.ok(receipt.success, `${name} failed with ${receipt.halt ?? receipt.data}`);
    assert.equal(receipt.data, this.abi.encodeFunctionResult(name, gives), `${name} gave a wrong reply`);
    return receipt;
  }

  async expect(name: string, args: readonly unknown[], ...gives: unknown[]): Promise<void> {
    await this.call(name, args, { gives });
  }

  async measure(row: string, name: string, args: readonly unknown[], message: Message = {}): Promise<void> {
    let floor = 0n;
    let gasBefore: bigint | undefined;
    const onStep: Transaction["onStep"] = ({ depth, opcode, gasLeft }) => {
      if (depth > 0) return;
      floor += (gasBefore ?? gasLeft) - gasLeft;
      gasBefore = FLOOR_OPCODES.test(opcode.name) ? gasLeft : undefined;
    };
    const { gasUsed, logs } = await this.call(name, args, message, this.session.tracesFloor ? onStep : undefined);
    this.session.rows.set(row, { gas: Number(gasUsed), floor: Number(floor), logs });
  }
}

export class Session {
  readonly chain: Chain;
  readonly tracesFloor: boolean;
  readonly rows = new Map<string, Measurement>();

  constructor(chain: Chain, tracesFloor: boolean) {
    this.chain = chain;
    this.tracesFloor = tracesFloor;
  }

  async deploy({ abi, bytecode }: Artifact, ...args: unknown[]): Promise<Instance> {
    const parsed = new Interface(abi);
    const code = concat([bytecode, parsed.encodeDeploy(args)]) as Hex;
    const { success, address } = await this.chain.deploy(code, { from: ALICE });
    assert.ok(success, "a constructor failed");
    return new Instance(this, address, parsed);
  }
}

export interface Suite {
  readonly contract: string;
  /** From the root of the repository. */
  readonly source: string;
  /** Files of `peers/`. The first is the plain twin. */
  readonly peers: Readonly<Partial<Record<"Solidity" | "Solmate" | "Solady", string>>> & { readonly Solidity: string };
  /** `token` is an ERC-20 with `mint`, the same for every contender. */
  run(session: Session, subject: Artifact, token: Artifact): Promise<void>;
}

export async function runSuite(suite: Suite, subject: Artifact, token: Artifact, tracesFloor: boolean) {
  const session = new Session(await Chain.create(), tracesFloor);
  await suite.run(session, subject, token);
  return session.rows;
}
