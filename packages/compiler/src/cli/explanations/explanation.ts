export interface Explanation {
  readonly title: string;
  readonly text: string;
  /**
   * A program that gets the diagnostic and its mended twin, as one listing: a line that starts with `-` is only in the
   * first, and one that starts with `+` only in the second. `// file: name.cb` starts another file.
   */
  readonly example?: string;
  readonly settings?: { readonly refused: object; readonly mended?: object };
}

export function versionOf(example: string, sign: "-" | "+"): string {
  const lines = example.replace(/^\n/, "").split("\n");
  const kept = lines.filter((line) => !line.startsWith(sign === "-" ? "+" : "-"));
  return `${kept.map((line) => line.slice(1)).join("\n")}\n`;
}
