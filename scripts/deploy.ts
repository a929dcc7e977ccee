// npx hardhat run scripts/deploy.ts --build-profile production [--network sepolia]
import { network } from "hardhat";

const { ethers, networkName } = await network.create();

for (const name of ["Vault", "Counter", "Token"]) {
  const contract = await ethers.deployContract(name);
  await contract.waitForDeployment();
  console.log(`${name} is at ${await contract.getAddress()} on the network "${networkName}"`);
}
