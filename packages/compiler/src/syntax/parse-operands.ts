/** The expressions that operators join: literals, paths, brackets, and those that start with a word of their own. */
import type { Expr, ExprOf, FieldValue, Path, Quantifier, Spawn } from "./ast.ts";
import type { Cursor } from "./cursor.ts";
import { adviceForOperand, refuseForeignExpression } from "./habits.ts";
import { hexValue, numberValue, stringValue, suffixOf, UNITS } from "./literals.ts";
import { parseArguments, parseExpression, type Place } from "./parse-expressions.ts";
import { parsePattern } from "./parse-patterns.ts";
import { parseBlockLike, startsBlockLike } from "./parse-statements.ts";
import { parsePath, parseType } from "./parse-types.ts";

const LITERAL_STARTS = new Set(["number", "string", "hex", "true", "false"]);
const OTHER_STARTS = new Set(
  "name self ( [ { - ! ~ if match try spawn emit while for return reply break continue".split(" "),
);

export function startsLiteral(cursor: Cursor): boolean {
  return LITERAL_STARTS.has(cursor.token.kind);
}

export function startsExpression(cursor: Cursor): boolean {
  return startsLiteral(cursor) || OTHER_STARTS.has(cursor.token.kind);
}

export function parseOperand(cursor: Cursor, place: Place): Expr {
  const { kind, start } = cursor.token;
  if (startsBlockLike(cursor) && !(place === "head" && kind === "name")) return parseBlockLike(cursor);
  switch (kind) {
    case "name":
    case "self":
      return parseNamed(cursor, place);
    case "(":
      return parseParentheses(cursor);
    case "[":
      return parseArray(cursor);
    case "spawn":
      return parseSpawn(cursor);
    case "emit": {
      cursor.next();
      const event = parsePath(cursor, "value");
      return { kind, event, args: cursor.at("(") ? parseArguments(cursor) : [], span: cursor.spanFrom(start) };
    }
    case "return":
    case "reply": {
      cursor.next();
      const value =
        startsExpression(cursor) || (cursor.at("type") && cursor.peek(1).kind === "(")
          ? parseExpression(cursor, place)
          : undefined;
      return { kind, value, span: cursor.spanFrom(start) } as ExprOf<typeof kind>;
    }
    case "break":
    case "continue": {
      const { span } = cursor.takeName();
      if (kind === "break" && startsExpression(cursor) && !cursor.token.startsLine)
        cursor.fail(cursor.token, "a loop gives no value", { help: "put it in a `let mut` before the `break`" });
      return { kind, span };
    }
    default:
      if (startsLiteral(cursor)) return parseLiteral(cursor);
      return cursor.expected("an expression", { help: adviceForOperand(cursor) });
  }
}

export function parseLiteral(cursor: Cursor): Expr {
  const token = cursor.next();
  const { reporter } = cursor;
  const raw = token.text;
  if (token.kind === "number") {
    const scale = cursor.token.startsLine ? undefined : UNITS.get(cursor.token.text);
    const unit = scale === undefined ? undefined : cursor.next().text;
    return {
      kind: "number",
      value: numberValue(reporter, token, scale ?? 1n),
      raw,
      unit,
      suffix: suffixOf(raw),
      span: cursor.spanFrom(token.start),
    };
  }
  const span = reporter.span(token);
  if (token.kind === "string") return { kind: "string", value: stringValue(reporter, token), raw, span };
  if (token.kind === "hex") return { kind: "hex", value: hexValue(reporter, token), raw, span };
  return { kind: "bool", value: token.kind === "true", span };
}

function parseNamed(cursor: Cursor, place: Place): Expr {
  const { text, start } = cursor.token;
  const next = cursor.peek(1);
  if (next.kind === "name") {
    if ((text === "forall" || text === "exists") && cursor.peek(2).kind === ":")
      return parseQuantifier(cursor, text, place);
    if ((text === "forall" || text === "exists") && cursor.peek(2).kind === "in") {
      const help = `write \`${text} i: u256 => i < n ${text === "forall" ? "implies" : "&&"} …\``;
      cursor.fail(cursor.peek(2), "a quantifier ranges over a type", { help });
    }
    refuseForeignExpression(cursor, false);
  }
  if (next.kind === "!" && !next.startsLine) {
    const name = cursor.takeName();
    cursor.next();
    if (text === "vec" && cursor.at("[")) return { ...parseArray(cursor), isVec: true, span: cursor.spanFrom(start) };
    if (text === "matches") return cursor.nested(() => parseMatches(cursor, start));
    if (!cursor.at("(")) cursor.expected("`(`");
    return { kind: "macro", name, args: parseArguments(cursor), span: cursor.spanFrom(start) };
  }
  const path = parsePath(cursor, "value");
  if (!cursor.at("{")) return path;
  if (place === "anywhere") return parseStruct(cursor, path);
  if (cursor.peek(1).kind !== "name" || cursor.peek(2).kind !== ":") return path;
  const literal = parseStruct(cursor, path);
  const help = "wrap it in parentheses, so that its `{` is not taken for the body's";
  cursor.reporter.report(literal.span, "a struct can't be built bare in a condition", { help });
  return literal;
}

function parseMatches(cursor: Cursor, start: number): Expr {
  const help = "write `matches!(value, pattern)`";
  cursor.expect("(", help);
  const subject = parseExpression(cursor);
  cursor.expect(",", help);
  const pattern = parsePattern(cursor);
  const guard = cursor.eat("if") ? parseExpression(cursor) : undefined;
  cursor.eat(",");
  cursor.expect(")", help);
  return { kind: "matches", subject, pattern, guard, span: cursor.spanFrom(start) };
}

function parseStruct(cursor: Cursor, path: Path): Expr {
  const fields: FieldValue[] = [];
  let base: Expr | undefined;
  cursor.list("{", "}", () => {
    if (base) cursor.expected("`}`", { help: "`..` comes last" });
    if (cursor.eat("..")) base = parseExpression(cursor);
    else fields.push(parseFieldValue(cursor));
  });
  return { kind: "struct", path, fields, base, span: cursor.spanFrom(path.span.start) };
}

export function parseFieldValue(cursor: Cursor): FieldValue {
  const name = cursor.name("a field");
  const { span } = name;
  if (cursor.at("=")) cursor.expected("`:`");
  if (cursor.eat(":"))
    return { name, value: parseExpression(cursor), shorthand: false, span: cursor.spanFrom(span.start) };
  return { name, value: { kind: "path", segments: [{ name, span }], span }, shorthand: true, span };
}

function parseQuantifier(cursor: Cursor, quantifier: Quantifier["quantifier"], place: Place): Quantifier {
  const { start } = cursor.next();
  const variables = [];
  do {
    const name = cursor.name();
    cursor.expect(":");
    variables.push({ name, type: parseType(cursor), span: cursor.spanFrom(name.span.start) });
  } while (cursor.eat(","));
  cursor.expect("=>", `write \`${quantifier} a: Address => condition\``);
  return {
    kind: "quantifier",
    quantifier,
    variables,
    body: parseExpression(cursor, place),
    span: cursor.spanFrom(start),
  };
}

function parseParentheses(cursor: Cursor): Expr {
  const { start } = cursor.token;
  const elements = parseArguments(cursor);
  const span = cursor.spanFrom(start);
  if (elements.length === 1 && cursor.peek(-2).kind !== ",") return { ...elements[0], span, parenthesized: true };
  return { kind: "tuple", elements, span };
}

function parseArray(cursor: Cursor): ExprOf<"array" | "repeat"> {
  const opener = cursor.next();
  const first = cursor.at("]") ? [] : [parseExpression(cursor)];
  if (first.length === 1 && cursor.eat(";")) {
    const count = parseExpression(cursor);
    cursor.expect("]");
    return { kind: "repeat", element: first[0], count, span: cursor.spanFrom(opener.start) };
  }
  const elements = cursor.restOfList(opener, "]", () => parseExpression(cursor), first);
  return { kind: "array", elements, span: cursor.spanFrom(opener.start) };
}

function parseSpawn(cursor: Cursor): Spawn {
  const { start } = cursor.next();
  const actor = parsePath(cursor, "value");
  const args = cursor.at("(") ? parseArguments(cursor) : [];
  let options: FieldValue[] = [];
  if (cursor.atWord("with")) {
    cursor.next();
    options = cursor.list("(", ")", () => parseFieldValue(cursor));
  }
  const unused = new Set(["value", "salt"]);
  for (const { name } of options) {
    if (!unused.delete(name.text))
      cursor.reporter.report(name.span, "`with` takes `value` and `salt`, each at most once");
  }
  return { kind: "spawn", actor, args, options, span: cursor.spanFrom(start) };
}
