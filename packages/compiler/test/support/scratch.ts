/** Throw-away folders, and the `cbang` command run from source. */
import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";

export const CBANG = path.resolve(import.meta.dirname, "../../src/cli/main.ts");
/** Node then strips the types from each file once, not at every start. */
export const CBANG_ENV = {
  ...process.env,
  FORCE_COLOR: undefined,
  NODE_COMPILE_CACHE: path.resolve(import.meta.dirname, "../../../../cache/node"),
};

const made: string[] = [];
process.on("exit", () => made.forEach((folder) => fs.rmSync(folder, { recursive: true, force: true })));

/** Its path has a space and an accent. */
export class Scratch {
  readonly root = fs.realpathSync(fs.mkdtempSync(path.join(tmpdir(), "cbang é ")));

  constructor(files: Record<string, string | Uint8Array> = {}) {
    made.push(this.root);
    this.write(files);
  }

  path(name: string): string {
    return path.join(this.root, name);
  }

  write(files: Record<string, string | Uint8Array>): void {
    for (const [name, content] of Object.entries(files)) {
      fs.mkdirSync(path.dirname(this.path(name)), { recursive: true });
      fs.writeFileSync(this.path(name), content);
    }
  }

  read(name: string): string {
    return fs.readFileSync(this.path(name), "utf8");
  }

  list(): string[] {
    const entries = fs
      .readdirSync(this.root, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile());
    return entries.map((entry) => path.relative(this.root, path.join(entry.parentPath, entry.name))).sort();
  }

  /** Runs a program that must succeed, without the settings of the npm that runs the tests, and gives its output. */
  run(program: string, ...args: string[]): string {
    const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith("npm_")));
    return execFileSync(program, args, { cwd: this.root, env, encoding: "utf8", stdio: "pipe" });
  }

  cbang(args: string, { env = {}, input = "" } = {}) {
    return spawnSync(process.execPath, [CBANG, ...args.split(" ")], {
      cwd: this.root,
      env: { ...CBANG_ENV, ...env },
      input,
      encoding: "utf8",
    });
  }
}
