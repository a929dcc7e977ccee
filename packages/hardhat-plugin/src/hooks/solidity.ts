/**
 * Fits C! into Hardhat's Solidity build, which left alone would delete our artifacts as strays, and would download
 * solc for a project that has no Solidity.
 */
import path from "node:path";
import type { HookContext, SolidityHooks } from "hardhat/types/hooks";
import type { BuildOptions } from "hardhat/types/solidity";
import { build, justCompiled } from "../build/build.ts";
import { isCbangFile, Project } from "../build/project.ts";

const hooks: Partial<SolidityHooks> = {
  async build(context, roots, options = {}, next) {
    const solidityRoots = roots.filter((root) => !isCbangFile(root));
    if (options.scope === "tests") {
      if (roots.length > 0) return next(context, roots, options);
      if (options.cleanupArtifacts) await context.solidity.cleanupArtifacts([], { scope: "tests" });
      return new Map();
    }

    const named = roots.filter(isCbangFile);
    if (named.length > 0) await build(context, { ...options, profile: options.buildProfile ?? "default" }, named);
    const compiled = justCompiled.delete(context.config);

    const cleanUp = async (): Promise<void> => {
      if (!options.cleanupArtifacts) return;
      const ours = new Project(context.config).sources().map(({ file }) => file);
      await context.solidity.cleanupArtifacts([...roots, ...ours]);
      await context.artifacts.clearCache();
    };

    // First, so that typechain does not see the artifacts of removed files.
    await cleanUp();
    if (solidityRoots.length === 0) {
      await announceArtifacts(context, options);
      if (!compiled && !options.quiet) console.log("No contracts to compile");
      return new Map();
    }

    const quiet = options.quiet === true || (compiled && (await isCached(context, solidityRoots, options)));
    const results = await next(context, solidityRoots, { ...options, quiet, cleanupArtifacts: false });
    // Again, for the build info that has just been replaced.
    const isBuilt = context.solidity.isSuccessfulBuildResult(results);
    if (isBuilt && [...results.values()].some((result) => "warnings" in result)) await cleanUp();
    return results;
  },
};

/** Whether Hardhat is about to say that there is nothing to compile. */
async function isCached({ solidity }: HookContext, roots: string[], options: BuildOptions): Promise<boolean> {
  const jobs = await solidity.getCompilationJobs(roots, options);
  return jobs.success && jobs.compilationJobsPerFile.size === 0;
}

/** Lets other plugins, such as typechain, do what they do after a Solidity build. */
async function announceArtifacts(context: HookContext, options: BuildOptions): Promise<void> {
  const { hooks } = context;
  if (!(await hooks.hasHandlers("solidity", "processArtifactsAfterSuccessfulBuild"))) return;
  await hooks.runSequentialHandlers("solidity", "processArtifactsAfterSuccessfulBuild", [
    await contractArtifacts(context),
    [],
    {
      buildProfile: "default",
      concurrency: 1,
      force: false,
      isolated: false,
      quiet: false,
      scope: "contracts",
      cleanupArtifacts: false,
      ...options,
    },
  ]);
}

/** Without those of Solidity tests, as Hardhat gives them: typechain lays out its files by their common folder. */
async function contractArtifacts({ artifacts, config, solidity }: HookContext): Promise<string[]> {
  const files = [...(await artifacts.getAllArtifactPaths())];
  const sourceOf = (file: string): string =>
    path.join(config.paths.root, path.relative(config.paths.artifacts, path.dirname(file)));
  const scopes = await Promise.all(files.map((file) => solidity.getScope(sourceOf(file))));
  return files.filter((_, index) => scopes[index] === "contracts");
}

export default (): Promise<Partial<SolidityHooks>> => Promise.resolve(hooks);
