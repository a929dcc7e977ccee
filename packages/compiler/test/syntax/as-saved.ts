const utf16 = (text) => Buffer.from(`\uFEFF${text}`, "utf16le");

/** The ways in which editors save one text. */
export const AS_SAVED = {
  "UTF-8": (text) => Buffer.from(text),
  "UTF-8 with a mark": (text) => Buffer.from(`\uFEFF${text}`),
  "a string with a mark": (text) => `\uFEFF${text}`,
  "UTF-16 LE": utf16,
  "UTF-16 BE": (text) => utf16(text).swap16(),
  CRLF: (text) => Buffer.from(text.replaceAll("\n", "\r\n")),
  CR: (text) => Buffer.from(text.replaceAll("\n", "\r")),
  "UTF-16 with CRLF": (text) => utf16(text.replaceAll("\n", "\r\n")),
};
