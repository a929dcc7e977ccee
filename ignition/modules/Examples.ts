import { buildModule } from "@nomicfoundation/hardhat-ignition/modules";

export default buildModule("Examples", (m) => {
  const vault = m.contract("Vault");
  const token = m.contract("Token");
  m.call(token, "mint", [m.getAccount(0), m.getParameter("supply", 1_000_000n * 10n ** 18n)]);
  return { vault, token };
});
