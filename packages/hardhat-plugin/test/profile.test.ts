import hardhatEthers from "@nomicfoundation/hardhat-ethers";
import { expect } from "chai";
import { Project } from "./support/project.ts";

const SOURCE = `use std::crypto::sha256
#[contract(evm)]
actor Store {
    pub state value: u256
    #[post(value == n)]
    on Set(n: u256) {
        verify!(n != 0);
        print!("setting {}", n);
        value = n;
    }
}
#[contract(evm)]
actor Front {
    on Forward(store: Store, data: Bytes) {
        let _ = try store.Set(0);
        let hash = sha256(data);
        send(msg.sender, 0);
        store.Set(hash as u256);
    }
}`;

const STEPS = `const { ethers } = await network.create();
  const [store, front] = [await ethers.deployContract("Store"), await ethers.deployContract("Front")];
  const { gasUsed } = await (await front.forward(store, "0x")).wait();
  const data = ethers.getBytes(front.interface.encodeFunctionData("forward", [store.target, "0x"]));
  console.log("execution gas", data.reduce((gas, byte) => gas - (byte ? 16 : 4), Number(gasUsed) - 21000));
  await store.value();`;

describe("hardhat cbang profile", () => {
  const project = new Project({
    "contracts/Store.cb": SOURCE,
    "test/store.js": `import { network } from "hardhat";\nit("forwards", async () => { ${STEPS} });`,
    "script.js": `import { network } from "hardhat";\n${STEPS}\nawait store.set(5);`,
  }).configure(["ethers", "mocha"]);

  it("gives each line its gas, and the lines add up to the receipt's", async () => {
    const { status, output } = await project.hardhat(["cbang", "profile", "--json", "gas.json"]);
    expect(status, output).to.equal(0);
    expect(output).not.to.include("setting");
    const profile = JSON.parse(project.read("gas.json"));
    expect(profile.map(({ contract, message, calls }) => [contract.split(":")[1], message, calls])).to.eql([
      ["Front", "forward(address,bytes)", 1],
      ["Front", "init", 1],
      ["Store", "init", 1],
      ["Store", "set(uint256)", 1],
      ["Store", "value()", 1],
    ]);
    const [forward, , , set] = profile;
    // A cold store to an empty slot costs 22,100, and a cold account 2,600.
    expect(set.lines[0]).to.include({ file: "contracts/Store.cb", line: 9, text: "value = n;" });
    expect(set.lines[0].gas).to.be.within(22_100, 22_130);
    expect(
      set.lines.map(({ line }) => line),
      "a proved claim costs nothing",
    ).not.to.include(5);
    expect(forward.lines[0].line).to.equal(15);
    expect(forward.lines[0].gas).to.be.within(2600, 3200);
    // All that is missing is the call that reverted.
    expect(Number(/execution gas (\d+)/.exec(output)[1]) - forward.gas - set.gas).to.be.within(20, 200);
    expect(output).to.match(/^ +22,1\d\d +99\.\d% +contracts\/Store\.cb:9 +value = n;$/m);
  });

  it("averages over a script's calls", async () => {
    const { output } = await project.hardhat(["cbang", "profile", "--script", "script.js"]);
    expect(output).to.match(/Store set\(uint256\): 13,\d\d\d gas on average over 2 calls/);
  });

  it("profiles a transaction on a node", async () => {
    const { url, stop } = await project.startNode();
    try {
      const config = { plugins: [hardhatEthers], networks: { local: { type: "http", url } } };
      const { ethers } = await (await project.runtime(config)).network.create("local");
      const { hash } = await (await ethers.deployContract("Store")).set(1);
      const profile = (transaction) =>
        project.task(["cbang", "profile"], { transaction }, config, { network: "local" });
      expect((await profile(hash)).output).to.match(/22,1\d\d .* value = n;/);
      expect((await profile(ethers.ZeroHash)).error.message).to.include('Can\'t trace on the network "local"');
    } finally {
      await stop();
    }
  });
});
