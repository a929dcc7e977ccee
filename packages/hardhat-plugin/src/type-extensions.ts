import type { Settings } from "@cbang/compiler";
import "hardhat/types/config";

/** The compiler's settings. `print` holds for every build profile but `production`, which never prints. */
export type CbangConfig = Partial<Settings>;

declare module "hardhat/types/config" {
  interface HardhatUserConfig {
    cbang?: CbangConfig;
  }

  interface HardhatConfig {
    cbang: CbangConfig;
  }

  interface SourcePathsUserConfig {
    cbang?: string | string[];
  }

  interface SourcePathsConfig {
    cbang: string[];
  }

  interface TestPathsUserConfig {
    cbang?: string;
  }

  interface TestPathsConfig {
    cbang: string;
  }
}
