import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { Interface } from "ethers";

const require = createRequire(import.meta.url);
const published = (name) => JSON.parse(readFileSync(require.resolve(name), "utf8")).abi;

export function abiOf(...fragments) {
  return JSON.parse(new Interface(fragments).formatJson()).map((entry) => ({
    ...entry,
    stateMutability: entry.stateMutability ?? "nonpayable",
  }));
}

/** What two ABIs must share to speak the same protocol. Solidity's `pure` is a `view` to its callers. */
export function protocolOf(abi) {
  // ethers would drop an entry whose parameter has an odd name.
  const nameless = (parameters) => parameters?.map((it) => ({ ...it, name: "", components: nameless(it.components) }));
  return new Interface(abi.map((entry) => ({ ...entry, inputs: nameless(entry.inputs) }))).fragments
    .filter(({ type }) => ["function", "event", "error"].includes(type))
    .map((fragment) => fragment.format("minimal").replace(" pure", " view"))
    .sort();
}

const struct = (name, internalType, ...components) => ({ name, type: "tuple", internalType, components });
const field = (name, type = "uint256") => ({ name, type });
const fn = (name, inputs, outputs = []) => ({ type: "function", name, inputs, outputs, stateMutability: "nonpayable" });

/** Every entry of these can be spelt in both languages. */
export const ABIS = {
  "OpenZeppelin's ERC-721": published("@openzeppelin/contracts/build/contracts/ERC721.json"),
  "OpenZeppelin's ERC-2771 forwarder": published("@openzeppelin/contracts/build/contracts/ERC2771Forwarder.json"),
  "OpenZeppelin's governor": published("@openzeppelin/contracts/build/contracts/Governor.json"),
  "Uniswap's pair": published("@uniswap/v2-core/build/UniswapV2Pair.json"),
  "every kind of type": abiOf(
    "function all(uint8, int256, bool, address, bytes1, bytes32, bytes, string) payable returns (bool, string)",
    "function nested(uint256[2][] a, (address, bytes[])[3] b) view returns ((uint256, (bool, int8))[])",
    "function one() pure returns ((uint256))",
    "event Logged(string indexed text, (uint256, bool) pair)",
    "error Failed(bytes[] reasons)",
  ),
  "overloads and shared names": abiOf(
    "function pay(uint256)",
    "function pay(uint256, bytes)",
    "function pay2()",
    "function Pay()",
    "function pay_out()",
    "function payOut()",
    "function _hidden()",
    "function $()",
    "function MAX_FEE() view returns (uint256)",
    "event Paid(uint256)",
    "event Paid(address)",
    "event Paused()",
    "error Paused((uint256, bool))",
    "event pay()",
  ),
  "reserved and hostile names": [
    fn(
      "spawn",
      [
        "self",
        "type",
        "match",
        "address",
        "memory",
        "msg",
        "None",
        "_",
        "a",
        "a",
        "token_id",
        "tokenId",
        "",
        "x) {} /*",
      ].map((name) => field(name)),
      [field("a")],
    ),
    fn("reply", [
      struct("Order", "struct A.Order", field("range"), field("ghost"), field("")),
      struct("b", "struct B.Order", field("len", "bool")),
      struct("c", "struct Option", field("where", "address")),
      struct("d", "struct IThing", field("fn", "address")),
      struct("e", 'struct "}; evil', field("__proto__", "address")),
    ]),
    { type: "event", name: "use", inputs: [{ ...field("own"), indexed: true }] },
    { type: "error", name: "$Odd", inputs: [] },
  ],
};

/** Valid in an ABI file, but in neither language. */
export const UNSPELLABLE = [
  fn('x"); }\ncontract Evil {\u202e', []),
  fn("callback", [field("f", "function")]),
  fn("empty", [struct("s", "struct S")]),
  fn("none", [field("a", "uint256[0]")]),
];
