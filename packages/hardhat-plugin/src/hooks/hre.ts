import type { HardhatRuntimeEnvironmentHooks } from "hardhat/types/hooks";

const hooks: Partial<HardhatRuntimeEnvironmentHooks> = {
  // Handlers that are registered here come before all plugins' own, and mocha's would take our files.
  created(_context, hre) {
    hre.hooks.registerHandlers("test", {
      registerFileForTestRunner: async (context, file, next) => (file.endsWith(".cb") ? "cbang" : next(context, file)),
    });
    return Promise.resolve();
  },
};

export default (): Promise<Partial<HardhatRuntimeEnvironmentHooks>> => Promise.resolve(hooks);
