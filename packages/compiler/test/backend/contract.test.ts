import { expect } from "chai";
import { generate } from "../../src/evm/generate.ts";
import { NO_DATA, panic } from "../../src/ir/index.ts";
import { Chain } from "../../src/sandbox/chain.ts";
import {
  buildModule,
  calldataOf,
  define,
  deployModule,
  entryOf,
  hexOfWords,
  SETTINGS,
  wordsOf,
} from "./support/machine.ts";
import { Random } from "./support/random.ts";

const replying = (word) => define(`reply${word}`, 0, 0, (b) => b.returnWords([word]));
const REJECTED = { success: false, data: "0x", halt: undefined };
const outcomeOf = ({ success, data, halt }) => ({ success, data, halt });

describe("the dispatcher", () => {
  const selectorsOf = (count) => ((random) => random.list(count, () => random.below(2 ** 32)))(new Random(count));
  const entriesOf = (selectors) => selectors.map((selector, i) => entryOf(replying(i + 1), selector));

  for (const count of [1, 2, 3, 7, 14, 26, 60, 200]) {
    it(`finds each of ${count} handlers at a bounded cost, and no other`, async () => {
      const selectors = selectorsOf(count);
      const contract = await deployModule({ entries: entriesOf(selectors) });
      for (const [i, selector] of selectors.entries()) {
        const { data, gasUsed } = await contract.send(calldataOf(selector));
        expect(wordsOf(data)).to.deep.equal([BigInt(i + 1)]);
        expect(Number(gasUsed)).to.be.below(count <= 14 ? 120 : 170);
        if (i < 30)
          expect(outcomeOf(await contract.send(calldataOf((selector ^ (1 << i)) >>> 0)))).to.deep.equal(REJECTED);
      }
    });
  }

  it("finds handlers that lie beyond 64 KiB", async () => {
    const long = (word) =>
      define("long", 0, 0, (b) => {
        for (let i = 0; i < 50; i++) b.op("tstore", i, b.hash([word, i]));
        b.returnWords([word]);
      });
    const selectors = selectorsOf(45);
    const contract = await deployModule({ entries: selectors.map((selector, i) => entryOf(long(i), selector)) });
    expect(contract.deployedBytecode.length / 2).to.be.above(70_000);
    for (const [i, selector] of selectors.entries()) {
      expect(wordsOf((await contract.send(calldataOf(selector))).data)).to.deep.equal([BigInt(i)]);
    }
  });

  for (const others of [0, 8, 40]) {
    const withOthers = (...entries) => [...entriesOf(selectorsOf(others)), ...entries];
    const padded = () => withOthers(entryOf(replying(100), 0), entryOf(replying(101), 0xaabb0000));

    it(`among ${others} others, tells selectors that end in zeros from short calldata`, async () => {
      const bare = await deployModule({ entries: padded() });
      const catching = await deployModule({ entries: padded(), fallback: replying(102) });
      for (const { send } of [bare, catching]) {
        expect(wordsOf((await send("0x00000000")).data)).to.deep.equal([100n]);
        expect(wordsOf((await send("0xaabb0000")).data)).to.deep.equal([101n]);
      }
      for (const data of ["0x", "0x00", "0x000000", "0xaabb", "0xaabb00", "0xaabb0001"]) {
        expect(outcomeOf(await bare.send(data))).to.deep.equal(REJECTED);
        expect(wordsOf((await catching.send(data)).data)).to.deep.equal([102n]);
      }
    });

    it(`among ${others} others, gives a receive handler empty calldata only`, async () => {
      const fallback = define("receive", 0, 0, (b) => {
        b.guard(b.op("iszero", b.op("calldatasize")), NO_DATA);
        b.returnWords([102]);
      });
      const { send } = await deployModule({ entries: padded(), fallback });
      expect(wordsOf((await send("0x")).data)).to.deep.equal([102n]);
      for (const data of ["0x00", "0xaabb", "0x12345678"]) expect(outcomeOf(await send(data))).to.deep.equal(REJECTED);
    });

    it(`among ${others} others, checks ether and size, and leaves globals and scratch memory zero`, async () => {
      const reading = define("read", 0, 0, (b) => {
        const word = b.op("mload", b.op("add", b.global({ kind: "global", size: 64 }), b.op("calldataload", 4)));
        b.op("sstore", 0, word);
        b.ret();
      });
      const hashing = define("hash", 0, 0, (b) => b.returnWords([b.hash([0, b.op("calldataload", 4)])]));
      const { send, chain, address } = await deployModule({
        entries: withOthers(entryOf(reading, 1, { payable: true }), entryOf(hashing, 2, { minimumSize: 36 })),
      });
      expect((await send(calldataOf(1), { value: 1n })).success).to.equal(true);
      expect(await chain.slot(address, 0n)).to.equal(0n);
      expect((await send(calldataOf(2, [0]))).data).to.equal(
        "0xad3228b676f7d3cd4284a5443f17f1962b36e491b30a40b2405849e597ba5fb5",
      );
      expect(outcomeOf(await send(calldataOf(2, [0]), { value: 1n }))).to.deep.equal(REJECTED);
      expect(outcomeOf(await send(calldataOf(2, [0]).slice(0, -2)))).to.deep.equal(REJECTED);
    });
  }
});

describe("the constructor", () => {
  for (const tailSize of [undefined, 0, 64]) {
    it(`writes immutables of each width into the code, with ${tailSize ?? "no"} bytes after it`, async () => {
      const immutables = [1, 20, 32].map((bytes) => ({ name: `of${bytes}`, bytes }));
      const values = immutables.map(({ bytes }) => (1n << BigInt(8 * bytes)) - 3n);
      const init = define("init", 0, 0, (b) => {
        const address = b.allocateOnHeap(160);
        b.op("codecopy", address, b.codeEnd(), 160);
        const words = [64, 96, 128].map((offset) => b.op("mload", b.op("add", address, offset)));
        b.deploy(words, tailSize === undefined ? undefined : { address, size: tailSize });
      });
      const fallback = define("show", 0, 0, (b) => {
        const words = immutables.map((immutable) => b.immutable(immutable));
        const tail = b.allocate(32);
        b.op("codecopy", tail, b.op("add", b.codeEnd(), 32), 32);
        b.returnWords([...words, b.op("mload", tail)]);
      });
      const { bytecode } = generate({ runtime: { entries: [], fallback }, init, immutables }, SETTINGS);
      const chain = await Chain.create();
      const { address } = await chain.deploy(bytecode + hexOfWords([11, 12, ...values]));
      expect(wordsOf((await chain.call(address, "0x")).data)).to.deep.equal([...values, tailSize ? 12n : 0n]);
    });
  }
});

describe("code over the size limit", () => {
  const module = () => ({
    entries: [
      entryOf(
        define("run", 0, 0, (b) => {
          for (let i = 0; i < 900; i++) b.op("tstore", i, BigInt(2 * i + 1) << 184n);
          b.returnWords([b.op("tload", b.op("calldataload", 4))]);
        }),
      ),
    ],
  });

  it("is built again for size", async () => {
    const sizeOf = ({ deployedBytecode }) => deployedBytecode.length / 2 - 1;
    expect(sizeOf(buildModule(module()))).to.be.above(24_576);
    const contract = await deployModule(module(), { lowerAgain: module });
    expect(sizeOf(contract)).to.be.below(24_576);
    expect(wordsOf((await contract.run(7)).data)).to.deep.equal([15n << 184n]);
  });
});

describe("a revert", () => {
  it("passes on what a call returned", async () => {
    const callee = `0x${"77".repeat(20)}`;
    const chain = await Chain.create({ natives: { [callee]: () => ({ data: Buffer.alloc(70, 9), reverts: true }) } });
    const run = define("run", 0, 0, (b) => {
      b.op("staticcall", b.op("gas"), BigInt(callee), 0, 0, 0, 0);
      b.rethrow();
    });
    const contract = await deployModule({ entries: [entryOf(run)] }, {}, chain);
    expect(await contract.run()).to.include({ success: false, data: `0x${"09".repeat(70)}` });
  });
});

describe("origins", () => {
  const file = { path: "lines.cb", text: "\n".repeat(100) };
  const line = (start) => ({ file, start, end: start + 1 });
  const rangeOf = (start) => ({ file: 0, start, end: start + 1 });

  function module() {
    const check = (b, at, value) => {
      b.span = line(at);
      b.guard(value, panic(0x32, "bounds"));
    };
    const helper = define(
      "helper",
      1,
      0,
      (b, [x]) => {
        check(b, 11, x);
        check(b, 12, b.op("or", x, 1));
        b.ret();
      },
      line(10),
    );
    const run = define(
      "run",
      0,
      0,
      (b) => {
        check(b, 21, b.op("calldataload", 36));
        b.span = line(22);
        b.invoke(helper, [b.op("calldataload", 4)]);
        b.ret();
      },
      line(20),
    );
    return { entries: [entryOf(run)] };
  }

  /** The origins of the instructions that a message runs, of those that have one. */
  async function trace(settings, words) {
    const contract = await deployModule(module(), settings);
    const byPc = new Map(contract.deployedOrigins.map((origin) => [origin.pc, origin]));
    const steps = [];
    await contract.send(calldataOf(1, words), { onStep: ({ pc }) => steps.push(byPc.get(pc)) });
    expect(steps).not.to.include(undefined);
    return steps.filter(({ range }) => range !== undefined);
  }

  it("lead from a shared revert back to the check that failed, and the call that was inlined", async () => {
    expect((await trace({}, [1, 0])).at(-1).range).to.deep.equal(rangeOf(21));
    expect((await trace({}, [0, 1])).at(-1)).to.deep.include({ range: rangeOf(11), inlinedAt: [rangeOf(22)] });
  });

  it("mark the jumps into and out of functions", async () => {
    const jumps = (await trace({ optimize: false }, [1, 1])).flatMap(({ jump }) => jump ?? []);
    expect(jumps).to.deep.equal(["in", "in", "out", "out"]);
  });

  it("name the checks that were removed, of which `keepChecks` has none", () => {
    const [removed, kept] = [false, true].map((keepChecks) => buildModule(module(), { keepChecks }));
    expect(removed.removedChecks).to.deep.equal([{ kind: "bounds", span: line(12) }]);
    expect(kept.removedChecks).to.deep.equal([]);
    expect(kept.deployedBytecode.length).to.be.above(removed.deployedBytecode.length);
  });
});
