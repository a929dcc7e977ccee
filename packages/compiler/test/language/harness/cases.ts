/** Cuts a test file into programs. Each of a program's files keeps the line numbers that it has in the test file. */

export interface Directive {
  readonly line: number;
  text: string;
}

export interface Case {
  readonly title: string;
  readonly sources: Record<string, string>;
  /** Each as `file:line code`. */
  readonly diagnostics: string[];
  readonly directives: Directive[];
}

export const MAIN_FILE = "main.cb";

export function readCases(text: string): Case[] {
  const cases: Case[] = [];
  let [current, file, lengths] = [undefined, MAIN_FILE, {}];
  const begin = (title) => {
    [current, file, lengths] = [{ title, sources: {}, diagnostics: [], directives: [] }, MAIN_FILE, {}];
    cases.push(current);
  };
  begin("as a whole");

  text.split("\n").forEach((content, index) => {
    const line = index + 1;
    const [, heading, name] = /^\/\/ (case|file): (.*)$/.exec(content) ?? [];
    if (heading === "case") return begin(name);
    if (heading === "file") return void (file = name.trim());

    const [, code, mark, rest] = /^(.*?)\s*\/\/([@~])(.*)$/.exec(content) ?? [content, content];
    if (mark === "@" && rest.startsWith("  ")) current.directives.at(-1).text += rest;
    else if (mark === "@") current.directives.push({ line, text: rest.trim() });
    if (mark === "~") {
      const [, carets, codes] = /^(\^*)(.*)$/.exec(rest);
      for (const it of codes.split(",")) current.diagnostics.push(`${file}:${line - carets.length} ${it.trim()}`);
    }
    if (code.trim() === "") return;
    current.sources[file] = (current.sources[file] ?? "") + "\n".repeat(line - (lengths[file] ?? 1)) + code;
    lengths[file] = line;
  });

  const preamble = Object.values(cases[0].sources).join("\n");
  if (cases.length > 1 && /^\s*[^\s/]/m.test(preamble)) throw new Error("there is code before the first case");
  return cases.length > 1 ? cases.slice(1) : cases;
}
