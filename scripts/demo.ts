// What `npm start` runs: the vault's life on Hardhat's local EVM.
import type { ContractTransactionResponse } from "ethers";
import { network } from "hardhat";

const { ethers } = await network.create();
const { formatEther, parseEther } = ethers;
const [user] = await ethers.getSigners();

const vault = await ethers.deployContract("Vault");
const code = await ethers.provider.getCode(vault);
console.log(`Deployed contracts/Vault.cb at ${await vault.getAddress()} (${ethers.dataLength(code)} bytes)`);

async function report(action: string, transaction: ContractTransactionResponse): Promise<void> {
  const receipt = await transaction.wait();
  const credit = formatEther(await vault.balances(user));
  const held = formatEther(await ethers.provider.getBalance(vault));
  console.log(
    `${action} for ${receipt?.gasUsed} gas: the user's balance is ${credit} ETH, and the vault holds ${held} ETH`,
  );
}

await report("Deposited 2.0 ETH", await vault.deposit({ value: parseEther("2") }));
await report("Withdrew 0.5 ETH", await vault.withdraw(parseEther("0.5")));

try {
  await report("Withdrew 5.0 ETH", await vault.withdraw(parseEther("5")));
} catch (error) {
  const { data, stack } = error as Error & { data: string };
  const refusal = vault.interface.parseError(data);
  if (refusal === null) throw error;
  const place = /contracts\/Vault\.cb:\d+/.exec(stack ?? "")?.[0];
  console.log(
    `Withdrawing 5.0 ETH reverted with ${refusal.name}(${refusal.args.map(formatEther).join(", ")}) at ${place}`,
  );
}
