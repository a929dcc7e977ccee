import fs from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { REPOSITORY } from "../support/our-programs.ts";
import { Scratch } from "../support/scratch.ts";

describe("the VS Code extension", () => {
  it("packs with vsce, with its grammar and its client library", function () {
    this.timeout(5 * 60_000);
    const folder = new Scratch();
    fs.cpSync(path.join(REPOSITORY, "editors/vscode"), folder.root, { recursive: true });
    folder.run("npm", "install", "--prefer-offline", "--no-audit");
    folder.run("npm", "run", "package");

    // A zip file holds its names as plain text.
    const archive = folder.read(`cbang-${JSON.parse(folder.read("package.json")).version}.vsix`);
    for (const name of [
      "extension.cjs",
      "syntaxes/cbang.tmLanguage.json",
      "language-configuration.json",
      "node_modules/vscode-languageclient/package.json",
    ]) {
      expect(archive.includes(`extension/${name}`), name).to.equal(true);
    }
  });
});
