import { expect } from "chai";
import solc from "solc";
import { AbiError, solidityInterface } from "../../src/bindings/index.ts";
import { abiOf, ABIS, protocolOf, UNSPELLABLE } from "./abis.ts";

/** The ABI that solc finds in the text, with what is declared outside the interface. */
function compiled(text) {
  const outside = [...text.matchAll(/^(event|error) (\S+)\(/gm)];
  const uses = outside.map(([, kind, name], index) => {
    const pair = text.includes(`${kind} ${name}()`) ? "" : `IThing.${/IThing\.(\w+)/.exec(text)[1]}(1, true)`;
    return `function use${index}() public { ${kind === "event" ? "emit" : "revert"} ${name}(${pair}); }`;
  });
  const input = {
    language: "Solidity",
    sources: { "I.sol": { content: `${text}\ncontract Outside { ${uses.join(" ")} }` } },
    settings: { outputSelection: { "*": { "*": ["abi"] } } },
  };
  const { errors = [], contracts } = JSON.parse(solc.compile(JSON.stringify(input)));
  expect(errors.filter(({ severity }) => severity === "error").map((error) => error.formattedMessage)).to.eql([]);
  const { IThing, Outside, ...others } = contracts["I.sol"];
  expect(others).to.eql({});
  return [...IThing.abi, ...Outside.abi.filter(({ type }) => type !== "function")];
}

describe("a Solidity interface from an ABI", () => {
  for (const [name, abi] of Object.entries(ABIS)) {
    it(`has, for solc, the ABI of ${name}`, () => {
      const { text, omitted } = solidityInterface(abi, "IThing");
      expect(omitted).to.eql([]);
      expect(protocolOf(compiled(text))).to.eql(protocolOf(abi));
    });
  }

  it("keeps the names of structs, and receive and fallback", () => {
    const abi = [...ABIS["OpenZeppelin's ERC-2771 forwarder"], { type: "receive" }, { type: "fallback" }];
    const { text } = solidityInterface(abi, "IThing");
    expect(text).to.include("function execute(ForwardRequestData calldata request) external payable;");
    expect(compiled(text).map(({ type }) => type)).to.include.members(["receive", "fallback"]);
  });

  it("leaves out what Solidity can't spell, and says so", () => {
    const kept = abiOf("function fine()");
    const refused = [...UNSPELLABLE, ...abiOf("function delete()", "function IThing()", "error Panic(uint256)")];
    const { text, omitted } = solidityInterface([...refused, ...kept], "IThing");
    expect(omitted)
      .to.have.length(refused.length)
      .and.include("The function delete() is left out: its name is a keyword in Solidity.");
    expect(protocolOf(compiled(text))).to.eql(protocolOf(kept));
  });

  it("refuses a name that is not one", () => {
    for (const name of ["", "contract", "I {} contract X"])
      expect(() => solidityInterface([], name)).to.throw(AbiError);
  });
});
