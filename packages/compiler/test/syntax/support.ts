import fs from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { toDiagnostic } from "../../src/diagnostics/render.ts";
import { decodeSource } from "../../src/syntax/decode.ts";
import { parse } from "../../src/syntax/parser.ts";

export const GRAMMAR = fs.readFileSync(path.join(import.meta.dirname, "grammar.cb"), "utf8");

export function read(content) {
  const decoded = decodeSource("a.cb", content);
  const { module, problems } = parse(decoded.file);
  return { module, diagnostics: [...decoded.problems, ...problems].map(toDiagnostic) };
}

export function itemsOf(content) {
  const { module, diagnostics } = read(content);
  expect(diagnostics.map(({ rendered }) => rendered)).to.eql([]);
  return module.items;
}

export function onlyError(content) {
  const { diagnostics } = read(content);
  expect(diagnostics, diagnostics.map(({ rendered }) => rendered).join("\n")).to.have.length(1);
  return diagnostics[0];
}

export const inFunction = (body) => `fn f() {\n    ${body}\n}\n`;
export const inActor = (members) => `actor A {\n    ${members}\n}\n`;

export function expressionOf(text) {
  return itemsOf(inFunction(text))[0].body.tail;
}
