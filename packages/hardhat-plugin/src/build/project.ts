/**
 * A file has three names. The compiler knows it by its path from a source root (`tokens/Gold.cb`), Hardhat by its
 * source name, the path from the project's root (`contracts/tokens/Gold.cb`), and the system by its absolute path.
 * To a file outside the source roots, such as a test, the compiler gives its source name too.
 */
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import path from "node:path";
import { findSources, reasonOf, resolveImport } from "@cbang/compiler/node";
import type { HardhatConfig } from "hardhat/types/config";
import { CbangError } from "../error.ts";

const ACTOR = /\bactor(?=(?:\s|\/\/.*\n|\/\*.*?\*\/)+(\w+))/g;

export interface Source {
  readonly file: string;
  readonly path: string;
  readonly sourceName: string;
}

export function isCbangFile(file: string): boolean {
  return file.endsWith(".cb");
}

/** For an argument that should name a contract. */
export function refuseSourceFile(given: string): void {
  if (!/\.(cb|sol)$/.test(given)) return;
  const { name } = path.parse(given);
  throw new CbangError(`${given} is a source file. Name a contract, as in ${name} or ${given}:${name}`);
}

export function hashOf(...parts: (string | Uint8Array)[]): string {
  const hash = createHash("sha256");
  for (const part of parts) hash.update(`${part.length}:`).update(part);
  return hash.digest("hex").slice(0, 40);
}

export function relativePath(folder: string, file: string): string {
  return path.relative(folder, file).replaceAll(path.sep, "/");
}

function isInside(folder: string, file: string): boolean {
  const relative = path.relative(folder, file);
  return relative.split(path.sep)[0] !== ".." && !path.isAbsolute(relative);
}

export function isTestFile({ paths }: HardhatConfig, file: string): boolean {
  return isInside(paths.tests.cbang, file) && !paths.sources.cbang.some((root) => isInside(root, file));
}

/** One view of the project's files. Each is read once, so an edit during a build can't be recorded as built. */
export class Project {
  readonly config: HardhatConfig;
  readonly #roots: readonly string[];
  readonly #forTests: boolean;
  readonly #files = new Map<string, string | undefined>();
  readonly #contents = new Map<string, Uint8Array>();

  /** Only a project that is opened `forTests` can import from the test folder. */
  constructor(config: HardhatConfig, { forTests = false } = {}) {
    this.config = config;
    this.#roots = config.paths.sources.cbang;
    this.#forTests = forTests;
  }

  /** Opened for tests if one of `paths` is one. */
  static seenFrom(config: HardhatConfig, paths: readonly string[]): Project {
    const holdsTests = (given: string): boolean => findSources(given).some((file) => isTestFile(config, file));
    return new Project(config, { forTests: paths.some(holdsTests) });
  }

  /** Every `.cb` file under the source roots. */
  sources(): Source[] {
    return this.sourcesAt(this.#roots.flatMap((root) => findSources(root)));
  }

  /** The files that a user names, or that lie in the folders named. */
  sourcesNamed(paths: readonly string[]): Source[] {
    const filesAt = (given: string): string[] => {
      const files = findSources(given);
      if (files.length > 0) return files;
      if (isCbangFile(given)) throw new CbangError(`${relativePath(this.config.paths.root, given)} does not exist`);
      throw new CbangError(`${given} is not a .cb file, or a folder that holds one`);
    };
    return this.sourcesAt(paths.flatMap(filesAt));
  }

  sourcesAt(files: readonly string[]): Source[] {
    return [...new Set(files.map((file) => path.resolve(file)))].map((file) => this.#sourceAt(file));
  }

  /** The files that may declare a contract, given as `Vault` or as `contracts/Vault.cb:Vault`. */
  sourcesOf(contract: string): Source[] {
    refuseSourceFile(contract);
    const colon = contract.lastIndexOf(":");
    return this.sources().filter((source) =>
      colon === -1
        ? [...this.roughTextOf(source).matchAll(ACTOR)].some(([, name]) => name === contract)
        : source.sourceName === contract.slice(0, colon),
    );
  }

  /** Good enough to look for a word in, without the compiler: less its zero bytes, UTF-16 reads as ASCII. */
  roughTextOf({ file }: Source): string {
    return Buffer.from(this.contentOf(file)).toString("latin1").replaceAll("\0", "");
  }

  /** The bytes of the file that the compiler calls `sourcePath`, if there is one. */
  read(sourcePath: string): Uint8Array | undefined {
    const file = this.#fileOf(sourcePath);
    return file === undefined ? undefined : this.contentOf(file);
  }

  contentOf(file: string): Uint8Array {
    let content = this.#contents.get(file);
    if (content === undefined) {
      try {
        content = readFileSync(file);
      } catch (error) {
        throw new CbangError(`Can't read ${relativePath(this.config.paths.root, file)}: ${reasonOf(error as Error)}`);
      }
      this.#contents.set(file, content);
    }
    return content;
  }

  /** Changes when `sourcePath` comes to mean other bytes or another file, and when it appears or disappears. */
  stampOf(sourcePath: string): string {
    return hashOf(this.inputNameOf(sourcePath), this.read(sourcePath) ?? "absent");
  }

  /** The name that users see: the source name of a file of the project, else its npm or library path. */
  displayNameOf(sourcePath: string): string {
    return this.#sourceNameOf(sourcePath) ?? sourcePath;
  }

  /** The name in build info, where Hardhat marks the project's own files. */
  inputNameOf(sourcePath: string): string {
    const sourceName = this.#sourceNameOf(sourcePath);
    return sourceName === undefined ? sourcePath : `project/${sourceName}`;
  }

  #sourceNameOf(sourcePath: string): string | undefined {
    const file = this.#fileOf(sourcePath);
    if (file === undefined) return undefined;
    const name = relativePath(this.config.paths.root, file);
    return isInside(this.config.paths.root, file) && !name.split("/").includes("node_modules") ? name : undefined;
  }

  #fileOf(sourcePath: string): string | undefined {
    if (!this.#files.has(sourcePath)) {
      const { root, tests } = this.config.paths;
      const isTest = this.#forTests && isInside(tests.cbang, path.join(root, sourcePath));
      this.#files.set(sourcePath, resolveImport(sourcePath, isTest ? [...this.#roots, root] : this.#roots, root));
    }
    return this.#files.get(sourcePath);
  }

  #sourceAt(file: string): Source {
    const projectRoot = this.config.paths.root;
    if (!isInside(projectRoot, file)) throw new CbangError(`${file} is outside the project, ${projectRoot}`);

    const sourceName = relativePath(projectRoot, file);
    const sourcePath = relativePath(this.#roots.find((root) => isInside(root, file)) ?? projectRoot, file);
    if (sourcePath.startsWith("std/")) {
      throw new CbangError(`${sourceName}: \`std\` is the standard library's name, so rename the folder`);
    }
    const rival = this.#files.get(sourcePath);
    if (rival !== undefined && rival !== file) {
      const rivalName = relativePath(projectRoot, rival);
      throw new CbangError(`${rivalName} and ${sourceName} are both the module ${sourcePath}: rename one of them`);
    }
    this.#files.set(sourcePath, file);
    return { file, path: sourcePath, sourceName };
  }
}
