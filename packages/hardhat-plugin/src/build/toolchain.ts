import { existsSync, readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { hashOf } from "./project.ts";

export interface Toolchain {
  readonly version: string;
  /** Of the compiler's and this plugin's own files: two installs from git can share a version. */
  readonly hash: string;
}

let known: Toolchain | undefined;

/** Identifies the compiler without loading it. */
export function toolchain(): Toolchain {
  if (known !== undefined) return known;
  const manifest = createRequire(import.meta.url).resolve("@cbang/compiler/package.json");
  const compiler = path.dirname(manifest);
  const files = [path.join(compiler, "dist"), path.join(compiler, "std"), path.dirname(import.meta.dirname)]
    .filter((folder) => existsSync(folder))
    .flatMap((folder) => readdirSync(folder, { recursive: true, encoding: "utf8" }).map((n) => path.join(folder, n)))
    .filter((file) => /\.(js|cb)$/.test(file))
    .sort();
  const { version } = JSON.parse(readFileSync(manifest, "utf8")) as { version: string };
  known = { version, hash: hashOf(version, ...files.map((file) => readFileSync(file))) };
  return known;
}
