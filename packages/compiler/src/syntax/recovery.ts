/**
 * Goes on after an error. A failed statement or declaration is skipped up to its `;`, the `}` of what holds it, or the
 * next line that is indented no further than it was. A missing `}` is noticed at the first declaration that stands too
 * far left to be inside the braces, so that the declarations after it survive.
 */
import { ABANDON, type Cursor } from "./cursor.ts";
import type { Token } from "./tokens.ts";

const DECLARATION_KEYWORDS = new Set(["actor", "const", "fn", "impl", "interface", "pub", "type", "use"]);
const DECLARATION_WORDS = new Set("on state immutable event error include needs spec supervisor".split(" "));
const CONTINUATIONS = new Set([")", "]", "}", "{", ".", "else"]);
const LOOKAHEAD = 256;

/** Whether the tokens ahead, after any attributes, can only be a declaration. */
export function startsDeclaration(cursor: Cursor): boolean {
  let ahead = 0;
  while (cursor.peek(ahead).kind === "#" && ahead < LOOKAHEAD) {
    let depth = 0;
    do {
      const { kind } = cursor.peek(++ahead);
      depth += kind === "[" ? 1 : kind === "]" ? -1 : 0;
    } while (depth > 0 && ahead < LOOKAHEAD);
    ahead++;
  }
  const [first, second] = [cursor.peek(ahead), cursor.peek(ahead + 1)];
  if (first.kind !== "name") return DECLARATION_KEYWORDS.has(first.kind);
  return DECLARATION_WORDS.has(first.text) && second.kind === "name" && !second.startsLine && second.text !== "implies";
}

/** Runs `rule`. If it fails, skips what is left of the construct that starts at token `origin`, and gives nothing. */
export function recovering<T>(cursor: Cursor, rule: () => T, terminator = ";", origin = cursor.index): T | undefined {
  try {
    return rule();
  } catch (error) {
    if (error !== ABANDON) throw error;
    skipConstruct(cursor, origin, terminator);
    return undefined;
  }
}

function skipConstruct(cursor: Cursor, startIndex: number, terminator: string): void {
  const first = cursor.peek(startIndex - cursor.index);
  let [braces, brackets] = [0, 0];
  const count = ({ kind }: Token): void => {
    if (kind === "{" || kind === "}") braces = Math.max(0, braces + (kind === "{" ? 1 : -1));
    else if (kind === "(" || kind === "[") brackets++;
    else if (kind === ")" || kind === "]") brackets--;
  };
  for (let index = startIndex; index < cursor.index; index++) count(cursor.peek(index - cursor.index));
  if (cursor.index === startIndex) count(cursor.next());
  while (!cursor.at("end")) {
    const { token } = cursor;
    const outdented = token.startsLine && token.indent <= first.indent;
    if (braces === 0) {
      if (token.kind === "}" || (outdented && !CONTINUATIONS.has(token.kind))) return;
      if (brackets <= 0 && cursor.eat(terminator)) return;
    } else if (outdented && first.indent > 0 && startsDeclaration(cursor)) return;
    count(cursor.next());
  }
}

/** Reads `{`, then calls `step` until the `}`. `belongs` says whether what comes next can stand between them. */
export function braced(cursor: Cursor, step: () => void, belongs: () => boolean): void {
  const opener = cursor.expect("{");
  while (!cursor.at("}")) {
    const outdented = cursor.token.startsLine && cursor.token.indent <= opener.indent;
    if (cursor.at("end") || (outdented && !belongs())) return reportUnclosed(cursor, opener);
    if (!cursor.eat(";")) step();
  }
  const closer = cursor.next();
  if (closer.startsLine && closer.indent < opener.indent) cursor.suspectBrace = pickSuspect(cursor, opener);
}

/** Once a `}` is missing, each later one closes the wrong `{`: the innermost of those is the culprit. */
function pickSuspect(cursor: Cursor, opener: Token): Token {
  return cursor.suspectBrace !== undefined && cursor.suspectBrace.start > opener.start ? cursor.suspectBrace : opener;
}

function reportUnclosed(cursor: Cursor, opener: Token): void {
  const span = cursor.reporter.span(pickSuspect(cursor, opener));
  cursor.complain("`}`", { causes: [{ span, message: "this `{` seems to lack its `}`" }] });
}
