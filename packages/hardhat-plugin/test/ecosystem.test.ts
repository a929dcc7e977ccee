import path from "node:path";
import hardhatEthers from "@nomicfoundation/hardhat-ethers";
import typechain from "@nomicfoundation/hardhat-typechain";
import viem from "@nomicfoundation/hardhat-viem";
import { expect } from "chai";
import { example, Project, replying, REPOSITORY, SOLIDITY } from "./support/project.ts";

const HEADER = "// SPDX-License-Identifier: MIT\npragma solidity ^0.8.28;\n";

describe("a project with Solidity too", () => {
  const config = { solidity: SOLIDITY, plugins: [hardhatEthers] };
  const project = new Project({
    "contracts/Counter.cb": example("Counter.cb"),
    "contracts/Reader.cb": `use IDoubler::IDoubler
      #[contract(evm)]
      actor Reader {
          #[view]
          on Quadruple(doubler: IDoubler, n: u256) -> u256 {
              verify!(n != 0);
              reply doubler.Twice(doubler.Twice(n))
          }
      }`,
    "contracts/Doubler.sol": `${HEADER}import "./ICounter.sol";
      contract Doubler {
          function twice(uint256 n) external pure returns (uint256) { return 2 * n; }
          function bump(ICounter counter) external { counter.incrementBy(2); }
      }`,
  });

  before(async () => {
    const exported = { contract: "Counter", out: project.path("contracts/ICounter.sol") };
    const imported = { source: "Doubler", out: project.path("contracts/IDoubler.cb") };
    expect((await project.task(["cbang", "export-interface"], exported, config)).error).to.equal(undefined);
    expect((await project.task(["cbang", "import-interface"], imported, config)).error).to.equal(undefined);
    await project.build({}, config);
  });

  it("has each language call the other through generated interfaces", async () => {
    const { ethers } = await (await project.runtime(config)).network.create();
    const [counter, reader, doubler] = await Promise.all(
      ["Counter", "Reader", "Doubler"].map((name) => ethers.deployContract(name)),
    );
    await doubler.bump(counter);
    expect(await counter.count()).to.equal(2n);
    expect(await reader.quadruple(doubler, 5)).to.equal(20n);
  });

  it("keeps each language's artifacts when the other is built, and says what it built", async () => {
    project.write({ "contracts/Extra.cb": replying("Extra", 1) });
    expect(await project.build({}, config)).to.match(/^Compiled 1 C! file with \S+ \S+$/);
    project.write({ "contracts/Old.sol": `${HEADER}contract Old {}` });
    expect(await project.build({}, config)).to.match(/^\n?Compiled 1 Solidity file[^\n]+$/);
    expect(project.list("artifacts/contracts")).to.include.members(["Extra.cb", "Old.sol", "Doubler.sol"]);
    project.remove("contracts/Old.sol");
    expect(await project.build({}, config)).to.equal("No contracts to compile");
    expect(project.list("artifacts/contracts")).to.include("Extra.cb").and.not.include("Old.sol");
  });

  it("lets a Solidity test deploy a C! contract, freshly built", async () => {
    project.configure([], `solidity: ${JSON.stringify(SOLIDITY)}`).write({
      "contracts/Counter.cb": example("Counter.cb").replace("add(1)", "add(10)"),
      "test/Counter.t.sol": `${HEADER}import "../contracts/ICounter.sol";
        interface Vm { function getCode(string calldata name) external view returns (bytes memory); }
        contract CounterTest {
            ICounter counter;
            function setUp() public {
                bytes memory code = Vm(address(uint160(uint256(keccak256("hevm cheat code"))))).getCode("Counter");
                address deployed;
                assembly { deployed := create(0, add(code, 32), mload(code)) }
                counter = ICounter(deployed);
            }
            function testCounts() public { counter.increment(); require(counter.count() == 10); }
            function testZero() public { counter.incrementBy(0); }
        }`,
    });
    const { output } = await project.hardhat(["test", "solidity", "test/Counter.t.sol", "-vvvvv"]);
    expect(output).to.include("1 passing").and.include("1 failing");
    expect(output).to.include("Counter::incrementBy(0)").and.include("Error: the amount must be positive");
  });
});

describe("Hardhat's other tools", () => {
  it("give ethers and viem the contract's types, which take what the generated codecs give", async () => {
    const project = new Project({
      "contracts/Counter.cb": example("Counter.cb"),
      "contracts/Board.cb": `pub type Mark = Empty | Taken(Address, u8{range: 1..9})
        pub type Row { cells: [Mark; 2], names: Vec<String>, pair: (u256, bool) }
        #[contract(evm)]
        actor Board { on Echo(row: Row) -> Row { reply row } }`,
      "tsconfig.json": JSON.stringify({
        compilerOptions: {
          strict: true,
          module: "nodenext",
          target: "es2023",
          noEmit: true,
          skipLibCheck: true,
          types: [],
        },
      }),
      "use.ts": `import "@nomicfoundation/hardhat-ethers";
        import "@nomicfoundation/hardhat-viem";
        import { network } from "hardhat";
        import { Row } from "./shared.js";
        const { ethers, viem } = await network.create();
        const withEthers = await ethers.deployContract("Counter");
        const withViem = await viem.deployContract("Counter");
        export const counts: bigint[] = [await withEthers.count(), await withViem.read.count()];
        const row = Row.encode(Row.decode(undefined));
        Row.decode(await (await ethers.deployContract("Board")).echo(row));
        Row.decode(await (await viem.deployContract("Board")).read.echo([row]));
        // @ts-expect-error
        await withEthers.incrementBy(true);
        // @ts-expect-error
        await withViem.write.incrementBy([true]);`,
    });
    const config = { plugins: [hardhatEthers, typechain, viem] };
    await project.build({}, config);
    expect((await project.task(["cbang", "types"], { out: project.path("shared.ts") })).error).to.equal(undefined);
    const tsc = project.start(process.execPath, [path.join(REPOSITORY, "node_modules/typescript/bin/tsc")]);
    expect(await tsc.finished).to.include({ output: "", status: 0 });

    const counter = await (await (await project.runtime(config)).network.create()).viem.deployContract("Counter");
    await counter.write.incrementBy([3n]);
    expect(await counter.read.count()).to.equal(3n);
  });

  it("keep typechain's layout when one C! file is built beside Solidity tests", async () => {
    const project = new Project({
      "contracts/A.cb": replying("A", 1),
      "test/A.t.sol": `${HEADER}contract ATest { function test_a() public {} }`,
    });
    const config = { solidity: SOLIDITY, plugins: [hardhatEthers, typechain] };
    await project.build({}, config);
    const layout = project.list("types/ethers-contracts");
    await project.build({ files: [project.path("contracts/A.cb")], force: true }, config);
    expect(project.list("types/ethers-contracts")).to.eql(layout).and.include("hardhat.d.ts");
  });

  it("show gas statistics, and what print! prints unless the profile is production", async () => {
    const project = new Project({
      "contracts/Loud.cb": `#[contract(evm)]
        actor Loud {
            state sum: u256
            on Add(n: u256) { print!("adding {}", n); sum += n; verify!(sum < 10); }
        }`,
      "test/Loud.js": `import { network } from "hardhat";
        it("adds", async () => {
          const loud = await (await network.create()).ethers.deployContract("Loud");
          await loud.add(7);
          await loud.add(8).catch(() => {});
        });`,
    }).configure(["ethers", "mocha"]);
    const { status, output } = await project.hardhat(["test", "--gas-stats"]);
    expect(status, output).to.equal(0);
    expect(output.match(/adding \d/g)).to.eql(["adding 7", "adding 8"]);
    expect(output)
      .to.include("contracts/Loud.cb:Loud")
      .and.match(/add\s+│\s+\d+/);

    const consoleAddress = Buffer.from("console.log").toString("hex");
    expect(project.artifact("contracts/Loud.cb").bytecode).to.include(consoleAddress);
    await project.build({}, { cbang: { print: true } }, { buildProfile: "production" });
    expect(project.artifact("contracts/Loud.cb").bytecode).not.to.include(consoleAddress);
  });
});
