/** Where `use` looks. The command line and the language server work it out alike, and as the Hardhat plugin does. */
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import type { ProofCache } from "../api.ts";
import { ancestorsOf, fileProofCache, resolveImport, statOf } from "./node.ts";

export const COMPILER_FOLDER = path.resolve(fileURLToPath(new URL("../..", import.meta.url)));
export const DEFAULT_SOURCES = "contracts";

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

export class SourceRoot {
  readonly folder: string;

  constructor(folder: string) {
    this.folder = path.resolve(folder);
  }

  /** The `contracts` folder that holds `folder` or belongs to its project, or else `fallback`. */
  static around(folder: string, fallback = folder): SourceRoot {
    if (isInside(path.join(COMPILER_FOLDER, "std"), folder)) return new SourceRoot(COMPILER_FOLDER);
    for (const ancestor of ancestorsOf(folder)) {
      if (path.basename(ancestor) === DEFAULT_SOURCES) return new SourceRoot(ancestor);
      const isProject = isHardhatProject(ancestor) || statOf(path.join(ancestor, "package.json")) !== undefined;
      const sources = path.join(ancestor, DEFAULT_SOURCES);
      if ((isProject || ancestor === folder) && statOf(sources)?.isDirectory()) return new SourceRoot(sources);
      if (isProject) break;
    }
    return new SourceRoot(fallback);
  }

  /** What the compiler calls a file. */
  pathOf(file: string): string {
    return relativePath(this.folder, file);
  }

  /** The file behind one of the compiler's paths, if there is one. */
  fileOf(sourcePath: string): string | undefined {
    if (sourcePath.startsWith("../")) return path.resolve(this.folder, sourcePath);
    const roots = sourcePath.startsWith("std/") ? [COMPILER_FOLDER] : [this.folder];
    return resolveImport(sourcePath, roots, this.folder);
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
