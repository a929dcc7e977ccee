/** Throw-away Hardhat projects, driven in this process or through the real command. */
import { spawn } from "node:child_process";
import fs from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { format } from "node:util";
import { createHardhatRuntimeEnvironment } from "hardhat/hre";
import cbang from "@cbang/hardhat-plugin";

export const REPOSITORY = path.resolve(import.meta.dirname, "../../../..");
export const SOLIDITY = { version: "0.8.39", path: path.join(REPOSITORY, "node_modules/solc/soljson.js") };

const folders = [];
process.on("exit", () => folders.forEach((folder) => fs.rmSync(folder, { recursive: true, force: true })));

/** A contract whose `value()` replies the expression. */
export function replying(name, expression) {
  return `#[contract(evm)]\nactor ${name} {\n    on Value -> u256 { reply ${expression} }\n}\n`;
}

export function example(name) {
  return fs.readFileSync(path.join(REPOSITORY, "contracts", name), "utf8");
}

/** Unless it is named, its path has a space and an accent. */
export class Folder {
  root;

  constructor(files = {}, name = "mon café") {
    const parent = fs.realpathSync(fs.mkdtempSync(path.join(tmpdir(), "cbang-")));
    folders.push(parent);
    this.root = path.join(parent, name);
    fs.mkdirSync(this.root, { recursive: true });
    this.write(files);
  }

  path(name) {
    return path.join(this.root, name);
  }

  write(files) {
    for (const [name, content] of Object.entries(files)) {
      fs.mkdirSync(path.dirname(this.path(name)), { recursive: true });
      fs.writeFileSync(this.path(name), content);
    }
  }

  read(name) {
    return fs.readFileSync(this.path(name), "utf8");
  }

  has(name) {
    return fs.existsSync(this.path(name));
  }

  remove(name) {
    fs.rmSync(this.path(name), { recursive: true });
  }

  list(name) {
    return this.has(name) ? fs.readdirSync(this.path(name)).sort() : [];
  }

  /** Starts a command. `finished` gives its exit code and all that it printed. */
  start(command, args, env = {}, input = "") {
    const child = spawn(command, args, {
      cwd: this.root,
      env: { ...process.env, NO_COLOR: "1", ...env },
      stdio: "pipe",
    });
    child.stdin.on("error", () => {}).end(input);
    let [output, stdout] = ["", ""];
    child.stdout.on("data", (text) => (stdout += text));
    for (const stream of [child.stdout, child.stderr])
      stream.setEncoding("utf8").on("data", (text) => (output += text));
    const finished = new Promise((resolve, reject) => {
      child.on("error", reject).on("close", (status) => resolve({ status, output, stdout }));
    });
    const printed = (pattern) =>
      new Promise((resolve, reject) => {
        const check = () => pattern.test(output) && resolve(pattern.exec(output));
        child.stdout.on("data", check);
        finished.then(() => reject(new Error(`${pattern} was never printed:\n${output}`)), reject);
        check();
      });
    const stop = (signal = "SIGTERM") => (child.kill(signal), finished);
    return { finished, printed, stop };
  }
}

/** A project that borrows the repository's packages. */
export class Project extends Folder {
  constructor(files = {}) {
    super({ "package.json": '{ "name": "fixture", "version": "1.0.0", "type": "module" }', ...files });
    fs.symlinkSync(path.join(REPOSITORY, "node_modules"), path.join(this.root, "../node_modules"), "junction");
  }

  /** Writes hardhat.config.js, with the C! plugin and those of Nomic's that are named. `config` is source text. */
  configure(plugins = [], config = "") {
    const imports = plugins.map((name, index) => `import plugin${index} from "@nomicfoundation/hardhat-${name}";`);
    this.write({
      "hardhat.config.js": `import cbang from "@cbang/hardhat-plugin";
        import { configVariable } from "hardhat/config";
        ${imports.join("\n")}
        export default { plugins: [cbang, ${plugins.map((_, index) => `plugin${index}`)}], ${config} };`,
    });
    return this;
  }

  startHardhat(args, env, input) {
    return this.start(
      process.execPath,
      [path.join(REPOSITORY, "node_modules/hardhat/dist/src/cli.js"), ...args],
      env,
      input,
    );
  }

  hardhat(args, env, input) {
    return this.startHardhat(args, env, input).finished;
  }

  /** Runs the command with a script loaded ahead of it, in workers too. */
  hardhatAfter(preload, args) {
    this.write({ "preload.js": preload });
    return this.hardhat(args, { NODE_OPTIONS: `--import=${pathToFileURL(this.path("preload.js"))}` });
  }

  async modulesLoadedBy(args) {
    this.write({ "modules.txt": "" });
    const preload = `import { appendFileSync } from "node:fs";
      import { registerHooks } from "node:module";
      registerHooks({ resolve(specifier, context, next) {
        const resolved = next(specifier, context);
        appendFileSync("modules.txt", resolved.url + "\\n");
        return resolved;
      } });`;
    return { ...(await this.hardhatAfter(preload, args)), modules: this.read("modules.txt").split("\n") };
  }

  async startNode() {
    const node = this.startHardhat(["node", "--hostname", "127.0.0.1", "--port", "0"]);
    const [url] = await node.printed(/http:\/\/127\.0\.0\.1:\d+(?=\/)/);
    return { url, stop: node.stop };
  }

  runtime(config = {}, globalOptions = {}) {
    const plugins = [cbang, ...(config.plugins ?? [])];
    return createHardhatRuntimeEnvironment({ ...config, plugins }, globalOptions, this.root);
  }

  /** Runs a task in a new runtime in this process, and gives what it printed and what it threw. */
  async task(id, args = {}, config = {}, globalOptions = {}) {
    const hre = await this.runtime(config, globalOptions);
    const { log, error } = console;
    const lines = [];
    console.log = console.error = (...values) => lines.push(format(...values));
    try {
      await hre.tasks.getTask(id).run(args);
      return { output: lines.join("\n") };
    } catch (thrown) {
      return { output: lines.join("\n"), error: thrown };
    } finally {
      Object.assign(console, { log, error });
    }
  }

  /** Builds, which must succeed, and gives what was printed. */
  async build(args, config, globalOptions) {
    const { output, error } = await this.task("build", args, config, globalOptions);
    if (error) throw new Error(`${error.message}\n${output}`, { cause: error });
    return output;
  }

  artifact(sourceName, name = path.parse(sourceName).name) {
    return JSON.parse(this.read(`artifacts/${sourceName}/${name}.json`));
  }

  /** What a contract made by `replying` replies, on Hardhat's network. */
  async valueOf(name, config) {
    const hre = await this.runtime(config);
    const { provider } = await hre.network.create();
    const [from] = await provider.request({ method: "eth_accounts" });
    const { bytecode } = await hre.artifacts.readArtifact(name);
    const hash = await provider.request({ method: "eth_sendTransaction", params: [{ from, data: bytecode }] });
    const { contractAddress: to } = await provider.request({ method: "eth_getTransactionReceipt", params: [hash] });
    return Number(await provider.request({ method: "eth_call", params: [{ to, data: "0x3fa4f245" }] }));
  }
}

export async function rejectionOf(promise) {
  return promise.then(
    () => Promise.reject(new Error("expected a rejection")),
    (error) => error,
  );
}
