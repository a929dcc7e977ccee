/** What declarations have in common: documentation, attributes, parameters and return types. */
import type { Attribute, Parameter, PassingMode, Receiver, Signature } from "./ast.ts";
import type { Cursor } from "./cursor.ts";
import { refuseForeignSignature, refuseReference, refuseTypeFirst } from "./habits.ts";
import { parseExpression } from "./parse-expressions.ts";
import { parseType } from "./parse-types.ts";
import { isWord } from "./tokens.ts";

export interface Annotations {
  readonly attributes: readonly Attribute[];
  readonly doc?: string;
}

export function parseAnnotations(cursor: Cursor): Annotations {
  const attributes: Attribute[] = [];
  let { doc } = cursor.token;
  while (cursor.at("#")) {
    attributes.push(parseAttribute(cursor));
    if (cursor.token.doc !== undefined) doc = doc === undefined ? cursor.token.doc : `${doc}\n${cursor.token.doc}`;
  }
  return { attributes, doc };
}

function parseAttribute(cursor: Cursor): Attribute {
  const { start } = cursor.next();
  cursor.expect("[", "an attribute looks like `#[payable]`, and a comment starts with `//`");
  const name = cursor.word("an attribute's name");
  const args = cursor.at("(") ? cursor.list("(", ")", () => parseAttributeArgument(cursor)) : [];
  const help = cursor.at(",") ? "give each attribute its own `#[…]`" : `write \`#[${name.text}(…)]\``;
  cursor.expect("]", help);
  return { name, args, span: cursor.spanFrom(start) };
}

function parseAttributeArgument(cursor: Cursor): Attribute["args"][number] {
  if (cursor.peek(1).kind !== "=" || !isWord(cursor.token)) return { value: parseExpression(cursor) };
  const label = cursor.takeName();
  cursor.next();
  return { label, value: parseExpression(cursor) };
}

function parseMode(cursor: Cursor): PassingMode | undefined {
  if (cursor.eat("own")) return "own";
  if (!cursor.eat("borrow")) return undefined;
  return cursor.eat("mut") ? "borrow mut" : "borrow";
}

function startsReceiver(cursor: Cursor): boolean {
  let ahead = 0;
  while (ahead < 2 && ["own", "borrow", "mut"].includes(cursor.peek(ahead).kind)) ahead++;
  return cursor.peek(ahead).kind === "self";
}

function parseReceiver(cursor: Cursor): Receiver {
  const { start } = cursor.token;
  const mutableFirst = cursor.eat("mut");
  const mode = parseMode(cursor);
  const mutable = mutableFirst || cursor.eat("mut");
  cursor.expect("self");
  const span = cursor.spanFrom(start);
  if (mutable && mode === "borrow")
    cursor.fail(span, "`mut` comes after `borrow`", { help: "write `borrow mut self`" });
  return { mode, mutable, span };
}

function parseParameter(cursor: Cursor): Parameter {
  const { start } = cursor.token;
  const annotations = parseAnnotations(cursor);
  refuseReference(cursor);
  refuseTypeFirst(cursor, "parameter");
  if (startsReceiver(cursor))
    cursor.fail(cursor.token, "`self` can only be the first parameter of a `fn` in an `impl`");
  if (cursor.at("own") || cursor.at("borrow")) {
    const { token } = cursor;
    const help = cursor.peek(1).kind === ":" ? undefined : `write \`name: ${parseMode(cursor)} Type\``;
    if (help !== undefined) cursor.fail(token, `\`${token.text}\` goes before the type`, { help });
  }
  const mutable = cursor.eat("mut");
  const name = cursor.name("a parameter");
  cursor.expect(":", "a parameter is written `name: Type`");
  const mode = parseMode(cursor);
  return { ...annotations, name, mutable, mode, type: parseType(cursor), span: cursor.spanFrom(start) };
}

/** The parentheses may be left out when there is nothing in them. */
export function parseParameters(cursor: Cursor): Parameter[] {
  const parameters = cursor.at("(") ? cursor.list("(", ")", () => parseParameter(cursor)) : [];
  refuseForeignSignature(cursor);
  return parameters;
}

export function parseFnParameters(cursor: Cursor): { receiver?: Receiver; parameters: Parameter[] } {
  const parameters: Parameter[] = [];
  let receiver: Receiver | undefined;
  cursor.list("(", ")", () => {
    const isFirst = parameters.length === 0 && receiver === undefined;
    if (isFirst && startsReceiver(cursor)) receiver = parseReceiver(cursor);
    else parameters.push(parseParameter(cursor));
  });
  refuseForeignSignature(cursor);
  return { receiver, parameters };
}

export function parseReturn(cursor: Cursor): Omit<Signature, "parameters"> {
  if (cursor.at(":")) cursor.expected("`->`");
  if (!cursor.eat("->")) return { returnsBorrow: false };
  const { token } = cursor;
  const mode = parseMode(cursor);
  if (mode === "borrow mut")
    cursor.fail(token, "a loan can't be returned", { help: "change it through a `borrow mut` parameter" });
  const returnType = parseType(cursor);
  refuseForeignSignature(cursor);
  return { returnType, returnsBorrow: mode === "borrow" };
}
