import type { BindingPattern, Expr, FieldPattern, Path, Pattern, PatternList } from "./ast.ts";
import type { Cursor } from "./cursor.ts";
import { parseRange } from "./parse-expressions.ts";
import { parseLiteral, startsLiteral } from "./parse-operands.ts";
import { parsePath } from "./parse-types.ts";

export function parsePattern(cursor: Cursor): Pattern {
  return cursor.nested(() => {
    cursor.eat("|");
    const { start } = cursor.token;
    const alternatives = [parseAlternative(cursor)];
    while (cursor.eat("|")) alternatives.push(parseAlternative(cursor));
    return alternatives.length === 1 ? alternatives[0] : { kind: "or", alternatives, span: cursor.spanFrom(start) };
  });
}

function parseAlternative(cursor: Cursor): Pattern {
  const { start } = cursor.token;
  if (cursor.atWord("_")) return { kind: "wildcard", span: cursor.takeName().span };
  if (cursor.at("mut")) return parseBinding(cursor);
  if (cursor.at("(")) {
    const list = parsePatternList(cursor);
    const isGroup = list.elements.length === 1 && list.restAt === undefined && cursor.peek(-2).kind !== ",";
    return isGroup ? list.elements[0] : { kind: "tuple", ...list, span: cursor.spanFrom(start) };
  }
  if (cursor.at("&") || (cursor.atWord("ref") && ["name", "mut"].includes(cursor.peek(1).kind))) {
    cursor.fail(cursor.token, "patterns have no references", { help: `remove \`${cursor.token.text}\`` });
  }
  if (cursor.at("["))
    cursor.fail(cursor.token, "there are no list patterns", { help: "read each element as `items[i]`" });
  const value = parseRange(cursor, () => parseConstant(cursor));
  if (value.kind === "range") return value;
  if (value.kind !== "path") return { kind: "literal", value, span: value.span };
  if (cursor.at("("))
    return { kind: "variant", path: value, ...parsePatternList(cursor), span: cursor.spanFrom(start) };
  if (cursor.at("{")) return parseStructPattern(cursor, value);
  const [{ name, typeArguments }] = value.segments;
  if (value.segments.length > 1 || typeArguments !== undefined) return value;
  return { kind: "binding", name, mutable: false, span: value.span };
}

function parseBinding(cursor: Cursor): BindingPattern {
  const { start } = cursor.token;
  const mutable = cursor.eat("mut");
  return { kind: "binding", name: cursor.name(), mutable, span: cursor.spanFrom(start) };
}

/** A literal, a negative number or a path. */
function parseConstant(cursor: Cursor): Expr {
  const { start } = cursor.token;
  if (cursor.eat("-")) {
    if (!cursor.at("number")) cursor.expected("a number");
    return { kind: "unary", operator: "-", operand: parseLiteral(cursor), span: cursor.spanFrom(start) };
  }
  if (startsLiteral(cursor)) return parseLiteral(cursor);
  // For the sake of its message about reserved words.
  if (!cursor.at("name")) cursor.name("a pattern");
  return parsePath(cursor, "value");
}

function parsePatternList(cursor: Cursor): PatternList {
  const elements: Pattern[] = [];
  let restAt: number | undefined;
  cursor.list("(", ")", () => {
    if (!cursor.at("..") || ![",", ")"].includes(cursor.peek(1).kind)) return elements.push(parsePattern(cursor));
    if (restAt !== undefined) cursor.fail(cursor.token, "a pattern can have only one `..`");
    restAt = elements.length;
    return cursor.next();
  });
  return { elements, restAt };
}

function parseStructPattern(cursor: Cursor, path: Path): Pattern {
  const fields: FieldPattern[] = [];
  let hasRest = false;
  cursor.list("{", "}", () => {
    if (hasRest) cursor.expected("`}`", { help: "`..` comes last" });
    hasRest = cursor.eat("..");
    if (!hasRest) fields.push(parseFieldPattern(cursor));
  });
  return { kind: "struct", path, fields, hasRest, span: cursor.spanFrom(path.span.start) };
}

function parseFieldPattern(cursor: Cursor): FieldPattern {
  if (cursor.peek(1).kind !== ":") {
    const pattern = parseBinding(cursor);
    return { name: pattern.name, pattern, shorthand: true, span: pattern.span };
  }
  const name = cursor.name("a field");
  cursor.next();
  return { name, pattern: parsePattern(cursor), shorthand: false, span: cursor.spanFrom(name.span.start) };
}
