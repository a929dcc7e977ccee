// The repository's own config, module and script, with signed transactions over HTTP to a node that has Sepolia's id.
import fs from "node:fs";
import { createServer } from "node:http";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect } from "chai";
import { Contract, getCreateAddress, id, Wallet } from "ethers";
import { SEPOLIA, startAnvil } from "./support/anvil.ts";
import { Project, REPOSITORY } from "./support/project.ts";

const COPIED = [
  "hardhat.config.ts",
  "ignition/modules/Examples.ts",
  "scripts/deploy.ts",
  ...["Counter", "Token", "Vault"].map((name) => `contracts/${name}.cb`),
];
const URL_SECRET = "0123456789abcdef0123456789abcdef";
const SCRIPT = ["run", "scripts/deploy.ts", "--build-profile", "production", "--network", "sepolia"];
const IGNITION = ["ignition", "deploy", "ignition/modules/Examples.ts", "--network", "sepolia"];

describe("deploying to Sepolia's chain id", () => {
  const project = new Project(
    Object.fromEntries(COPIED.map((name) => [name, fs.readFileSync(path.join(REPOSITORY, name))])),
  );
  let anvil;
  before(async () => (anvil = await startAnvil()));
  after(() => anvil?.stop());

  function environment(wallet, url = anvil.url) {
    return {
      SEPOLIA_RPC_URL: `${url}/?key=${URL_SECRET}`,
      SEPOLIA_PRIVATE_KEY: wallet?.privateKey,
      // In CI, Hardhat turns stack traces on and the keystore off.
      CI: undefined,
      GITHUB_ACTIONS: undefined,
      HARDHAT_IGNITION_CONFIRM_DEPLOYMENT: "false",
      // The keystore of whoever runs the tests stays out of them.
      HOME: project.path("home"),
      XDG_CONFIG_HOME: project.path("home/config"),
    };
  }

  /** Runs the command, and checks that it gave away no secret. */
  async function run(args, wallet, url) {
    const result = await project.hardhat(args, environment(wallet, url));
    expect(result.output).not.to.include(URL_SECRET);
    if (wallet) expect(result.output).not.to.include(wallet.privateKey.slice(2));
    return result;
  }

  async function funded(name) {
    const wallet = new Wallet(id(name));
    await anvil.fund(wallet.address);
    return wallet;
  }

  describe("by a script", () => {
    let wallet, token;
    const check = (contract, address) => run(["cbang", "check-deployment", contract, address, "--network", "sepolia"]);

    before(async () => {
      wallet = await funded("script");
      const { status, output } = await run(SCRIPT, wallet);
      expect(status, output).to.equal(0);
      token = /Token is at (\w+)/.exec(output)[1];
    });

    it("can be checked against the source without a key, immutables aside", async () => {
      const { status, output } = await check("Token", token);
      expect(status, output).to.equal(0);
      expect(output).to.include("matches contracts/Token.cb:Token").and.include(wallet.address.slice(2).toLowerCase());
    });

    it("fails the check when the source has changed, or when there is no code", async () => {
      const source = project.read("contracts/Token.cb");
      project.write({ "contracts/Token.cb": source.replace("reply 18", "reply 6") });
      const changed = await check("contracts/Token.cb:Token", token);
      project.write({ "contracts/Token.cb": source });
      expect(changed.status).to.equal(1);
      expect(changed.output).to.include("does not match");

      const empty = await check("Token", wallet.address);
      expect(empty.status).to.equal(1);
      expect(empty.output).to.include("There is no contract at");
    });
  });

  it("takes the URL and the key from the keystore", async () => {
    const wallet = await funded("keystore");
    const { SEPOLIA_RPC_URL, SEPOLIA_PRIVATE_KEY, ...rest } = environment(wallet);
    const env = { ...rest, XDG_CONFIG_HOME: project.path("keys") };
    for (const [name, value] of Object.entries({ SEPOLIA_RPC_URL, SEPOLIA_PRIVATE_KEY })) {
      const set = await project.hardhat(["keystore", "set", "--dev", name], env, `${value}\n`);
      expect(set.status, set.output).to.equal(0);
    }
    const { status, output } = await project.hardhat(SCRIPT, env);
    expect(status, output).to.equal(0);
    expect(output).not.to.include(URL_SECRET).and.not.include(wallet.privateKey.slice(2));
    expect(await anvil.provider.getTransactionCount(wallet.address)).to.equal(3);
  });

  it("resumes an Ignition deployment that was killed half-way, and deploys nothing twice", async () => {
    const wallet = await funded("ignition");
    const sent = () => anvil.provider.getTransactionCount(wallet.address, "pending");
    const mine = () => anvil.provider.send("anvil_mine", ["0x6"]);
    const journal = `ignition/deployments/chain-${SEPOLIA}/journal.jsonl`;
    const journalled = () => (project.has(journal) ? project.read(journal).split('"TRANSACTION_SEND"').length - 1 : 0);

    // Without blocks, Ignition sends both deployments and then waits: the call that follows them can't start.
    await anvil.provider.send("evm_setAutomine", [false]);
    const first = project.startHardhat(IGNITION, environment(wallet));
    const ended = first.finished.then(({ output }) => output);
    while (journalled() < 2) expect(await Promise.race([ended, sleep(100)])).to.equal(undefined);
    await first.stop("SIGKILL");
    expect(await sent()).to.equal(2);

    await mine();
    await anvil.provider.send("evm_setAutomine", [true]);
    const miner = setInterval(mine, 200);
    const { status, output } = await run(IGNITION, wallet).finally(() => clearInterval(miner));
    expect(status, output).to.equal(0);
    expect(await sent()).to.equal(3);

    const addresses = JSON.parse(project.read(`ignition/deployments/chain-${SEPOLIA}/deployed_addresses.json`));
    expect(Object.values(addresses)).to.have.members(
      [0, 1].map((nonce) => getCreateAddress({ from: wallet.address, nonce })),
    );
    const token = new Contract(addresses["Examples#Token"], project.artifact("contracts/Token.cb").abi, anvil.provider);
    expect(await token.balanceOf(wallet.address)).to.equal(10n ** 24n);
    expect(project.read(journal)).not.to.include(wallet.privateKey.slice(2)).and.not.include(URL_SECRET);
  });

  for (const [way, args] of Object.entries({
    "a script": SCRIPT,
    "Ignition, which keeps the secrets out of stack traces too": [
      ...IGNITION,
      "--deployment-id",
      "failing",
      "--show-stack-traces",
    ],
  })) {
    describe(`names the cause, under ${way},`, () => {
      async function expectFailure(cause, wallet, url) {
        const { status, output } = await run(args, wallet, url);
        expect(status, output).to.equal(1);
        expect(output).to.match(cause);
        if (args === SCRIPT) expect(output).not.to.match(/^\s+at /m);
      }

      it("a missing key", () => expectFailure(/"SEPOLIA_PRIVATE_KEY" not found/));

      it("a key that is cut short", () => {
        const privateKey = id("short").slice(0, -2);
        return expectFailure(/"SEPOLIA_PRIVATE_KEY" does not have 64 hexadecimal digits/, { privateKey });
      });

      it("an empty account", async () => {
        const wallet = new Wallet(id("empty"));
        await expectFailure(new RegExp(`${wallet.address} has no ether on the network "sepolia"`, "i"), wallet);
      });

      it("the wrong chain", async () => {
        const other = await startAnvil(5);
        await expectFailure(/chain id "11155111".*id "5"/, new Wallet(id("lost")), other.url).finally(other.stop);
      });

      it("an unreachable node", async () => {
        const stopped = await startAnvil();
        await stopped.stop();
        await expectFailure(/Cannot connect to the network "sepolia"/, new Wallet(id("alone")), stopped.url);
      });

      it("a node that refuses the URL's key", async () => {
        const server = createServer((_, response) => response.writeHead(401).end());
        await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
        const url = `http://127.0.0.1:${server.address().port}`;
        await expectFailure(/"sepolia".*401/s, new Wallet(id("refused")), url).finally(() => server.close());
      });
    });
  }
});
