import { createRequire } from "node:module";
import cbang from "@cbang/hardhat-plugin";
import ethers from "@nomicfoundation/hardhat-ethers";
import chaiMatchers from "@nomicfoundation/hardhat-ethers-chai-matchers";
import ignition from "@nomicfoundation/hardhat-ignition-ethers";
import keystore from "@nomicfoundation/hardhat-keystore";
import mocha from "@nomicfoundation/hardhat-mocha";
import networkHelpers from "@nomicfoundation/hardhat-network-helpers";
import typechain from "@nomicfoundation/hardhat-typechain";
import { configVariable, defineConfig } from "hardhat/config";

export default defineConfig({
  plugins: [cbang, ethers, chaiMatchers, ignition, keystore, mocha, networkHelpers, typechain],
  // The tests' Solidity is built by the solc from npm, so nothing is downloaded.
  solidity: { version: "0.8.39", path: createRequire(import.meta.url).resolve("solc/soljson.js") },
  networks: {
    sepolia: {
      type: "http",
      chainType: "l1",
      chainId: 11155111,
      url: configVariable("SEPOLIA_RPC_URL"),
      accounts: [configVariable("SEPOLIA_PRIVATE_KEY")],
    },
  },
});
