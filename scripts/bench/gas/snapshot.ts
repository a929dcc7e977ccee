/** C!'s own figures, which a test holds against those that were last recorded. */
import fs from "node:fs";
import { type Artifact, buildCbang, inputOf } from "../sources.ts";
import { APPLICATION_SUITES } from "./applications.ts";
import { runSuite, type Suite } from "./session.ts";
import { STANDARD_SUITES, TOKEN } from "./standard.ts";

export const SUITES = [...STANDARD_SUITES, ...APPLICATION_SUITES];
const SNAPSHOT = new URL("snapshot.json", import.meta.url);
const built = new Map<Suite, Artifact>();

export async function artifactOf(suite: Suite): Promise<Artifact> {
  const artifact = built.get(suite) ?? (await buildCbang(inputOf(suite.source)))[0];
  built.set(suite, artifact);
  return artifact;
}

export async function gasOf(suite: Suite): Promise<Record<string, number>> {
  const rows = await runSuite(suite, await artifactOf(suite), await artifactOf(TOKEN), false);
  return Object.fromEntries([...rows].map(([row, { gas }]) => [row, gas]));
}

/** By contract, and then by row. */
export const readSnapshot = () =>
  JSON.parse(fs.readFileSync(SNAPSHOT, "utf8")) as Record<string, Record<string, number>>;

export async function writeSnapshot(): Promise<void> {
  const figures: Record<string, Record<string, number>> = {};
  for (const suite of SUITES) figures[suite.contract] = await gasOf(suite);
  fs.writeFileSync(SNAPSHOT, `${JSON.stringify(figures, null, 2)}\n`);
}
