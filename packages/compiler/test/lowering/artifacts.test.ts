import { expect } from "chai";
import { AbiCoder } from "ethers";
import solc from "solc";
import { build, deploy } from "../support/contracts.ts";

describe("what an artifact says about its code", () => {
  it("has the NatSpec that solc makes of the same comments", async () => {
    const docs = {
      contract:
        "/// @title A till\n/// @author Ada\n/// @notice Keeps a sum.\n/// @dev Never negative.\n/// @custom:audit none",
      init: "/// Opens it.\n/// @param start The first sum",
      error: "/// Too much was asked.\n/// @param most What there is",
      event: "/// Money left.\n/// @dev Once a call.",
      take: "/// Takes some.\n/// @dev Checked.\n/// @param wanted How much\n/// @return What is left",
    };
    const { Till } = await build(`${docs.contract}\n#[contract(evm)] actor Till {
      state sum: u256
      ${docs.error}\nerror Short(most: u256)
      ${docs.event}\nevent Taken(amount: u256)
      ${docs.init}\ninit(start: u256) { sum = start; }
      ${docs.take}\non Take(wanted: u256) -> u256 { sum -= wanted; reply sum }
      on Plain {}
    }`);
    const content = `${docs.contract}\ncontract Till {
      ${docs.error}\nerror Short(uint256 most);
      ${docs.event}\nevent Taken(uint256 amount);
      ${docs.init}\nconstructor(uint256 start) {}
      ${docs.take}\nfunction take(uint256 wanted) external returns (uint256) {}
      function plain() external {}
    }`;
    const settings = { outputSelection: { "*": { "*": ["userdoc", "devdoc"] } } };
    const input = { language: "Solidity", sources: { "a.sol": { content } }, settings };
    const { userdoc, devdoc } = JSON.parse(solc.compile(JSON.stringify(input))).contracts["a.sol"].Till;
    expect(Till.userdoc).to.deep.equal(userdoc);
    expect(Till.devdoc).to.deep.equal(devdoc);
  });

  it("lists the errors and events that the code can reach, the compiler's own among them, and no others", async () => {
    const { A } = await build(`
      error Used() error Unused() event Told() event Untold()
      fn helper(x: u256) { verify!(x > 0, Used()); }
      #[contract(evm)] actor A {
        state ages: Map<u8, u8{range: 1..9}>
        on F(x: u8{range: 1..9}) { helper(ages[x]); emit Told(); send(msg.sender, 0); }
      }`);
    const named = (type) => A.abi.filter((entry) => entry.type === type).map(({ name }) => name);
    expect(named("error")).to.deep.equal(["InvalidValue", "MissingEntry", "Reentrancy", "Used"]);
    expect(named("event")).to.deep.equal(["Told"]);
  });

  it("names types as solc does, in words that can be identifiers", async () => {
    const { A } = await build(`
      interface IPool { on Ping }
      type Side = Buy | Sell
      type Id = distinct u64
      type Order { side: Side }
      #[contract(evm)] actor A { on F(a: Vec<[Order; 2]>, b: Side, c: IPool, d: Option<u8>, e: Id) {} }`);
    const { inputs } = A.abi.find(({ name }) => name === "f");
    expect(inputs.map(({ type, internalType }) => [type, internalType])).to.deep.equal([
      ["tuple[2][]", "struct Order[2][]"],
      ["uint8", "enum Side"],
      ["address", "contract IPool"],
      ["tuple", "struct Option_u8"],
      ["uint64", "uint64"],
    ]);
  });

  it("reports the layout of sums, sets and maps that record their keys", async () => {
    const { A } = await build(`#[contract(evm)] actor A {
      state maybe: Option<u8>
      state members: Set<Address>
      state ages: Map<String, u8{range: 1..9}>
    }`);
    const { storage, types } = A.storageLayout;
    const listed = (entries) => entries.map((it) => `${it.slot}:${it.offset} ${types[it.type].label} ${it.label}`);
    expect(listed(storage)).to.deep.equal([
      "0:0 struct Option_u8 maybe",
      "1:0 struct Set members",
      "3:0 mapping(string => struct Entry) ages",
    ]);
    const [maybe, members, ages] = storage.map(({ type }) => types[type]);
    expect(listed(maybe.members)).to.deep.equal(["0:0 uint8 tag", "0:1 uint8 some"]);
    expect(listed(members.members)).to.deep.equal([
      "0:0 address[] values",
      "1:0 mapping(address => uint256) positions",
    ]);
    expect(listed(types[ages.value].members)).to.deep.equal(["0:0 bool present", "0:1 uint8 value"]);
  });

  it("names the immutables that follow the code", async () => {
    const { A } = await build(`#[contract(evm)] actor A {
      pub immutable name: String = "Ada"
      pub immutable small: u8 = 7
      pub immutable pair: [u8; 2] = [1, 2]
    }`);
    const { chain, address } = await deploy(A);
    const tail = AbiCoder.defaultAbiCoder().encode(["string", "uint8[2]"], ["Ada", [1, 2]]);
    expect(Object.keys(A.immutableReferences)).to.deep.equal(["small"]);
    expect(A.appendedImmutables).to.deep.equal(["name", "pair"]);
    expect((await chain.code(address)).slice(A.deployedBytecode.length)).to.equal(tail.slice(2));
  });

  it("reports a check that a proof removed, and keeps it when asked to", async () => {
    const source = `#[contract(evm)] #[invariant(sum(held.values()) == total)] actor A {
      state held: Map<Address, u256>
      state total: u256
      on Add(n: u256) {
        total += n;
        held[msg.sender] += n;
      }
    }`;
    const [{ A: lean }, { A: kept }] = [await build(source), await build(source, { keepChecks: true })];
    expect(lean.removedChecks.map(({ kind, line }) => [kind, line])).to.deep.equal([["overflow", 6]]);
    expect(kept.removedChecks).to.deep.equal([]);
    expect(lean.deployedBytecode.length).to.be.below(kept.deployedBytecode.length);
  });
});
