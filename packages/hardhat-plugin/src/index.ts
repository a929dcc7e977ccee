/** Declares the plugin. Hooks and tasks load on first use, so that listing it costs nothing. */
import { emptyTask, overrideTask, task } from "hardhat/config";
import { ArgumentType } from "hardhat/types/arguments";
import type { HardhatPlugin } from "hardhat/types/plugins";
import { PLUGIN_ID } from "./error.ts";

export type * from "./type-extensions.ts";

const optionalText = { type: ArgumentType.STRING_WITHOUT_DEFAULT, defaultValue: undefined } as const;
const contract = {
  name: "contract",
  description: "A contract's name, or its file and name (contracts/A.cb:A)",
} as const;
const out = { name: "out", description: "The file to write, instead of printing", ...optionalText } as const;
const interfaceName = { name: "name", description: "The name of the interface", ...optionalText } as const;

const noFiles: string[] = [];
const grep = {
  name: "grep",
  description: "Only run tests whose name matches this regular expression",
  ...optionalText,
} as const;

const plugin: HardhatPlugin = {
  id: PLUGIN_ID,
  npmPackage: "@cbang/hardhat-plugin",
  hookHandlers: {
    config: () => import("./hooks/config.ts"),
    solidity: () => import("./hooks/solidity.ts"),
    hre: () => import("./hooks/hre.ts"),
    network: () => import("./hooks/network.ts"),
  },
  tasks: [
    overrideTask("build")
      .setAction(() => import("./tasks/build.ts"))
      .build(),

    overrideTask("test")
      .setAction(() => import("./tasks/test-all.ts"))
      .build(),

    task(["test", "cbang"], "Run the #[test] functions of C! files")
      .addVariadicArgument({
        name: "testFiles",
        description: "The files to test, instead of all",
        defaultValue: noFiles,
      })
      .addOption(grep)
      .addOption({ name: "grepExclude", description: "Skip tests whose name matches this", ...optionalText })
      .addOption({ name: "seed", description: "Generate the inputs of an earlier run again", ...optionalText })
      .addOption({ name: "runs", description: "How many inputs each property is tried on", ...optionalText })
      .addFlag({ name: "noCompile", description: "Don't build the artifacts first" })
      .setAction(() => import("./tasks/test.ts"))
      .build(),

    emptyTask("cbang", "Work with C! contracts").build(),

    task(["cbang", "prove"], "List each claim with its status")
      .addVariadicArgument({
        name: "files",
        description: "The .cb files to prove, instead of all, and the .html file to write",
        defaultValue: noFiles,
      })
      .addFlag({ name: "json", description: "Print JSON" })
      .addFlag({ name: "html", description: "Write a page of the source with its claims marked" })
      .addFlag({ name: "force", description: "Ignore the verdicts of earlier runs" })
      .setAction(() => import("./tasks/prove.ts"))
      .build(),

    task(["cbang", "profile"], "Show the gas that each source line costs, over the tests or a script")
      .addVariadicArgument({
        name: "testFiles",
        description: "The tests to run, instead of all",
        defaultValue: noFiles,
      })
      .addOption(grep)
      .addOption({ name: "script", description: "A script to run, instead of tests", ...optionalText })
      .addOption({ name: "transaction", description: "The hash of a mined transaction, instead", ...optionalText })
      .addOption({ name: "json", description: "A file to write the profile to", ...optionalText })
      .setAction(() => import("./tasks/profile.ts"))
      .build(),

    task(["cbang", "types"], "Write a TypeScript module with the `pub` types, their codecs and their validators")
      .addVariadicArgument({
        name: "files",
        description: "The .cb files to take types from, instead of all",
        defaultValue: noFiles,
      })
      .addOption(out)
      .addFlag({ name: "looseBrands", description: "Accept a plain value wherever a brand is expected" })
      .setAction(() => import("./tasks/types.ts"))
      .build(),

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
