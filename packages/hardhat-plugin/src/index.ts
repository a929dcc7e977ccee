/** Declares the plugin. Hooks and tasks load on first use, so that listing it costs nothing. */
import { emptyTask, overrideTask, task } from "hardhat/config";
import { ArgumentType } from "hardhat/types/arguments";
import type { HardhatPlugin } from "hardhat/types/plugins";
import { PLUGIN_ID } from "./error.ts";

export type * from "./type-extensions.ts";

const optionalText = { type: ArgumentType.STRING_WITHOUT_DEFAULT, defaultValue: undefined } as const;
const contract = { name: "contract", description: "A contract's name, or its file and name (contracts/A.cb:A)" };
const out = { name: "out", description: "The file to write, instead of printing", ...optionalText };
const interfaceName = { name: "name", description: "The name of the interface", ...optionalText };

const plugin: HardhatPlugin = {
  id: PLUGIN_ID,
  npmPackage: "@cbang/hardhat-plugin",
  hookHandlers: {
    config: () => import("./hooks/config.ts"),
    solidity: () => import("./hooks/solidity.ts"),
    network: () => import("./hooks/network.ts"),
  },
  tasks: [
    overrideTask("build")
      .setAction(() => import("./tasks/build.ts"))
      .build(),

    emptyTask("cbang", "Work with C! contracts").build(),

    task(["cbang", "check-deployment"], "Rebuild a contract and compare it with the code on the chain")
      .addPositionalArgument(contract)
      .addPositionalArgument({ name: "address", description: "Where it is deployed" })
      .setAction(() => import("./tasks/check-deployment.ts"))
      .build(),

    task(["cbang", "export-interface"], "Write a Solidity interface for a contract")
      .addPositionalArgument(contract)
      .addOption(interfaceName)
      .addOption(out)
      .setAction(() => import("./tasks/export-interface.ts"))
      .build(),

    task(["cbang", "import-interface"], "Write a C! interface for an ABI, an artifact or a contract of this project")
      .addPositionalArgument({ name: "source", description: "An ABI or artifact file, or a contract's name" })
      .addOption(interfaceName)
      .addOption(out)
      .setAction(() => import("./tasks/import-interface.ts"))
      .build(),
  ],
};

export default plugin;
