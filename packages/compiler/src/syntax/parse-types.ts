import type { Path, PathSegment, RefinementClause, Type, TypeParameter } from "./ast.ts";
import type { Cursor } from "./cursor.ts";
import { refuseReference } from "./habits.ts";
import { parseExpression, parseRange } from "./parse-expressions.ts";

/** In an expression or pattern `<` compares, so type arguments need `::<`. After `as` it could be either. */
type PathContext = "type" | "cast" | "value";

export function parseType(cursor: Cursor, context: "type" | "cast" = "type"): Type {
  return cursor.nested(() => {
    const { start } = cursor.token;
    const base = parseUnrefinedType(cursor, context);
    if (!startsRefinement(cursor, 0)) return base;
    const clauses = cursor.list("{", "}", () => parseClause(cursor));
    return { kind: "refined", base, clauses, span: cursor.spanFrom(start) };
  });
}

export function startsRefinement(cursor: Cursor, ahead: number): boolean {
  if (cursor.peek(ahead).kind !== "{" || cursor.peek(ahead + 2).kind !== ":") return false;
  return ["range", "len", "where"].includes(cursor.peek(ahead + 1).text);
}

function parseUnrefinedType(cursor: Cursor, context: PathContext): Type {
  const { start } = cursor.token;
  if (cursor.at("(")) {
    const elements = cursor.list("(", ")", () => parseType(cursor));
    if (elements.length === 1 && cursor.peek(-2).kind !== ",") return elements[0];
    return { kind: "tuple", elements, span: cursor.spanFrom(start) };
  }
  if (cursor.eat("[")) {
    const element = parseType(cursor);
    cursor.expect(";", "an array is `[T; 4]`, and a list that grows is `Vec<T>`");
    const length = parseExpression(cursor);
    cursor.expect("]");
    return { kind: "array", element, length, span: cursor.spanFrom(start) };
  }
  refuseReference(cursor);
  if (cursor.at("borrow") || cursor.at("own")) {
    cursor.fail(cursor.token, `only a parameter can be \`${cursor.token.text}\``, { help: "loans are never stored" });
  }
  if (cursor.atWord("mapping") && cursor.peek(1).kind === "(") {
    cursor.fail(cursor.token, "C! does not use `mapping` here", { help: "write `Map<Address, u256>`" });
  }
  if (!cursor.at("name")) cursor.expected("a type");
  const path = parsePath(cursor, context);
  if (cursor.at("[") && !cursor.token.startsLine) {
    cursor.fail(cursor.token, "brackets do not follow a type", {
      help: "write `Vec<T>`, or `[T; 4]` for a fixed length",
    });
  }
  return path;
}

function parseClause(cursor: Cursor): RefinementClause {
  const { start, text: kind } = cursor.token;
  if (kind !== "range" && kind !== "len" && kind !== "where") cursor.expected("`range:`, `len:` or `where:`");
  cursor.next();
  cursor.expect(":");
  if (kind === "where") return { kind, condition: parseExpression(cursor), span: cursor.spanFrom(start) };
  const bounds = parseRange(cursor, () => parseExpression(cursor));
  const span = cursor.spanFrom(start);
  if (bounds.kind === "range") return { kind, range: bounds, span };
  if (kind === "range") cursor.expected("`..`", { help: "a range looks like `0..150`, and includes both ends" });
  return { kind, range: { kind: "range", start: bounds, end: bounds, inclusive: true, span: bounds.span }, span };
}

export function parsePath(cursor: Cursor, context: PathContext): Path {
  const { start } = cursor.token;
  const segments: PathSegment[] = [];
  do {
    const name = segments.length > 0 ? cursor.word("a name") : cursor.at("self") ? cursor.takeName() : cursor.name();
    const hasTurbofish = cursor.at("::") && cursor.peek(1).kind === "<" && cursor.eat("::");
    if (hasTurbofish || (cursor.at("<") && opensTypeArguments(cursor, name.text, context))) {
      segments.push({ name, typeArguments: parseTypeArguments(cursor), span: cursor.spanFrom(name.span.start) });
    } else segments.push({ name, span: name.span });
  } while (cursor.eat("::"));
  return { kind: "path", segments, span: cursor.spanFrom(start) };
}

const TYPE_TOKENS = new Set(["name", "number", "::", ",", ";", "(", ")", "[", "]", "{", "}", ":", "..", "..="]);
const MAX_LOOKAHEAD = 64;

/** At a `<`: the kind of the token after its `>`, if all between them could be types. */
function afterAngles(cursor: Cursor): string | undefined {
  for (let [ahead, angles, brackets] = [0, 0, 0]; ahead < MAX_LOOKAHEAD; ahead++) {
    const { kind } = cursor.peek(ahead);
    if (kind === "<") angles++;
    else if (kind === ">" || kind === ">>") angles -= kind.length;
    else if (!TYPE_TOKENS.has(kind)) break;
    else if ("([{".includes(kind)) brackets++;
    else if ((")]}".includes(kind) && --brackets < 0) || (kind === ";" && brackets === 0)) break;
    if (angles <= 0) return angles === 0 && brackets === 0 ? cursor.peek(ahead + 1).kind : undefined;
  }
  return undefined;
}

function opensTypeArguments(cursor: Cursor, name: string, context: PathContext): boolean {
  if (context === "type") return true;
  if (context === "cast") return !/^[ui]\d+$/.test(name) && afterAngles(cursor) !== undefined;
  if (afterAngles(cursor) !== "::") return false;
  const help = `write \`${name}::<…>\``;
  cursor.reporter.report(cursor.token, "in an expression, type arguments need `::` before them", { help });
  return true;
}

function angleList<T>(cursor: Cursor, item: () => T): T[] {
  const items: T[] = [];
  cursor.expect("<");
  do items.push(item());
  while (cursor.eat(",") && !cursor.token.kind.startsWith(">"));
  if (!cursor.token.kind.startsWith(">")) cursor.expected("`,` or `>`");
  if (!cursor.eat(">")) cursor.split();
  return items;
}

export function parseTypeArguments(cursor: Cursor): Type[] {
  return angleList(cursor, () => parseType(cursor));
}

export function parseTypeParameters(cursor: Cursor): TypeParameter[] {
  if (!cursor.at("<")) return [];
  return angleList(cursor, () => {
    const name = cursor.name("a type parameter");
    const bounds = [];
    if (cursor.eat(":")) {
      do bounds.push(cursor.name("`Drop`, `Copy`, `Eq` or `Num`"));
      while (cursor.eat("+"));
    }
    return { name, bounds, span: cursor.spanFrom(name.span.start) };
  });
}
