/**
 * Completion asks the checker, so that it can't disagree with it about what is in scope. The word at the cursor is
 * replaced by a name that nothing has, and the error about that name lists all that could have stood there.
 */
import { type CompletionItem, CompletionItemKind, SymbolKind } from "vscode-languageserver";
import { CURSOR_NAME, FatalProblem } from "../diagnostics/problem.ts";
import type { SourceFile } from "../diagnostics/span.ts";
import { groupBy } from "../group-by.ts";
import { tokenize } from "../syntax/lexer.ts";
import { Reporter } from "../syntax/reporter.ts";
import { RESERVED_WORDS } from "../syntax/tokens.ts";
import { typeName } from "../tree/type-names.ts";
import { libraryFiles } from "../typing/names/sources.ts";
import { declaredIn } from "./outline.ts";
import type { Analysis, Surroundings } from "./workspace.ts";

const CONTEXTUAL_WORDS = "affine distinct error event ghost immutable include init linear needs on opaque spec state";
const MACROS = "verify! revert! assert! print! matches! vec! assert_eq! expect_revert! expect_emit!";
const KEYWORDS = [...RESERVED_WORDS, ...CONTEXTUAL_WORDS.split(" "), ...MACROS.split(" ")];
const COMMON_TYPES = "bool u8 u16 u32 u64 u128 u256 i256 Address Bytes Bytes32 String".split(" ");

const KINDS: Partial<Record<SymbolKind, CompletionItemKind>> = {
  [SymbolKind.Class]: CompletionItemKind.Class,
  [SymbolKind.Constant]: CompletionItemKind.Constant,
  [SymbolKind.Enum]: CompletionItemKind.Enum,
  [SymbolKind.EnumMember]: CompletionItemKind.EnumMember,
  [SymbolKind.Event]: CompletionItemKind.Event,
  [SymbolKind.Field]: CompletionItemKind.Field,
  [SymbolKind.Function]: CompletionItemKind.Function,
  [SymbolKind.Interface]: CompletionItemKind.Interface,
  [SymbolKind.Method]: CompletionItemKind.Method,
  [SymbolKind.Module]: CompletionItemKind.Module,
  [SymbolKind.Property]: CompletionItemKind.Property,
  [SymbolKind.Struct]: CompletionItemKind.Struct,
};

/** The token before the cursor's name, or nothing if that name is inside a comment or a string. */
function tokenBeforeCursor(file: SourceFile): string | undefined {
  try {
    const { tokens } = tokenize(new Reporter(file));
    const index = tokens.findIndex(({ text }) => text === CURSOR_NAME);
    if (index < 0) return undefined;
    return tokens[index - 2]?.kind === "#" ? "#[" : (tokens[index - 1]?.kind ?? "");
  } catch (error) {
    if (error instanceof FatalProblem) return undefined;
    throw error;
  }
}

export function completionsAt(
  file: SourceFile,
  offset: number,
  analyzeText: (text: string) => Analysis,
): CompletionItem[] {
  let [start, end] = [offset, offset];
  while (/\w/.test(file.text[start - 1] ?? "")) start--;
  while (/\w/.test(file.text[end] ?? "")) end++;
  const text = file.text.slice(0, start) + CURSOR_NAME + file.text.slice(end);
  const previous = tokenBeforeCursor({ path: file.path, text });
  if (previous === undefined || /\d/.test(file.text[start] ?? "")) return [];
  const analysis = analyzeText(text);
  const folder = /\buse\s+((?:\w+::)*)$/.exec(file.text.slice(file.text.lastIndexOf("\n", start - 1) + 1, start))?.[1];
  const modules = folder === undefined ? [] : modulesIn(folder, analysis.surroundings);
  if (previous === "use") return modules;
  const isFree = ![".", "::", "#[", "emit"].includes(previous);
  const known = analysis.problems.flatMap(({ candidates }) => candidates ?? []);
  // Where the checker never looks, as in a statement that does not parse, the file's own names are the best guess.
  const names = known.length === 0 && isFree ? declaredIn(file).map(({ name }) => name.text) : known;
  const describe = describer(analysis, start);
  const items = [...new Set(names)].filter((name) => name !== CURSOR_NAME && /^\w+$/.test(name)).map(describe);
  if (!isFree) return [...items, ...modules];
  const offered = new Set(names);
  const extra = (words: readonly string[], kind: CompletionItemKind): CompletionItem[] =>
    words.filter((word) => !offered.has(word)).map((label) => ({ label, kind }));
  return [...items, ...extra(COMMON_TYPES, CompletionItemKind.Struct), ...extra(KEYWORDS, CompletionItemKind.Keyword)];
}

/** The files and folders that can follow `use` and `folder`, such as `tokens::` or nothing. */
function modulesIn(folder: string, surroundings: Surroundings): CompletionItem[] {
  const library = libraryFiles().map(({ name }) => `std/${name}.cb`);
  const prefix = folder.replaceAll("::", "/");
  const names = [...library, ...surroundings.paths()]
    .filter((path) => path.startsWith(prefix) && path !== surroundings.path && path !== "std/prelude.cb")
    .flatMap((path) => /^\w+(?=\/|\.cb$)/.exec(path.slice(prefix.length)) ?? []);
  return [...new Set(names)].map((label) => ({ label, kind: CompletionItemKind.Module }));
}

/** A name gets details from the nearest variable before the cursor, or from its declaration if it has only one. */
function describer({ file, files, program }: Analysis, cursor: number): (label: string) => CompletionItem {
  const declarations = groupBy(files.flatMap(declaredIn), ({ name }) => name.text);
  const variables = (program?.references ?? []).filter(
    ({ what, span }) => what === "variable" && span.file.path === file.path && span.end <= cursor,
  );
  const types = new Map(
    variables.toSorted((a, b) => a.span.start - b.span.start).map(({ name, type }) => [name, type]),
  );
  return (label) => {
    const all = declarations.get(label) ?? [];
    const type = types.get(label);
    if (all.length === 0) return { label, kind: CompletionItemKind.Variable, detail: type && typeName(type) };
    const [{ kind, header, doc }] = all;
    const isCertain = all.length === 1 && type === undefined;
    return {
      label,
      kind: KINDS[kind] ?? CompletionItemKind.Value,
      ...(isCertain ? { detail: header, documentation: doc } : {}),
    };
  };
}
