/** The C! programs of this repository. */
import fs from "node:fs";
import path from "node:path";
import { findSources } from "../../src/cli/node.ts";

export const REPOSITORY = path.resolve(import.meta.dirname, "../../../..");

/** The text of each `.cb` file under these folders, by its path from the repository. */
export function sourcesUnder(...folders: string[]): Record<string, string> {
  const files = folders.flatMap((folder) => findSources(path.join(REPOSITORY, folder)));
  return Object.fromEntries(files.map((file) => [path.relative(REPOSITORY, file), fs.readFileSync(file, "utf8")]));
}
