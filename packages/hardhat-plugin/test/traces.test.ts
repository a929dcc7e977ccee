import hardhatEthers from "@nomicfoundation/hardhat-ethers";
import { expect } from "chai";
import { startAnvil } from "./support/anvil.ts";
import { Project, rejectionOf, SOLIDITY } from "./support/project.ts";

const FILES = {
  "contracts/checks.cb": `// Characters of two UTF-16 units must not shift the lines: 🦀🦀🦀🦀🦀🦀🦀🦀🦀🦀🦀🦀🦀🦀🦀🦀🦀🦀🦀🦀🦀🦀🦀🦀
pub fn small(n: u256) {
    verify!(n < 100); // small
}`,
  "contracts/Gate.cb": `use checks::small
error Unlucky(n: u256)
#[contract(evm)] // gate
actor Gate {
    pub immutable limit: u256
    pub state total: u256
    init(n: u256) {
        verify!(n != 0, "no limit"); // init
        small(n); // init calls small
        limit = n;
    }
    on Enter(n: u256) {
        verify!(n != 1); // first
        verify!(n != 2); // second
        verify!(n != 13, Unlucky(n)); // unlucky
        admit(n); // calls admit
        total += limit / (n - 3); // divides
    }
    fn admit(n: u256) {
        small(n); // admit calls small
    }
}
#[contract(evm)]
actor Front {
    pub immutable name: String = "kept after the code"
    on Pass(gate: Gate, n: u256) {
        verify!(n != 7, Unlucky(n));
        let _ = try gate.Enter(1);
        gate.Enter(n); // calls gate
    }
}`,
  "contracts/Caller.sol": `// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;
interface IGate { function enter(uint256 n) external; }
contract Caller {
    function pass(IGate gate, uint256 n) external {
        gate.enter(n); // Solidity calls gate
    }
}`,
};

/** The frame of `name` at the line that ends with this comment. */
function frame(name, comment) {
  const [file, text] = Object.entries(FILES).find(([, content]) => content.includes(`// ${comment}\n`));
  return `${name} (${file}:${text.split("\n").findIndex((line) => line.endsWith(`// ${comment}`)) + 1})`;
}

async function framesOf(promise) {
  const { stack } = await rejectionOf(promise);
  return [...stack.matchAll(/^ +at (.*\.(?:cb|sol)(?::\d+)?\))$/gm)].map((match) => match[1]);
}

const PLACES = {
  "in process": async () => ({ network: { type: "edr-simulated" } }),
  "on hardhat node": async (project) => {
    const { url, stop } = await project.configure().startNode();
    return { network: { type: "http", url }, stop };
  },
  "on anvil": async () => {
    const anvil = await startAnvil();
    await anvil.fund("0x19E7E376E7C213B7E7e7e46cc70A5dD086DAff2A");
    return { network: { type: "http", url: anvil.url, accounts: [`0x${"11".repeat(32)}`] }, stop: anvil.stop };
  },
};

describe("stack traces", () => {
  const project = new Project(FILES);

  for (const [place, optimize] of [
    ["in process", false],
    ["in process", true],
    ["on hardhat node", true],
    ["on anvil", true],
  ]) {
    describe(`${place}, ${optimize ? "optimized" : "not optimized"}`, () => {
      let server, connection, ethers, gate;

      before(async () => {
        await project.build({}, { solidity: SOLIDITY, cbang: { optimize } });
        server = await PLACES[place](project);
        const hre = await project.runtime({ plugins: [hardhatEthers], networks: { tested: server.network } });
        connection = await hre.network.create("tested");
        ({ ethers } = connection);
        gate = await (await ethers.deployContract("Gate", [50])).waitForDeployment();
      });

      after(async () => {
        await connection?.close();
        await server?.stop?.();
      });

      it("tell two bare checks apart, in a send and in a call", async () => {
        expect(await framesOf(gate.enter(1))).to.eql([frame("Gate.enter", "first")]);
        expect(await framesOf(gate.enter(2))).to.eql([frame("Gate.enter", "second")]);
        expect(await framesOf(gate.enter.staticCall(2))).to.eql([frame("Gate.enter", "second")]);
      });

      it("show a custom error and a panic, and keep the revert data", async () => {
        expect(await framesOf(gate.enter(13))).to.eql([frame("Gate.enter", "unlucky")]);
        expect(await framesOf(gate.enter(3))).to.eql([frame("Gate.enter", "divides")]);
        expect((await rejectionOf(gate.enter(13))).data).to.equal(gate.interface.encodeErrorResult("Unlucky", [13]));
      });

      it("blame no handler for an unknown selector", async () => {
        const unknown = gate.runner.sendTransaction({ to: gate, data: "0x12345678" });
        expect(await framesOf(unknown)).to.eql([frame("Gate", "gate")]);
      });

      it("go through helpers and files", async () => {
        expect(await framesOf(gate.enter(100))).to.eql([
          frame("Gate.small", "small"),
          frame("Gate.admit", "admit calls small"),
          frame("Gate.enter", "calls admit"),
        ]);
      });

      it("show a constructor", async () => {
        expect(await framesOf(ethers.deployContract("Gate", [0]))).to.eql([frame("Gate.init", "init")]);
        expect(await framesOf(ethers.deployContract("Gate", [100]))).to.eql([
          frame("Gate.small", "small"),
          frame("Gate.init", "init calls small"),
        ]);
      });

      it("go through other contracts, past a failure that was caught", async () => {
        const front = await (await ethers.deployContract("Front")).waitForDeployment();
        const expected = [frame("Gate.enter", "second"), frame("Front.pass", "calls gate")];
        expect(await framesOf(front.pass(gate, 2))).to.eql(expected);
      });

      if (place !== "on anvil") {
        it("show a transaction that was mined", async () => {
          expect(await framesOf(gate.enter(2, { gasLimit: 100_000 }))).to.eql([frame("Gate.enter", "second")]);
        });
      }

      if (place === "in process") {
        it("keep Solidity's frames", async () => {
          const caller = await ethers.deployContract("Caller");
          const expected = [frame("Gate.enter", "second"), frame("Caller.pass", "Solidity calls gate")];
          expect(await framesOf(caller.pass(gate, 2))).to.eql(expected);
        });

        it("decode the errors of a contract whose code has grown by its immutables", async () => {
          const front = await ethers.deployContract("Front");
          expect((await rejectionOf(front.pass(gate, 7))).message).to.include("custom error 'Unlucky(7)'");
        });

        it("come with the reason in words", async () => {
          expect((await rejectionOf(gate.enter(13))).message).to.include("custom error 'Unlucky(13)'");
          expect((await rejectionOf(gate.enter(3))).message).to.include("panic code 0x12");
          expect((await rejectionOf(gate.enter(1))).message).to.include("without a reason");
          expect((await rejectionOf(ethers.deployContract("Gate", [0]))).message).to.include("'no limit'");
        });
      }
    });
  }
});
