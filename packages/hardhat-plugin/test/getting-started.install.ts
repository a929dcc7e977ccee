// Follows docs/getting-started.md to the letter, in an empty folder outside the repository, for each way of installing.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { expect } from "chai";
import { id, Wallet } from "ethers";
import { startAnvil } from "./support/anvil.ts";
import { Folder, REPOSITORY } from "./support/project.ts";

const FROM_GIT = '"@cbang/hardhat-plugin@$CBANG"';
const page = fs.readFileSync(path.join(REPOSITORY, "docs/getting-started.md"), "utf8");
const blocks = [...page.matchAll(/^```(\w+)\n(.*?)^```$/gms)].map(([, language, text]) => ({ language, text }));

/** Only Node is borrowed from the repository: neither its commands nor the settings of the npm that runs the tests. */
const ISOLATED = {
  ...Object.fromEntries(Object.keys(process.env).flatMap((name) => (/^npm_/.test(name) ? [[name, undefined]] : []))),
  PATH: [
    path.dirname(process.execPath),
    ...process.env.PATH.split(":").filter((dir) => !dir.includes("node_modules")),
  ].join(":"),
  npm_config_prefer_offline: "true",
};

async function shell(folder, script, env = {}) {
  const { status, output } = await folder.start("bash", ["-euo", "pipefail", "-c", script], { ...ISOLATED, ...env })
    .finished;
  expect(status, `${script}\n${output}`).to.equal(0);
  return output;
}

const WAYS = {
  async tarballs() {
    const { root } = new Folder();
    execFileSync("npm", ["pack", "--workspaces", "--silent", "--pack-destination", root], { cwd: REPOSITORY });
    return { CBANG: root, packages: '"$CBANG"/*.tgz' };
  },

  /** A repository with the files of the working tree, committed or not. */
  async git() {
    const listing = execFileSync("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"], {
      cwd: REPOSITORY,
    });
    const names = `${listing}`.split("\0").filter((name) => name !== "" && fs.existsSync(path.join(REPOSITORY, name)));
    const folder = new Folder();
    const clone = folder.path("../cbang");
    for (const name of names) fs.cpSync(path.join(REPOSITORY, name), path.join(clone, name));
    const commit = "git -c user.name=test -c user.email=test@example.invalid -c commit.gpgsign=false commit -qm test";
    await shell(folder, `cd ../cbang && git init -q && git add -A && ${commit}`);
    return { CBANG: `git+${pathToFileURL(clone)}`, packages: FROM_GIT };
  },
};

for (const [way, prepare] of Object.entries(WAYS)) {
  describe(`a new project, installed from ${way}`, function () {
    this.timeout(15 * 60_000);
    const project = new Folder({}, "mon café/gold");
    let anvil;
    before(async () => (anvil = await startAnvil()));
    after(() => anvil?.stop());

    it("compiles, proves, tests, deploys and checks the guide's token", async () => {
      const { CBANG, packages } = await prepare();
      const wallet = new Wallet(id("newcomer"));
      await anvil.fund(wallet.address);
      const env = { CBANG, SEPOLIA_RPC_URL: anvil.url, SEPOLIA_PRIVATE_KEY: wallet.privateKey };

      let output = "";
      for (const { language, text } of blocks) {
        if (language === "sh")
          output += await shell(
            project,
            text.replace(FROM_GIT, () => packages),
            env,
          );
        else project.write({ [/^\/\/ file: (\S+)/.exec(text)[1]]: text });
      }
      expect(output).to.match(/Compiled 1 C! file .* proved\)/);
      expect(output).to.include("1 passing").and.include("matches contracts/Gold.cb:Gold");
      expect(await anvil.provider.getTransactionCount(wallet.address)).to.equal(1);
    });

    it("refuses the token once its claim is false", async () => {
      project.write({ "contracts/Gold.cb": project.read("contracts/Gold.cb").replace(") - amount", ") + amount") });
      expect(await shell(project, "! npx hardhat compile")).to.include("error[proof-failed]");
    });

    it("passes the tests that `cbang init` writes", async () => {
      await shell(project, "rm -r contracts test scripts hardhat.config.ts && npx cbang init");
      expect(await shell(project, "npx hardhat test")).to.match(/[1-9]\d* passing/);
    });
  });
}
