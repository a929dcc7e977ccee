/** Generates a TypeScript module into a throw-away folder, to run it and to type-check code against it. */
import fs from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { expect } from "chai";
import { typescriptModule } from "../../src/index.ts";

const folder = fs.realpathSync(fs.mkdtempSync(path.join(tmpdir(), "cbang-types-")));
fs.symlinkSync(
  path.resolve(import.meta.dirname, "../../../../node_modules"),
  path.join(folder, "node_modules"),
  "junction",
);
fs.writeFileSync(path.join(folder, "package.json"), '{ "type": "module" }');
process.on("exit", () => fs.rmSync(folder, { recursive: true, force: true }));

/** Writes `<name>.ts`, and gives its text, what it left out, and its exports. */
export async function generate(name, sources, options) {
  const { diagnostics, module } = typescriptModule({ sources }, options);
  expect(diagnostics.filter(({ severity }) => severity === "error").map(({ rendered }) => rendered)).to.eql([]);
  const file = path.join(folder, `${name}.ts`);
  fs.writeFileSync(file, module.text);
  return { ...module, exports: await import(pathToFileURL(file)) };
}

/** Each of tsc's errors, as `file:line: message`, under its strictest settings and with no library but ES2020. */
export async function typeErrors(files) {
  const { default: ts } = await import("typescript");
  const roots = Object.keys(files).map((name) => path.join(folder, name));
  Object.values(files).forEach((text, index) => fs.writeFileSync(roots[index], text));
  const flags = `strict noUnusedLocals noUnusedParameters noUncheckedIndexedAccess exactOptionalPropertyTypes noEmit
    noImplicitReturns noPropertyAccessFromIndexSignature verbatimModuleSyntax erasableSyntaxOnly skipLibCheck declaration`;
  const program = ts.createProgram(roots, {
    ...Object.fromEntries(flags.split(/\s+/).map((flag) => [flag, true])),
    target: ts.ScriptTarget.ES2020,
    module: ts.ModuleKind.NodeNext,
    lib: ["lib.es2020.d.ts"],
    types: [],
  });
  return ts.getPreEmitDiagnostics(program).map(({ file, start, messageText }) => {
    const place = file && `${path.basename(file.fileName)}:${file.getLineAndCharacterOfPosition(start).line + 1}`;
    return `${place}: ${ts.flattenDiagnosticMessageText(messageText, " ")}`;
  });
}
