import { expect } from "chai";
import { compile } from "../../src/compile.ts";
import { build, deploy } from "../support/contracts.ts";

async function opcodesOf(contract, name, args = []) {
  const opcodes = [];
  await contract.call(name, args, { onStep: ({ opcode, depth }) => depth === 0 && opcodes.push(opcode.name) });
  return opcodes;
}

describe("what the code does not pay for", () => {
  it("has no lock unless some handler takes it, and holds it only during a call", async () => {
    const handlers = (waiver) => `pub state n: u256 on Set { n = 1; } ${waiver} on Pay { send(msg.sender, 0); }`;
    const { Open, Locked } = await build(`
      #[contract(evm)] actor Open { ${handlers("#[reentrant]")} }
      #[contract(evm)] actor Locked { ${handlers("")} }`);
    const lockSteps = async (artifact, name) =>
      (await opcodesOf(await deploy(artifact), name)).filter((opcode) => /^(TLOAD|TSTORE|CALL)$/.test(opcode));
    expect(await lockSteps(Open, "set")).to.deep.equal([]);
    expect(await lockSteps(Open, "pay")).to.deep.equal(["CALL"]);
    expect(await lockSteps(Locked, "set")).to.deep.equal(["TLOAD"]);
    expect(await lockSteps(Locked, "pay")).to.deep.equal(["TLOAD", "TSTORE", "CALL", "TSTORE"]);
  });

  it("takes the lock once for many calls, and not at all for none", async () => {
    const { A } = await build(
      `#[contract(evm)] actor A { on Pay(n: u256) { for _ in 0..n { send(msg.sender, 0); } } }`,
    );
    const contract = await deploy(A);
    const steps = async (n) => (await opcodesOf(contract, "pay", [n])).filter((it) => /^(TSTORE|CALL)$/.test(it));
    expect(await steps(0)).to.deep.equal([]);
    expect(await steps(3)).to.deep.equal(["TSTORE", "CALL", "CALL", "CALL", "TSTORE"]);
  });

  it("leaves no byte for ghosts", async () => {
    const source = (ghostly) => `
      type Note { n: u8, ${ghostly ? "ghost who: Address" : ""} }
      #[contract(evm)] actor A {
        ${ghostly ? "ghost state calls: Int" : ""}
        pub state note: Note
        on Set(n: u8) { note = Note { n, ${ghostly ? "who: msg.sender" : ""} }; ${ghostly ? "ghost { calls += 1; }" : ""} }
      }`;
    const [{ A: ghostly }, { A: plain }] = [await build(source(true)), await build(source(false))];
    expect(ghostly.bytecode).to.equal(plain.bytecode);
  });

  it("reads nested arguments in calldata, through calls, without copying them", async () => {
    const { A } = await build(`
      type Row { name: String, cells: Vec<u8> }
      fn last(row: Row) -> u8 { row.cells[row.cells.len() - 1] }
      #[contract(evm)] actor A { on Sum(rows: Vec<Row>) { let mut n: u256 = 0; for row in rows { n += last(row); } reply n } }`);
    const rows = [
      [
        ["a", [1, 2]],
        ["b", [5]],
      ],
    ];
    const contract = await deploy(A);
    expect(await contract.call("sum", rows)).to.equal(7n);
    expect(await opcodesOf(contract, "sum", rows)).not.to.include.oneOf(["CALLDATACOPY", "MCOPY", "MLOAD"]);
  });

  it("builds a text or a list in a loop at a cost that grows with its length alone", async () => {
    const { A } = await build(`
      fn with(mut v: Vec<u256>, x: u256) -> Vec<u256> { v.push(x); v }
      #[contract(evm)] actor A {
        on Text(n: u256) { let mut s = "a"; for i in 0..n { s = s.concat("0123456789"); } reply s.as_bytes().len() }
        on List(n: u256) { let mut v: Vec<u256> = []; for i in 0..n { v = with(v, i); } reply v.len() }
      }`);
    const contract = await deploy(A);
    for (const name of ["text", "list"]) {
      const [few, many] = [await contract.send(name, [40]), await contract.send(name, [400])];
      expect(many.success).to.equal(true);
      expect(Number(many.gasUsed), name).to.be.below(11 * Number(few.gasUsed));
    }
  });

  it("grows with the depth of a type, not with the number of its leaves", async () => {
    const sizeAt = async (depth) => {
      const types = Array.from({ length: depth }, (_, n) => `type T${n + 1} { a: T${n}, b: T${n} }`);
      const { A } = await build(`type T0 { text: String, n: u8{range: 0..9} } ${types.join(" ")}
        #[contract(evm)] actor A { state t: T${depth} on Swap(x: T${depth}) { reply replace(t, x) } }`);
      return A.deployedBytecode.length;
    };
    expect(await sizeAt(10)).to.be.below(2.5 * (await sizeAt(5)));
  });
});

describe("values that are too large", () => {
  const codesOf = async (members) => {
    const { diagnostics } = await compile({ sources: { "a.cb": `#[contract(evm)] actor A { ${members} }` } });
    return diagnostics.map(({ code }) => code);
  };

  it("may lie in state, but not in memory or an argument", async () => {
    const huge = "[[u256; 100_000]; 100_000]";
    expect(await codesOf(`state a: ${huge} on Get(i: u256) { reply a[i][i] }`)).to.deep.equal([]);
    expect(await codesOf(`state a: ${huge} on Get { reply a }`)).to.deep.equal(["limit-exceeded"]);
    expect(await codesOf(`on Take(_a: ${huge}) {}`)).to.deep.equal(["limit-exceeded"]);
  });

  it("may not take so many slots that they could meet a map's", async () => {
    const vast = "[[[u256; 4_000_000_000]; 4_000_000_000]; 4_000_000_000]";
    expect(await codesOf(`state _a: ${vast}`)).to.deep.equal(["limit-exceeded"]);
    expect(await codesOf(`state _a: Vec<${vast}>`)).to.deep.equal(["limit-exceeded"]);
  });
});
