import { expect } from "chai";
import { AbiError, cbangInterface, readAbi } from "../../src/bindings/index.ts";
import { abiOf, protocolOf } from "./abis.ts";

const abi = abiOf("function f(uint256 a) view returns (bool)");
const json = JSON.stringify(abi, undefined, 1);
const utf32 = (text) => Buffer.from(Uint32Array.from(text, (character) => character.codePointAt(0)).buffer);
const withInput = (input) => JSON.stringify([{ type: "function", name: "f", inputs: [input] }]);

describe("reading an ABI", () => {
  for (const [form, content] of Object.entries({
    "a bare array": json,
    "an artifact": JSON.stringify({ contractName: "A", abi }),
    "an explorer's answer": JSON.stringify({ status: "1", result: json }),
    "an old compiler's flags": '[{"name":"f","constant":true,"inputs":[{"type":"uint"}],"outputs":[{"type":"bool"}]}]',
    "UTF-8 with a mark and CRLF": Buffer.from(`\ufeff${json.replaceAll("\n", "\r\n")}`),
    "UTF-16LE": Buffer.from(`\ufeff${json}`, "utf16le"),
    "UTF-16BE": Buffer.from(`\ufeff${json}`, "utf16le").swap16(),
    "UTF-16LE without a mark": Buffer.from(json, "utf16le"),
    "UTF-16BE without a mark": Buffer.from(json, "utf16le").swap16(),
    "UTF-32LE": utf32(`\ufeff${json}`),
    "UTF-32BE without a mark": utf32(json).swap32(),
    "Windows-1252": Buffer.from(JSON.stringify({ devdoc: "caf\xe9", abi }), "latin1"),
    "solc's metadata": JSON.stringify({ language: "Solidity", output: { abi } }),
  })) {
    it(`takes ${form}`, () => expect(protocolOf(readAbi(content).abi)).to.eql(protocolOf(abi)));
  }

  for (const [content, message] of [
    ["", "not JSON"],
    [Buffer.from([0, 0, 0xff, 0xff, 1]), "not JSON"],
    ['{"bytecode":"0x"}', "expected an ABI"],
    ['{"status":"0","result":"Contract source code not verified"}', "source code not verified"],
    ['["function f()"]', "entry 1: expected an object, not a signature"],
    ["[1]", "entry 1: expected an object"],
    ['[{"type":"modifier"}]', 'entry 1: "type" must be one of'],
    ['[{"type":"event"}]', 'entry 1: "name" must be a string'],
    [withInput({ type: "uint7" }), 'entry 1 (function f): "uint7" is not an ABI type'],
    [withInput({ type: "bool[1); evil(]" }), "is not an ABI type"],
    [withInput({ type: "tuple" }), 'no "components"'],
    [withInput({ type: `bool${"[]".repeat(10_000)}` }), "nested more than"],
    [
      `[{"name":"f","inputs":${'[{"type":"tuple","components":'.repeat(10_000)}[]${"}]".repeat(10_000)}}]`,
      "nested more than",
    ],
  ]) {
    it(`refuses a file with: ${message}`, () => {
      expect(() => cbangInterface(readAbi(content).abi, "I")).to.throw(AbiError, message);
    });
  }
});
