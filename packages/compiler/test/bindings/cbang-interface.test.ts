import { expect } from "chai";
import { AbiError, cbangInterface, interfaceNameFor } from "../../src/bindings/index.ts";
import { compile } from "../../src/index.ts";
import { abiOf, ABIS, protocolOf, UNSPELLABLE } from "./abis.ts";

/** The ABI of a contract that implements the interface, with handlers that only revert. */
async function implemented(text) {
  const members = text.slice(
    text.indexOf("pub interface IThing {") + "pub interface IThing {".length,
    text.lastIndexOf("}"),
  );
  const handlers = members.match(/(^ *#\[.*\]\n)*^ *on .*$/gm).map((handler) => `${handler} { revert!() }`);
  const source = `${text}\n#[contract(evm)]\nactor Thing: IThing {\n${handlers.join("\n")}\n}`;
  const { diagnostics, contracts } = await compile({ sources: { "thing.cb": source }, settings: { optimize: false } });
  expect(diagnostics.filter(({ severity }) => severity === "error").map(({ rendered }) => rendered)).to.eql([]);
  return contracts[0].abi;
}

/** A handler that only reverts is inferred to be pure, so mutability is checked on the text instead. */
const withoutViews = (protocol) => protocol.map((line) => line.replace(" view", "")).sort();

describe("a C! interface from an ABI", () => {
  for (const [name, abi] of Object.entries(ABIS)) {
    it(`compiles to the ABI of ${name}`, async () => {
      const { text, omitted } = cbangInterface(abi, "IThing");
      expect(omitted).to.eql([]);
      expect(withoutViews(protocolOf(await implemented(text)))).to.eql(withoutViews(protocolOf(abi)));
    });
  }

  it("reads as C! is written", () => {
    const abi = abiOf(
      "function ownerOf(uint256 tokenId) view returns (address)",
      "function buy(uint256 n, bytes data) payable",
      "function buy(uint256 n) payable",
      "event Sold(address indexed to)",
    );
    expect(cbangInterface(abi, "IShop").text).to.include(`pub interface IShop {
    event Sold(#[indexed] to: Address)
    #[payable]
    on Buy(n: u256)
    #[payable]
    #[abi(name = "buy")]
    on Buy2(n: u256, data: Bytes)
    #[view]
    on OwnerOf(token_id: u256) -> Address
}`);
  });

  it("leaves out what C! can't spell, and says so", async () => {
    const kept = abiOf("function burn(uint256)");
    const sameSelector = abiOf("function collate_propagate_storage(bytes16)");
    const refused = [...UNSPELLABLE, ...sameSelector, { type: "event", name: "Hidden", inputs: [], anonymous: true }];
    const { text, omitted } = cbangInterface([...refused, ...kept], "IThing");
    expect(omitted).to.have.length(refused.length);
    expect(withoutViews(protocolOf(await implemented(text)))).to.eql(protocolOf(kept));
  });

  it("makes a name from any file's name, and refuses a given one that is not a name", () => {
    expect(["Pool", "IERC20", "my pool.v2", "123"].map(interfaceNameFor)).to.eql([
      "IPool",
      "IERC20",
      "IMyPoolV2",
      "IContract",
    ]);
    for (const name of ["", "actor", "Address", "I {}"]) expect(() => cbangInterface([], name)).to.throw(AbiError);
  });
});
