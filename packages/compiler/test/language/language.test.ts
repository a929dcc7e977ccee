/** Runs every `.cb` file below this folder. docs/testing-the-compiler.md describes their comments. */
import { globSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { expect } from "chai";
import { SEVERITIES } from "../../src/diagnostics/codes.ts";
import { readCases } from "./harness/cases.ts";
import { runCase } from "./harness/run-case.ts";

/** Beside each of these files lies one that holds its messages as users see them. */
const hasSnapshot = (path: string) => path.startsWith("messages");

for (const path of globSync("**/*.cb", { cwd: import.meta.dirname }).sort()) {
  const fullPath = join(import.meta.dirname, path);

  describe(`language/${path}`, () => {
    for (const testCase of readCases(readFileSync(fullPath, "utf8"))) {
      it(testCase.title, async () => {
        const diagnostics = await runCase(testCase);
        if (!hasSnapshot(path)) return;
        const rendered = diagnostics.map((diagnostic) => `${diagnostic.rendered.trimEnd()}\n`).join("\n");
        const snapshot = fullPath.replace(/\.cb$/, ".txt");
        if (process.env.UPDATE_SNAPSHOTS) writeFileSync(snapshot, rendered);
        expect(rendered).to.equal(readFileSync(snapshot, "utf8"));
      });
    }
  });
}

describe("language/messages", () => {
  it("has a program for every code that a program can cause", () => {
    const covered = globSync("messages/*.cb", { cwd: import.meta.dirname }).map((path) => basename(path, ".cb"));
    expect([...covered, "invalid-setting", "internal-error", "unsupported"]).to.have.members(Object.keys(SEVERITIES));
  });
});
