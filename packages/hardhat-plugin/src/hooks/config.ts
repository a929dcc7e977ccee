import path from "node:path";
import type { Settings } from "@cbang/compiler";
import { unionType, validateUserConfigZodType } from "@nomicfoundation/hardhat-zod-utils";
import type { HardhatUserConfig } from "hardhat/types/config";
import type { ConfigHooks } from "hardhat/types/hooks";
import { z } from "zod";

const flag = z.boolean({ message: "Expected true or false" });
const STEPS = "Expected a whole number of solver steps, from 1 to 4294967295";

const settings = {
  optimize: flag,
  keepChecks: flag,
  evmVersion: z.enum(["cancun", "prague", "osaka"], { message: 'Expected "cancun", "prague" or "osaka"' }),
  proofBudget: z.number({ message: STEPS }).refine((n) => Number.isInteger(n) && n >= 1 && n < 2 ** 32, STEPS),
  print: flag,
} satisfies Record<keyof Settings, z.ZodType>;

const unknownSetting = z
  .unknown()
  .refine(() => false, `Unknown setting. The settings are ${Object.keys(settings).join(", ")}`);
const folders = unionType([z.string(), z.array(z.string()).nonempty()], "Expected a string or an array of strings");

/** Hardhat checks `paths` itself, but for our key in the form that has a key for each language. */
function byLanguage(cbang: z.ZodType): z.ZodType {
  const keyed = (value: unknown): unknown => (typeof value === "object" && !Array.isArray(value) && value) || {};
  return z.preprocess(keyed, z.object({ cbang: cbang.optional() }));
}

const schema = z.object({
  cbang: z.object(settings, { message: "Expected an object" }).partial().catchall(unknownSetting).optional(),
  paths: z.object({ sources: byLanguage(folders), tests: byLanguage(z.string()) }).optional(),
});

function sourceFolders({ paths }: HardhatUserConfig): string[] {
  const sources = paths?.sources;
  const chosen = typeof sources === "object" && !Array.isArray(sources) ? (sources.cbang ?? sources.solidity) : sources;
  return [chosen ?? "contracts"].flat();
}

function testFolder({ paths }: HardhatUserConfig): string {
  return (typeof paths?.tests === "object" ? paths.tests.cbang : paths?.tests) ?? "test";
}

const hooks: Partial<ConfigHooks> = {
  validateUserConfig: (userConfig) => Promise.resolve(validateUserConfigZodType(userConfig, schema)),

  async resolveUserConfig(userConfig, resolveVariable, next) {
    const config = await next(userConfig, resolveVariable);
    const { paths } = config;
    const resolve = (folder: string): string => path.resolve(paths.root, folder);
    return {
      ...config,
      cbang: Object.fromEntries(Object.entries(userConfig.cbang ?? {}).filter(([, value]) => value !== undefined)),
      paths: {
        ...paths,
        sources: { ...paths.sources, cbang: sourceFolders(userConfig).map(resolve) },
        tests: { ...paths.tests, cbang: resolve(testFolder(userConfig)) },
      },
    };
  },
};

export default (): Promise<Partial<ConfigHooks>> => Promise.resolve(hooks);
