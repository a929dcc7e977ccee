/** Runs the `//@` directives of one program on a fresh chain. docs/testing-the-compiler.md lists them. */
import { expect } from "chai";
import { AbiCoder, concat, ErrorFragment, Fragment, Interface, keccak256 } from "ethers";
import type { Contract, Settings } from "../../../src/api.ts";
import { Chain } from "../../../src/sandbox/chain.ts";
import { describeFailure } from "../../support/contracts.ts";
import { type Directive, MAIN_FILE } from "./cases.ts";
import { encodeAs, evaluateText, matchOutsideText, NAMES } from "./expressions.ts";

const INVOCATION = String.raw`(?<name>\w+|"[^"]*")\((?<args>.*?)\)`;
const OUTCOME = String.raw`(?: with (?<options>\{.*?\}))?(?: -> (?<reply>.*)| (?<reverts>reverts)(?: (?<failure>.*))?)?$`;
const TARGET = String.raw`(?:(?<target>\w+)\.)?`;

/** Errors that every program may raise, whether or not its ABI lists them. */
const COMMON_ERRORS = [
  "Error(string)",
  "Panic(uint256)",
  "InvalidValue()",
  "MissingEntry()",
  "EntryExists()",
  "Reentrancy()",
];

class Run {
  names = { ...NAMES, creationCode: {} };
  /** By address. */
  abis = new Map<string, Interface>();
  latest: string | undefined;
  /** Those of the last transaction that no `emits` has claimed yet. */
  logs = [];
  chain: Chain;
  contracts: readonly Contract[];
  everything: Interface;

  constructor(chain: Chain, contracts: readonly Contract[]) {
    this.chain = chain;
    this.contracts = contracts;
    for (const { name, bytecode } of contracts) this.names.creationCode[name] = bytecode;
    const declared = contracts.flatMap(({ abi }) => abi.filter(({ type }) => type === "event" || type === "error"));
    this.everything = new Interface([...declared, ...COMMON_ERRORS.map((error) => ErrorFragment.from(error))]);
  }

  value = (text) => evaluateText(text, this.names);
  values = (text) => this.value(`[${text}]`);

  register(name, alias, address) {
    this.abis.set(address, new Interface(this.contract(name).abi));
    this.latest = this.names[alias ?? name] = address;
  }

  contract(name) {
    const contract = this.contracts.find((candidate) => candidate.name === name);
    if (contract === undefined) throw new Error(`no contract is called ${name}`);
    return contract;
  }

  addressOf = (target) => (target ? this.value(target) : this.latest);

  async deploy({ name, args, alias, options, ...outcome }) {
    const { abi, bytecode } = this.contract(name);
    const transaction = options ? this.value(options) : {};
    const data = transaction.data ?? encodeAs(new Interface(abi).deploy.inputs, this.values(args));
    const deployment = await this.chain.deploy(concat([bytecode, data]), transaction);
    this.expectOutcome(deployment, outcome);
    if (deployment.success) this.register(name, alias, deployment.address);
  }

  async call({ target, name, args, options, reply, ...outcome }) {
    const address = this.addressOf(target);
    const fn = name === "raw" ? undefined : this.abis.get(address).getFunction(name.replaceAll('"', ""));
    if (fn === null) throw new Error(`the ABI has no function ${name}`);
    const data = fn ? concat([fn.selector, encodeAs(fn.inputs, this.values(args))]) : concat(this.values(args));
    const isStatic = fn?.constant && !options;
    const receipt = await this.chain.call(address, data, options ? this.value(options) : { isStatic });
    this.expectOutcome(receipt, outcome);
    if (reply === undefined && (!receipt.success || fn?.outputs.length > 0)) return;
    const expected = fn ? encodeAs(fn.outputs, this.values(reply ?? "")) : concat(this.values(reply ?? ""));
    if (receipt.data !== expected) throw new Error(`it replies ${show(fn?.outputs, receipt.data)}`);
  }

  expectOutcome(receipt, { reverts, failure }) {
    this.logs = [...receipt.logs];
    const expected = reverts && this.revertData(failure);
    if (receipt.success && reverts) throw new Error(`it succeeds, with ${receipt.data.slice(0, 400)}`);
    if (!receipt.success && (receipt.halt || receipt.data !== expected)) {
      throw new Error(`it fails with ${describeFailure(this.everything, receipt)}`);
    }
  }

  revertData(failure) {
    if (failure === undefined) return "0x";
    const custom = matchOutsideText(/^(?<name>[A-Z]\w*)\((?<args>.*)\)$/, failure);
    const value = custom ? undefined : this.value(failure);
    if (value?.startsWith("0x")) return value;
    const error = this.everything.getError(custom?.name ?? "Error");
    if (error === null) throw new Error(`the ABI has no error ${custom.name}`);
    return concat([error.selector, encodeAs(error.inputs, custom ? this.values(custom.args) : [value])]);
  }

  /** The hash that stands for an indexed struct or list is given as it is. */
  emits({ target, name, args }) {
    const event = this.everything.getEvent(name);
    if (event === null) throw new Error(`the ABI has no event ${name}`);
    const values = this.values(args);
    const fields = event.inputs.map((type, index) => ({ type, value: values[index] }));
    const plain = fields.filter(({ type }) => !type.indexed);
    const topicOf = ({ type, value }) => {
      if (type.isArray() || type.isTuple()) return value;
      return type.type === "string" || type.type === "bytes"
        ? keccak256(NAMES.concat(value))
        : encodeAs([type], [value]);
    };
    const log = this.logs.shift();
    expect(log).to.deep.equal({
      address: target ? this.value(target) : log?.address,
      topics: [event.topicHash, ...fields.filter(({ type }) => type.indexed).map(topicOf)],
      data: encodeAs(
        plain.map(({ type }) => type),
        plain.map(({ value }) => value),
      ),
    });
  }

  expectStorage({ target, slots }) {
    const expected = Object.entries(this.value(slots)).map(([slot, value]) => [BigInt(slot), BigInt(value)]);
    const inHex = (entries) => [...entries].map((entry) => entry.map((word) => word.toString(16)).join(": ")).sort();
    expect(inHex(this.chain.storage(this.addressOf(target)))).to.deep.equal(inHex(expected));
  }

  expectAbi({ name, entries }) {
    const spelled = (entry) => Fragment.from(entry).format("full");
    expect(this.contract(name).abi.map(spelled)).to.include.members(this.values(entries).map(spelled));
  }
}

function show(types, data) {
  try {
    const values = AbiCoder.defaultAbiCoder().decode(types, data).toArray(true);
    return `${JSON.stringify(values, (_, item) => (typeof item === "bigint" ? `${item}` : item))}\n${data}`;
  } catch {
    return data;
  }
}

/** `needsContract` ones first deploy the main file's last contract, if nothing has been deployed. */
const COMMANDS = [
  { form: `^emits ${TARGET}${INVOCATION}$`, claimsLog: true, act: (run, parts) => run.emits(parts) },
  { form: `^deploy ${INVOCATION}(?: as (?<alias>\\w+))?${OUTCOME}`, act: (run, parts) => run.deploy(parts) },
  {
    form: `^attach ${INVOCATION}(?: as (?<alias>\\w+))?$`,
    act: (run, { name, args, alias }) => run.register(name, alias, run.value(args)),
  },
  { form: "^let (?<name>\\w+) = (?<value>.*)", act: (run, { name, value }) => (run.names[name] = run.value(value)) },
  { form: "^block (?<values>.*)", act: (run, { values }) => Object.assign(run.chain.block, run.value(values)) },
  {
    form: "^code (?<at>\\w+) = (?<code>.*)",
    act: (run, { at, code }) => run.chain.setCode(run.value(at), run.value(code)),
  },
  {
    form: "^balance (?<at>\\w+) = (?<wei>.*)",
    act: (run, { at, wei }) => run.chain.setBalance(run.value(at), run.value(wei)),
  },
  {
    form: "^balance (?<at>\\w+) -> (?<wei>.*)",
    act: async (run, { at, wei }) => expect(await run.chain.balance(run.value(at))).to.equal(run.value(wei)),
  },
  { form: "^abi (?<name>\\w+) has (?<entries>.*)", act: (run, parts) => run.expectAbi(parts) },
  {
    form: "^artifact (?<name>\\w+)(?<path>\\S+) -> (?<json>.*)",
    act: (run, { name, path, json }) =>
      expect(run.contract(name)).to.have.deep.nested.property(path.slice(1), JSON.parse(json)),
  },
  { form: `^${TARGET}storage (?<slots>\\{.*)`, needsContract: true, act: (run, parts) => run.expectStorage(parts) },
  { form: `^${TARGET}${INVOCATION}${OUTCOME}`, needsContract: true, act: (run, parts) => run.call(parts) },
];

export async function runScript(directives: readonly Directive[], contracts: Contract[], settings: Partial<Settings>) {
  const run = new Run(await Chain.create({ evmVersion: settings.evmVersion }), contracts);
  const expectNoLogsLeft = () => expect(run.logs, "logs that no `emits` expects").to.deep.equal([]);
  for (const { line, text } of directives) {
    try {
      const command = COMMANDS.find(({ form }) => matchOutsideText(new RegExp(form), text));
      if (command === undefined) throw new Error("this is no directive");
      if (!command.claimsLog) expectNoLogsLeft();
      if (command.needsContract && run.latest === undefined) {
        await run.deploy({ name: contracts.findLast(({ file }) => file === MAIN_FILE)?.name, args: "" });
      }
      await command.act(run, matchOutsideText(new RegExp(command.form), text));
    } catch (error) {
      const optimizer = settings.optimize ? "on" : "off";
      throw Object.assign(error, { message: `line ${line}, optimizer ${optimizer}: ${text}\n${error.message}` });
    }
  }
  expectNoLogsLeft();
}
