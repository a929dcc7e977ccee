/** How text looks in a terminal. */

const TAB = "    ";
const WIDE =
  /[\u1100-\u115F\u2E80-\u303E\u3041-\uA4CF\uAC00-\uD7A3\uF900-\uFAFF\uFE30-\uFE6F\uFF00-\uFF60\uFFE0-\uFFE6\u{20000}-\u{3FFFD}\p{Emoji_Presentation}]/u;
const ZERO_WIDTH = /[\p{Mn}\p{Me}\p{Cf}]/u;

/** Replaces whatever could move the cursor, recolour the terminal or reorder the line. Line feeds stay. */
export function harmless(text: string): string {
  return text.replaceAll("\t", TAB).replace(/(?!\n)[\p{Cc}\p{Bidi_Control}\p{Zl}\p{Zp}\p{Surrogate}]/gu, "\uFFFD");
}

/** The columns that `harmless(text)` takes. */
export function widthOf(text: string): number {
  let width = 0;
  for (const character of harmless(text)) width += ZERO_WIDTH.test(character) ? 0 : WIDE.test(character) ? 2 : 1;
  return width;
}

const STYLES = { error: "1;31", warning: "1;33", frame: "1;34", strong: "1", success: "1;32" };

export type Style = keyof typeof STYLES;
export type Paint = (style: Style, text: string) => string;

export function painter(color: boolean): Paint {
  return (style, text) => (color ? `\x1b[${STYLES[style]}m${text}\x1b[0m` : text);
}
