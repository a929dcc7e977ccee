/** The file-system work that the command line and build tools share. It loads no part of the compiler. */
import { randomUUID } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { getSystemErrorMap } from "node:util";
import type { ProofCache } from "../api.ts";

/** A refusal by the operating system, such as a full disk, and no fault of ours. */
export function isSystemError(error: unknown): error is NodeJS.ErrnoException {
  return error instanceof Error && "syscall" in error;
}

/** Such as "permission denied", without the call and the paths that Node's message has. */
export function reasonOf({ errno, message }: NodeJS.ErrnoException): string {
  return getSystemErrorMap().get(errno ?? 0)?.[1] ?? message;
}

/** Nothing, for a path that does not exist, runs through a file or is a loop of links. */
export function statOf(file: string): fs.Stats | undefined {
  try {
    return fs.statSync(file);
  } catch {
    return undefined;
  }
}

/** The `.cb` files under `directory`, as sorted absolute paths. Skips `node_modules` and hidden names. */
export function findSources(directory: string): string[] {
  const found: string[] = [];
  const visited = new Set<string>();
  const visit = (entry: string): void => {
    const stats = statOf(entry);
    if (stats?.isFile() && entry.endsWith(".cb")) found.push(entry);
    if (!stats?.isDirectory() || visited.has(fs.realpathSync(entry))) return;
    visited.add(fs.realpathSync(entry));
    for (const name of fs.readdirSync(entry).sort()) {
      if (!name.startsWith(".") && name !== "node_modules") visit(path.join(entry, name));
    }
  };
  visit(path.resolve(directory));
  return found.sort();
}

/** `directory` and every folder above it, nearest first. */
export function ancestorsOf(directory: string): string[] {
  const parent = path.dirname(directory);
  return parent === directory ? [directory] : [directory, ...ancestorsOf(parent)];
}

/** The file behind a path that `readImport` is asked for: in a source root, or else in an npm package. */
export function resolveImport(
  importPath: string,
  sourceRoots: readonly string[],
  projectRoot: string,
): string | undefined {
  const segments = importPath.split(/[/\\]/);
  if (!importPath.endsWith(".cb") || segments.some((segment) => segment === "" || segment === "..")) return undefined;
  const packageRoots = ancestorsOf(path.resolve(projectRoot)).map((folder) => path.join(folder, "node_modules"));
  return [...sourceRoots, ...packageRoots]
    .map((root) => path.join(path.resolve(root), ...segments))
    .find((file) => statOf(file)?.isFile());
}

/** A reader, or a killed process, sees the old content or the new and never a part of it. */
export function writeAtomically(file: string, content: string | Uint8Array): void {
  const temporary = path.join(path.dirname(file), `.${randomUUID()}.tmp`);
  try {
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(temporary, content, { mode: statOf(file)?.mode });
    fs.renameSync(temporary, file);
  } catch (error) {
    if (statOf(temporary)) fs.rmSync(temporary);
    if (isSystemError(error)) error.message = `Can't write ${file}: ${reasonOf(error)}`;
    throw error;
  }
}

const MAX_CACHED_VERDICTS = 50_000;

/**
 * Verdicts kept in one JSON file, least recently used first. A damaged file counts as empty, and one that can't be
 * written only costs time.
 */
export function fileProofCache(file: string): ProofCache & { save(): void } {
  const verdicts = readVerdicts(file);
  let changed = false;
  const touch = (key: string, verdict: string): void => {
    verdicts.delete(key);
    verdicts.set(key, verdict);
  };
  return {
    get(key) {
      const verdict = verdicts.get(key);
      if (verdict !== undefined) touch(key, verdict);
      return verdict;
    },
    set(key, verdict) {
      touch(key, verdict);
      changed = true;
    },
    save() {
      if (!changed) return;
      changed = false;
      try {
        writeAtomically(file, JSON.stringify(Object.fromEntries([...verdicts].slice(-MAX_CACHED_VERDICTS))));
      } catch (error) {
        if (!isSystemError(error)) throw error;
      }
    },
  };
}

function readVerdicts(file: string): Map<string, string> {
  try {
    const entries = Object.entries(JSON.parse(fs.readFileSync(file, "utf8")) as Record<string, unknown>);
    return new Map(entries.filter((entry): entry is [string, string] => typeof entry[1] === "string"));
  } catch {
    return new Map();
  }
}
