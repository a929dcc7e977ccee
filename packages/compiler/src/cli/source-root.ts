/** Where `use` looks. The command line and the language server work it out alike, and as the Hardhat plugin does. */
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import type { ProofCache } from "../api.ts";
import { ancestorsOf, fileProofCache, findSources, resolveImport, statOf } from "./node.ts";
import { isLibraryPath } from "../library-path.ts";

export const COMPILER_FOLDER = path.resolve(fileURLToPath(new URL("../..", import.meta.url)));
export const DEFAULT_SOURCES = "contracts";
const TESTS = "test";

export function isInside(folder: string, file: string): boolean {
  const relative = path.relative(folder, file);
  return relative.split(path.sep)[0] !== ".." && !path.isAbsolute(relative);
}

export function relativePath(folder: string, file: string): string {
  return path.relative(folder, file).replaceAll(path.sep, "/");
}

function isHardhatProject(folder: string): boolean {
  return ["ts", "js", "mjs", "mts"].some((ending) => statOf(path.join(folder, `hardhat.config.${ending}`)));
}

function isProject(folder: string): boolean {
  return isHardhatProject(folder) || statOf(path.join(folder, "package.json")) !== undefined;
}

export class SourceRoot {
  readonly folder: string;
  /** The folder that `use test::…` reads, which only tests see. */
  readonly #tests: string | undefined;

  constructor(folder: string, tests?: string) {
    this.folder = path.resolve(folder);
    this.#tests = tests;
  }

  /** The `contracts` folder that holds `folder` or belongs to its project, or else `fallback`. */
  static around(folder: string, fallback = folder): SourceRoot {
    if (isInside(path.join(COMPILER_FOLDER, "std"), folder)) return new SourceRoot(COMPILER_FOLDER);
    for (const ancestor of ancestorsOf(folder)) {
      if (path.basename(ancestor) === DEFAULT_SOURCES) return new SourceRoot(ancestor);
      const sources = path.join(ancestor, DEFAULT_SOURCES);
      if ((isProject(ancestor) || ancestor === folder) && statOf(sources)?.isDirectory())
        return new SourceRoot(sources);
      if (isProject(ancestor)) break;
    }
    return new SourceRoot(fallback);
  }

  /** This root as `files` see it: with the project's test folder, if one of them lies there. */
  seenFrom(files: readonly string[]): SourceRoot {
    const tests = path.join(ancestorsOf(this.folder).find(isProject) ?? path.dirname(this.folder), TESTS);
    return files.some((file) => isInside(tests, file)) ? new SourceRoot(this.folder, tests) : this;
  }

  /** What the compiler calls a file. */
  pathOf(file: string): string {
    const fromRoot = relativePath(this.folder, file);
    if (this.#tests === undefined || !isInside(this.#tests, file) || isInside(this.folder, file)) return fromRoot;
    const asTest = `${TESTS}/${relativePath(this.#tests, file)}`;
    return statOf(path.join(this.folder, asTest)) ? fromRoot : asTest;
  }

  /** The file behind one of the compiler's paths, if there is one. */
  fileOf(sourcePath: string): string | undefined {
    if (sourcePath.startsWith("../")) return path.resolve(this.folder, sourcePath);
    const roots = isLibraryPath(sourcePath) ? [COMPILER_FOLDER] : [this.folder];
    if (this.#tests !== undefined && sourcePath.startsWith(`${TESTS}/`)) roots.push(path.dirname(this.#tests));
    return resolveImport(sourcePath, roots, this.folder);
  }

  /** What the compiler calls each file that `use` can reach from here, packages and the library aside. */
  paths(): string[] {
    const folders = this.#tests === undefined ? [this.folder] : [this.folder, this.#tests];
    return folders.flatMap(findSources).map((file) => this.pathOf(file));
  }

  read(sourcePath: string): Uint8Array | undefined {
    const file = this.fileOf(sourcePath);
    return file === undefined || !statOf(file)?.isFile() ? undefined : fs.readFileSync(file);
  }

  /** A Hardhat project shares the plugin's cache. Anywhere else, checking leaves no file behind. */
  proofCache(): (ProofCache & { save(): void }) | undefined {
    const project = ancestorsOf(this.folder).find(isHardhatProject);
    return project === undefined ? undefined : fileProofCache(path.join(project, "cache", "cbang", "proofs.json"));
  }
}
