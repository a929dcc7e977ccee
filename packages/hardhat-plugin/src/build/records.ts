/** Remembers what each file was built from and into, so that the next build can tell whether it is up to date. */
import { readFileSync } from "node:fs";
import path from "node:path";
import { statOf, writeAtomically } from "@cbang/compiler/node";
import { z } from "zod";
import { cacheFolder } from "./compiler.ts";
import { hashOf, type Project } from "./project.ts";

const buildRecord = z.object({
  /** The hash of the toolchain and the settings. */
  recipe: z.string(),
  /** The stamps of the file and of all that it imports, directly or not, by the compiler's paths. */
  inputs: z.record(z.string()),
  /** By path from the artifacts folder: a hash, or the size of build info, which is large and named by its hash. */
  outputs: z.record(z.string().or(z.number())),
});

export type BuildRecord = z.infer<typeof buildRecord>;

/** By source name. */
export type BuildRecords = Map<string, BuildRecord>;

function recordsFile(project: Project): string {
  return path.join(cacheFolder(project.config), "builds.json");
}

/** A missing or damaged file only costs a rebuild. */
export function loadRecords(project: Project): BuildRecords {
  try {
    const stored: unknown = JSON.parse(readFileSync(recordsFile(project), "utf8"));
    return new Map(Object.entries(z.record(buildRecord).parse(stored)));
  } catch {
    return new Map();
  }
}

export function saveRecords(project: Project, records: BuildRecords): void {
  writeAtomically(recordsFile(project), JSON.stringify(Object.fromEntries(records)));
}

export function isUpToDate(project: Project, record: BuildRecord | undefined, recipe: string): boolean {
  return (
    record?.recipe === recipe &&
    Object.entries(record.inputs).every(([sourcePath, stamp]) => project.stampOf(sourcePath) === stamp) &&
    Object.entries(record.outputs).every(([name, stamp]) => {
      const file = path.join(project.config.paths.artifacts, name);
      const stats = statOf(file);
      if (!stats?.isFile()) return false;
      return stamp === (typeof stamp === "number" ? stats.size : hashOf(readFileSync(file, "utf8")));
    })
  );
}
