/**
 * Holds a counterexample against the compiled contract, on a real EVM. The prover has said what each transaction does
 * and what state is left; the counterexample is confirmed only if the bytecode does all of that. No check is removed.
 */
import type { Contract, Hex, Settings } from "../api.ts";
import { buildContracts } from "../codegen.ts";
import { abiEncode, type TypedValue } from "../evaluate/abi-encode.ts";
import { joinBytes, numberToBytes, typedParts } from "../evaluate/values.ts";
import type { Scenario, Transaction } from "../prover/explain/scenario.ts";
import { Chain, type Native, type Receipt } from "../sandbox/chain.ts";
import { selectorOf, signatureOf } from "../tree/abi.ts";
import type { Actor, EntryPoint, Program } from "../tree/declarations.ts";
import { unrefined } from "../tree/type-structure.ts";
import { withProbes } from "./probes.ts";

const hex = (bytes: Uint8Array): Hex => `0x${Buffer.from(bytes).toString("hex")}`;
const addressOf = (value: bigint): Hex => hex(numberToBytes(value, 20));

/** A tuple is several outputs. */
const encodeReply = (reply: TypedValue): Uint8Array =>
  abiEncode(unrefined(reply[1]).kind === "tuple" ? typedParts(...reply) : [reply]);

function calldataOf({ role, message }: EntryPoint, args: readonly TypedValue[]): Hex {
  if (role === "receive") return "0x";
  if (role === "fallback") return args.length > 0 ? hex(args[0][0] as Uint8Array) : "0xff";
  const selector = BigInt(selectorOf(signatureOf(message.abiName, message.inputs)));
  return hex(joinBytes([numberToBytes(selector, 4), abiEncode(args)]));
}

function build(program: Program, actor: Actor, settings: Settings): Contract | undefined {
  const only = { ...program, actors: [actor] };
  const options = { settings, emit: [], fileIndex: () => 0, kinds: [actor.kind], unlimitedSize: true };
  return buildContracts(only, options).contracts.find((contract) => contract.name === actor.name);
}

export async function replay(program: Program, settings: Settings, scenario: Scenario): Promise<boolean> {
  const { actor, transactions, ending, chainId } = scenario;
  const contract = build(program, actor, settings);
  if (contract === undefined) return false;
  const address = addressOf(scenario.address);

  let answers: Transaction["answers"][number][] = [];
  const other: Native = () => {
    const answer = answers.shift();
    if (!answer?.succeeds) return { reverts: true };
    return { data: answer.isRaw ? (answer.reply[0] as Uint8Array) : encodeReply(answer.reply) };
  };
  const targets = transactions.flatMap((transaction) => transaction.answers.map(({ target }) => addressOf(target)));
  const natives = Object.fromEntries(targets.map((target) => [target, other]));
  const chain = await Chain.create({ evmVersion: settings.evmVersion, chainId, unlimitedCodeSize: true, natives });

  let receipt: Pick<Receipt, "success" | "data" | "halt"> = { success: true, data: "0x" };
  for (const { action, args, sender, value, gift, block, answers: scripted } of transactions) {
    if (!receipt.success) return false;
    Object.assign(chain.block, { ...block, coinbase: addressOf(block.coinbase) });
    await chain.setBalance(address, (await chain.balance(address)) + gift);
    answers = [...scripted];
    const options = { from: addressOf(sender), value };
    if (action === "deploy") {
      // The creation code is run where the contract is to live, since the counterexample has chosen that address.
      await chain.setCode(address, `${contract.bytecode}${hex(abiEncode(args)).slice(2)}`);
      receipt = await chain.call(address, "0x", options);
      await chain.setCode(address, receipt.data);
    } else if (action !== "wait") receipt = await chain.call(address, calldataOf(action, args), options);
  }

  if (ending === undefined || !receipt.success) return ending === undefined && !receipt.success && !receipt.halt;
  if (ending.reply && receipt.data !== hex(encodeReply(ending.reply))) return false;
  if ((await chain.balance(address)) !== ending.balance) return false;
  if (ending.state.length === 0) return true;
  const probed = withProbes(actor, ending.state);
  const reader = build(program, probed, settings);
  if (reader === undefined) return false;
  await chain.setCode(address, reader.deployedBytecode);
  for (const [index, { path, expected }] of ending.state.entries()) {
    const keys = path.flatMap((access) => ("key" in access ? [access.key] : []));
    const { success, data } = await chain.call(address, calldataOf(probed.entryPoints[index], keys));
    if (!success || data !== hex(abiEncode([expected]))) return false;
  }
  return true;
}
