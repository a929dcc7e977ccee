import hardhatEthers from "@nomicfoundation/hardhat-ethers";
import { expect } from "chai";
import { AbiCoder, concat, toBeHex } from "ethers";
import { startAnvil } from "./support/anvil.ts";
import { Project, replying } from "./support/project.ts";

const KEY = `0x${"11".repeat(32)}`;

describe("hardhat cbang check-deployment", () => {
  const project = new Project({
    "contracts/Plain.cb": replying("Plain", 1),
    "contracts/Named.cb": `#[contract(evm)]
      actor Named {
          pub immutable name: String
          pub immutable limit: u256
          init(given: String, most: u256) { name = given; limit = most; }
          on Left(used: u256) -> u256 { reply limit - used }
      }`,
  });
  let anvil, config, ethers;

  before(async () => {
    await project.build();
    anvil = await startAnvil();
    config = { plugins: [hardhatEthers], networks: { local: { type: "http", url: anvil.url, accounts: [KEY] } } };
    ({ ethers } = await (await project.runtime(config)).network.create("local"));
    await anvil.fund((await ethers.getSigners())[0].address);
  });
  after(() => anvil?.stop());

  const check = (contract, address) =>
    project.task(["cbang", "check-deployment"], { contract, address }, config, { network: "local" });
  const deploy = async (...args) => (await (await ethers.deployContract(...args)).waitForDeployment()).target;
  const change = async (address, edit) =>
    anvil.provider.send("anvil_setCode", [address, edit(await anvil.provider.getCode(address))]);

  it("shows the immutables, those that follow the code too", async () => {
    const { output } = await check("Named", await deploy("Named", ["Ada", 7]));
    expect(output)
      .to.include("matches contracts/Named.cb:Named")
      .and.include(`limit = ${toBeHex(7, 32)}`);
    expect(output).to.include(`abi::encode(name) = ${AbiCoder.defaultAbiCoder().encode(["string"], ["Ada"])}`);
  });

  it("refuses code in which one immutable has two values", async () => {
    const address = await deploy("Named", ["Ada", 0xabcdef]);
    expect(project.artifact("contracts/Named.cb").immutableReferences.limit).to.have.length.above(1);
    await change(address, (code) => code.replace("abcdef", "abcdee"));
    expect((await check("Named", address)).error.message).to.include("does not match");
  });

  it("refuses another contract, extra bytes and a contract that the project lacks", async () => {
    const address = await deploy("Plain");
    expect((await check("Plain", address)).output).to.include("matches");
    expect((await check("Named", address)).error.message).to.include("does not match");
    expect((await check("Absent", address)).error.message).to.equal("This project has no C! contract Absent");
    await change(address, (code) => concat([code, "0x00"]));
    expect((await check("Plain", address)).error.message).to.include("does not match");
  });
});
