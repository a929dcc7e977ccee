/** Says what a character that has no place in code is, since most of them look like one that does. */

export interface Complaint {
  readonly message: string;
  readonly help?: string;
}

export function codePointName(character: string): string {
  return `U+${(character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, "0")}`;
}

const LOOKALIKES: readonly (readonly [characters: RegExp, name: string, replacement: string])[] = [
  [/[\u00A0\u2007\u202F]/, "a non-breaking space", "an ordinary space"],
  [/\p{Zs}/u, "a typographic space", "an ordinary space"],
  [/[\u0085\u2028\u2029]/, "a Unicode line separator", "an ordinary line end"],
  [/[\u2010-\u2015\u2212]/, "a typographic dash", "`-`"],
  [/\u00D7/, "a multiplication sign", "`*`"],
  [/\u2264/, "a less-or-equal sign", "`<=`"],
  [/\u2265/, "a greater-or-equal sign", "`>=`"],
  [/\u2260/, "a not-equal sign", "`!=`"],
  [/\u2192/, "an arrow", "`->`"],
  [/\u21D2/, "a double arrow", "`=>`"],
];

export function strayCharacter(character: string): Complaint {
  const code = codePointName(character);
  for (const [characters, name, replacement] of LOOKALIKES) {
    if (characters.test(character))
      return { message: `found ${name} (${code})`, help: `replace it with ${replacement}` };
  }
  if (character === "\uFEFF")
    return { message: `found a byte-order mark (${code}) inside the file`, help: "remove it" };
  if (character === "\uFFFD") {
    return { message: `found a replacement character (${code}), which a wrong encoding leaves`, help: "type it again" };
  }
  if (/\p{Cf}/u.test(character)) return { message: `found an invisible character (${code})`, help: "remove it" };
  if (/\p{Cc}/u.test(character)) return { message: `found a control character (${code})`, help: "remove it" };
  const plain = character.normalize("NFKC");
  if (plain !== character && /^[!-~]+$/.test(plain)) {
    return {
      message: `found \`${character}\` (${code}), which only looks like \`${plain}\``,
      help: `write \`${plain}\``,
    };
  }
  const help = character === "@" ? "in a pattern, bind the name and test it in a guard: `n if n < 10`" : undefined;
  return { message: `the character \`${character}\` (${code}) has no meaning here`, help };
}
