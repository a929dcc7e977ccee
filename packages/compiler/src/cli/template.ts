/** The files of a new project. */

export const PROJECT_FILES: Readonly<Record<string, string>> = {
  "hardhat.config.ts": `import cbang from "@cbang/hardhat-plugin";
import ethers from "@nomicfoundation/hardhat-ethers";
import chaiMatchers from "@nomicfoundation/hardhat-ethers-chai-matchers";
import mocha from "@nomicfoundation/hardhat-mocha";
import { configVariable, defineConfig } from "hardhat/config";

export default defineConfig({
  plugins: [cbang, ethers, chaiMatchers, mocha],
  networks: {
    sepolia: {
      type: "http",
      chainId: 11155111,
      url: configVariable("SEPOLIA_RPC_URL"),
      accounts: [configVariable("SEPOLIA_PRIVATE_KEY")],
    },
  },
});
`,
  "contracts/Counter.cb": `error OverLimit(wanted: u256, limit: u256)

/// Counts up to a limit. The build proves that it never counts past it: try removing the \`verify!\`.
#[contract(evm)]
#[invariant(count <= limit)]
actor Counter {
    pub immutable limit: u256
    pub state count: u256

    event Added(#[indexed] by: Address, amount: u256)

    init(most: u256) {
        limit = most;
    }

    #[post(count == old(count) + amount)]
    on Add(amount: u256) {
        count += amount;
        verify!(count <= limit, OverLimit(count, limit));
        emit Added(msg.sender, amount);
    }
}
`,
  "test/Counter.ts": `import { expect } from "chai";
import { network } from "hardhat";

const { ethers } = await network.create();

describe("Counter", () => {
  it("adds, and says who did", async () => {
    const [sender] = await ethers.getSigners();
    const counter = await ethers.deployContract("Counter", [10]);
    await expect(counter.add(3)).to.emit(counter, "Added").withArgs(sender.address, 3);
    expect(await counter.count()).to.equal(3);
  });

  it("refuses to pass its limit", async () => {
    const counter = await ethers.deployContract("Counter", [10]);
    await expect(counter.add(11)).to.be.revertedWithCustomError(counter, "OverLimit").withArgs(11, 10);
  });
});
`,
  "test/counting.cb": `use Counter::Counter

/// A test with parameters runs on many generated values.
#[test]
fn adds_up(first: u32, second: u32) {
    let counter = spawn Counter(u256::MAX);
    counter.Add(first);
    counter.Add(second);
    assert_eq!(counter.count(), first as u256 + second);
}
`,
  "scripts/deploy.ts": `import { network } from "hardhat";

const { ethers } = await network.create();
const counter = await ethers.deployContract("Counter", [100]);
await counter.waitForDeployment();
console.log(await counter.getAddress());
`,
};

const asJson = (value: object): string => `${JSON.stringify(value, undefined, 2)}\n`;

export const PLUGIN = "@cbang/hardhat-plugin";

export const PACKAGES = {
  "@nomicfoundation/hardhat-ethers": "^4.2.0",
  "@nomicfoundation/hardhat-ethers-chai-matchers": "^3.0.11",
  "@nomicfoundation/hardhat-mocha": "^4.0.0",
  "@types/mocha": "^10.0.10",
  chai: "^6.3.0",
  ethers: "^6.17.0",
  hardhat: "^3.18.0",
  mocha: "^12.0.3",
};

/** Those that a folder may have already. `toolchain` says where npm finds our own packages. */
export function supportFiles(toolchain: Readonly<Record<string, string>>): Record<string, string> {
  return {
    "package.json": asJson({
      private: true,
      type: "module",
      scripts: { build: "hardhat compile", test: "hardhat test" },
      devDependencies: { ...toolchain, ...PACKAGES },
    }),
    "tsconfig.json": asJson({
      compilerOptions: { target: "es2023", module: "nodenext", strict: true, skipLibCheck: true },
    }),
    ".gitignore": "node_modules/\n/artifacts/\n/build/\n/cache/\n/coverage/\n.env\n",
  };
}
