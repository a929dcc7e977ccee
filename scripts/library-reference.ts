/** Rewrites the part of docs/library.md below its marker from the library's doc comments. Run it as `npm run docs:library`. */
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { type SourceFile, textOf } from "../packages/compiler/src/diagnostics/span.ts";
import type * as ast from "../packages/compiler/src/syntax/ast.ts";
import { parse } from "../packages/compiler/src/syntax/parser.ts";

const PACKAGE = new URL("../packages/compiler/", import.meta.url);
const MARKER = "<!-- What follows is generated from packages/compiler/std by `npm run docs:library`. -->";
const CLAIMS = ["pre", "post", "invariant", "succeeds_if"];
const SHOWN_ATTRIBUTES = ["view", "payable", "reentrant", "keeps_state", "abi"];

export const PAGE = new URL("../docs/library.md", import.meta.url);

type Entry = Exclude<ast.Item | ast.Member | ast.InterfaceMember, ast.Use | ast.Impl>;

function moduleAt(path: string): ast.Module {
  const file: SourceFile = { path, text: readFileSync(new URL(path, PACKAGE), "utf8") };
  return parse(file).module;
}

/** A module's own items, after those that it takes from its folder and makes public. */
function itemsOf(module: ast.Module): ast.Item[] {
  const folder = module.file.path.replace(/\.cb$/, "/");
  return module.items.flatMap((item): ast.Item[] => {
    if (item.kind !== "use") return item.kind === "impl" || item.isPublic ? [item] : [];
    const path = `${item.tree.segments.map(({ text }) => text).join("/")}.cb`;
    if (!item.isPublic || !path.startsWith(folder)) return [];
    const names = (item.tree.children ?? []).map(({ segments }) => segments[0].text);
    return moduleAt(path).items.filter((it) => "name" in it && names.includes(it.name.text));
  });
}

const oneLine = (text: string): string =>
  text.replace(/\s+/g, " ").replace(/\( /g, "(").replace(/,? \)/g, ")").replace(/, }/g, " }").trim();

function signatureOf(entry: Entry): string {
  const { file, start, end } = entry.span;
  const from = Math.max(start, entry.attributes.at(-1)?.span.end ?? start);
  const hidden =
    "body" in entry ? entry.body.span.start : "members" in entry ? file.text.indexOf("{", entry.name.span.end) : end;
  const to = entry.kind === "const" ? entry.type.span.end : hidden;
  const attributes = entry.attributes.filter(({ name }) => SHOWN_ATTRIBUTES.includes(name.text));
  const text = file.text
    .slice(from, to)
    .replace(/^\s*\/\/.*$/gm, "")
    .trim()
    .replace(/^pub /, "");
  return oneLine([...attributes.map(({ span }) => textOf(span)), text].join(" "));
}

function claimsOf(entry: Entry): string[] {
  const specs = entry.kind === "actor" ? entry.members.filter((member) => member.kind === "spec") : [];
  const claims = entry.attributes.filter(({ name }) => CLAIMS.includes(name.text));
  return [...claims, ...specs].map(({ span }) => `\`${oneLine(textOf(span))}\``);
}

/** An event speaks for itself, and an interface's messages are described where an actor handles them. */
function docOf(entry: Entry): string {
  if (
    entry.doc === undefined &&
    entry.kind !== "event" &&
    entry.kind !== "message" &&
    entry.kind !== "include" &&
    entry.kind !== "needs"
  ) {
    throw new Error(`\`${entry.name.text}\` in ${entry.span.file.path} has no doc comment`);
  }
  return entry.doc ?? "";
}

function row(entry: Entry): string {
  const claims = claimsOf(entry).map((claim) => `<br>Proved: ${claim}`);
  const cells = [`\`${signatureOf(entry)}\``, oneLine(docOf(entry)) + claims.join("")];
  return `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
}

function table(entries: readonly Entry[]): string[] {
  return entries.length === 0 ? [] : [["| Item | Meaning |", "| --- | --- |", ...entries.map(row)].join("\n")];
}

function section(entry: Entry): string[] {
  const isShown = (member: Entry): boolean =>
    member.isPublic || !["fn", "state", "immutable", "const", "spec"].includes(member.kind);
  const members: readonly Entry[] = "members" in entry ? entry.members : [];
  const claims = claimsOf(entry).map((claim) => `- ${claim}`);
  const proved = claims.length === 0 ? [] : ["Proved:", claims.join("\n")];
  return [`### \`${signatureOf(entry)}\``, docOf(entry), ...proved, ...table(members.filter(isShown))];
}

function chapter(name: string): string[] {
  const module = moduleAt(`std/${name}.cb`);
  const opening = /^(\/\/ .*\n)+/
    .exec(module.file.text)?.[0]
    .replace(/^\/\/ /gm, "")
    .trim();
  const items = itemsOf(module);
  const entries = items.filter((item) => item.kind !== "impl" && item.kind !== "use");
  const needsRoom = (entry: Entry): boolean => "members" in entry || docOf(entry).includes("\n\n");
  const impls = Map.groupBy(
    items.filter((item) => item.kind === "impl"),
    ({ span, target }) =>
      oneLine(span.file.text.slice(span.file.text.lastIndexOf("impl", target.span.start), target.span.end)),
  );
  return [
    name === "prelude" ? "## The prelude" : `## \`std::${name}\``,
    ...(opening === undefined ? [] : [opening]),
    ...table(entries.filter((entry) => !needsRoom(entry))),
    ...entries.filter(needsRoom).flatMap(section),
    ...[...impls].flatMap(([title, blocks]) => [
      `### \`${title}\``,
      ...table(blocks.flatMap(({ members }) => members.filter(({ isPublic }) => isPublic))),
    ]),
  ];
}

/** The page as it should be. It throws if a public item has no doc comment. */
export function currentPage(): string {
  const [introduction] = readFileSync(PAGE, "utf8").split(MARKER);
  const modules = readdirSync(new URL("std/", PACKAGE)).flatMap((file) => /^(.*)\.cb$/.exec(file)?.[1] ?? []);
  const ordered = ["prelude", ...modules.filter((name) => name !== "prelude").sort()];
  return `${[introduction.trimEnd(), MARKER, ...ordered.flatMap(chapter)].join("\n\n")}\n`;
}

if (import.meta.main) writeFileSync(PAGE, currentPage());
