/** Blocks, statements, and the expressions that end in a block. As in Rust, one of those ends its statement. */
import type { Attribute, Block, Expr, For, If, Let, MatchArm, Pattern, Statement } from "./ast.ts";
import type { Cursor } from "./cursor.ts";
import { refuseForeignExpression, refuseTypeFirst } from "./habits.ts";
import { COMPOUND_ASSIGNMENTS } from "./operators.ts";
import { parseExpression, parseOperators, parsePostfix, parseRange } from "./parse-expressions.ts";
import { parsePattern } from "./parse-patterns.ts";
import { parseAnnotations } from "./parse-signatures.ts";
import { parseType } from "./parse-types.ts";
import { braced, recovering, startsDeclaration } from "./recovery.ts";

const BLOCK_LIKE_STARTS = new Set(["{", "if", "match"]);
const BLOCK_LIKE_KINDS = new Set(["block", "if", "match", "while", "for", "ghost"]);

export function startsBlockLike(cursor: Cursor): boolean {
  const startsGhost = cursor.atWord("ghost") && cursor.peek(1).kind === "{";
  return BLOCK_LIKE_STARTS.has(cursor.token.kind) || startsGhost || startsLoop(cursor);
}

/** `loop` is a name too, so it starts a loop only before a `{`. */
function startsLoop(cursor: Cursor, ahead = 0): boolean {
  const { kind, text } = cursor.peek(ahead);
  return (
    kind === "while" || kind === "for" || (kind === "name" && text === "loop" && cursor.peek(ahead + 1).kind === "{")
  );
}

export function isBlockLike(expression: Expr): boolean {
  return BLOCK_LIKE_KINDS.has(expression.kind) && !expression.parenthesized;
}

export function parseBlock(cursor: Cursor): Block {
  const { start } = cursor.token;
  const statements: Statement[] = [];
  const step = (): void => {
    const from = cursor.token.start;
    const statement = recovering(cursor, () => parseStatement(cursor));
    const span = cursor.spanFrom(from);
    statements.push(statement ?? { kind: "expression", expression: { kind: "error", span }, semicolon: false, span });
  };
  cursor.nested(() => braced(cursor, step, () => !startsDeclaration(cursor)));
  const span = cursor.spanFrom(start);
  const last = statements.at(-1);
  if (last?.kind !== "expression" || last.semicolon) return { kind: "block", statements, span };
  return { kind: "block", statements: statements.slice(0, -1), tail: last.expression, span };
}

const INTENT = ["#", "[", "name", "(", "string", ")", "]"];

/** A loop keeps its `#[intent]`s, which belong with its invariants. */
function parseRemarks(cursor: Cursor): void {
  const isIntentAt = (ahead: number): boolean =>
    cursor.peek(ahead + 2).text === "intent" && INTENT.every((kind, index) => cursor.peek(ahead + index).kind === kind);
  let length = 0;
  while (isIntentAt(length)) length += INTENT.length;
  if (cursor.peek(length).kind === "#" || startsLoop(cursor, length)) return;
  for (; length > 0; length -= INTENT.length) {
    const { start } = cursor.token;
    INTENT.forEach(() => cursor.next());
    cursor.remarks.push(cursor.spanFrom(start));
  }
}

function parseStatement(cursor: Cursor): Statement {
  parseRemarks(cursor);
  const { start } = cursor.token;
  if (cursor.at("let")) return parseLet(cursor);
  if (startsDeclaration(cursor)) {
    const help = "move it to the top of the file or into the actor; a local name is made with `let`";
    cursor.fail(cursor.token, "a declaration can't stand inside a function", { help });
  }
  if (cursor.at("name")) {
    refuseForeignExpression(cursor, true);
    refuseTypeFirst(cursor, "local");
  }
  const expression = parseAction(cursor);
  const semicolon = isBlockLike(expression) ? cursor.eat(";") : endStatement(cursor);
  return { kind: "expression", expression, semicolon, span: cursor.spanFrom(start) };
}

/** Whether there is a `;`. One that is missing at the end of a line is reported, and taken as read. */
function endStatement(cursor: Cursor): boolean {
  if (cursor.eat(";")) return true;
  if (cursor.at("}") || cursor.at("end")) return false;
  if (!cursor.token.startsLine) cursor.expected("`;`");
  if (startsDeclaration(cursor)) return false;
  cursor.complain("`;`", { label: "add `;` here" });
  return true;
}

function parseLet(cursor: Cursor): Let {
  const origin = cursor.index;
  const { start } = cursor.next();
  const pattern = parsePattern(cursor);
  const type = cursor.eat(":") ? parseType(cursor) : undefined;
  const hasValue = cursor.eat("=");
  const valueStart = cursor.token.start;
  const parseRest = (): Pick<Let, "value" | "otherwise"> => {
    const value = hasValue ? parseExpression(cursor) : undefined;
    const otherwise = hasValue && cursor.eat("else") ? parseBody(cursor) : undefined;
    endStatement(cursor);
    return { value, otherwise };
  };
  // The names stay declared even if their value is malformed.
  const { value, otherwise } = recovering(cursor, parseRest, ";", origin) ?? {
    value: { kind: "error", span: cursor.spanFrom(valueStart) },
  };
  return { kind: "let", pattern, type, value, otherwise, span: cursor.spanFrom(start) };
}

/** What a statement or a match arm does: an expression or an assignment. */
function parseAction(cursor: Cursor): Expr {
  if (cursor.at("#")) {
    const { attributes } = parseAnnotations(cursor);
    if (startsLoop(cursor)) return cursor.nested(() => parseLoop(cursor, attributes));
    cursor.fail(
      attributes[0].span,
      'inside a function, only a loop can have an attribute other than `#[intent("…")]`',
      {
        help: "to state a fact at this point, write `assert!(condition);`",
      },
    );
  }
  if (startsBlockLike(cursor)) {
    return cursor.nested(() => {
      const blockLike = parseBlockLike(cursor);
      if (!cursor.at(".") && !cursor.at("?")) return blockLike;
      return parseOperators(cursor, parsePostfix(cursor, blockLike), "anywhere", 0);
    });
  }
  const target = parseExpression(cursor);
  const operator = COMPOUND_ASSIGNMENTS.get(cursor.token.kind);
  if (operator === undefined && !cursor.at("=")) return target;
  cursor.next();
  return { kind: "assign", operator, target, value: parseExpression(cursor), span: cursor.spanFrom(target.span.start) };
}

export function parseBlockLike(cursor: Cursor): Expr {
  const { kind, start } = cursor.token;
  if (kind === "{") return parseBlock(cursor);
  if (kind === "if") return parseIf(cursor);
  if (startsLoop(cursor)) return parseLoop(cursor, []);
  cursor.next();
  if (kind === "name") return { kind: "ghost", body: parseBlock(cursor), span: cursor.spanFrom(start) };
  const subject = parseExpression(cursor, "head");
  const arms: MatchArm[] = [];
  const step = (): void => {
    const arm = recovering(cursor, () => parseArm(cursor), ",");
    if (arm !== undefined) arms.push(arm);
  };
  cursor.nested(() => braced(cursor, step, () => !startsDeclaration(cursor)));
  return { kind: "match", subject, arms, span: cursor.spanFrom(start) };
}

function parseArm(cursor: Cursor): MatchArm {
  parseRemarks(cursor);
  const { start } = cursor.token;
  const pattern = parsePattern(cursor);
  const guard = cursor.eat("if") ? parseExpression(cursor) : undefined;
  cursor.expect("=>");
  const body = parseAction(cursor);
  const span = cursor.spanFrom(start);
  if (!cursor.eat(",") && !cursor.at("}") && !isBlockLike(body)) {
    cursor.expected("`,` or `}`", { help: "arms end in `,`; put several statements in `{ … }`" });
  }
  return { pattern, guard, body, span };
}

function parseCondition(cursor: Cursor): { pattern?: Pattern; condition: Expr } {
  let pattern: Pattern | undefined;
  if (cursor.eat("let")) {
    pattern = parsePattern(cursor);
    cursor.expect("=");
  }
  const condition = parseExpression(cursor, "head");
  if (pattern && condition.kind === "binary" && condition.operator === "&&" && !condition.parenthesized) {
    const help = "nest another `if` in the body, or write a `match` with a guard";
    cursor.fail(condition.span, "a `let` in a condition can't be joined with `&&`", { help });
  }
  if (cursor.at("=")) cursor.expected("`{`", { help: "to compare, write `==`" });
  if (cursor.atWord("and") || cursor.atWord("or")) cursor.expected("`{`", { help: "write `&&` or `||`" });
  return { pattern, condition };
}

function parseBody(cursor: Cursor): Block {
  if (!cursor.at("{")) cursor.expected("`{`", { help: "a body always has braces, even around one statement" });
  return parseBlock(cursor);
}

function parseIf(cursor: Cursor): Expr {
  const branches: (Pick<If, "pattern" | "condition" | "then"> & { start: number })[] = [];
  let otherwise: Expr | undefined;
  do {
    const { start } = cursor.next();
    branches.push({ start, ...parseCondition(cursor), then: parseBody(cursor) });
    if (!cursor.eat("else")) break;
    if (!cursor.at("if")) otherwise = parseBody(cursor);
  } while (otherwise === undefined);
  // The last branch lies deepest, so the chain's length counts only once all of them are read.
  const link = (rest: Expr | undefined, { start, ...branch }: (typeof branches)[number]): Expr => {
    if (rest !== undefined) cursor.lengthenChain();
    return { kind: "if", ...branch, otherwise: rest, span: cursor.spanFrom(start) };
  };
  return link(branches.slice(1).reduceRight(link, otherwise), branches[0]);
}

function parseLoop(cursor: Cursor, attributes: readonly Attribute[]): Expr {
  const start = attributes[0]?.span.start ?? cursor.token.start;
  if (cursor.at("name")) {
    const condition: Expr = { kind: "bool", value: true, span: cursor.takeName().span };
    return {
      kind: "while",
      isLoop: true,
      attributes,
      condition,
      body: parseBody(cursor),
      span: cursor.spanFrom(start),
    };
  }
  if (cursor.next().kind === "while") {
    return {
      kind: "while",
      attributes,
      ...parseCondition(cursor),
      body: parseBody(cursor),
      span: cursor.spanFrom(start),
    };
  }
  if (startsThreePartHead(cursor)) {
    cursor.fail(cursor.token, "a `for` loop runs over a range or a collection", {
      help: "write `for i in 0..n { … }`",
    });
  }
  const pattern = parsePattern(cursor);
  cursor.expect("in");
  const source = parseLoopSource(cursor);
  return { kind: "for", attributes, pattern, source, body: parseBody(cursor), span: cursor.spanFrom(start) };
}

function parseLoopSource(cursor: Cursor): For["source"] {
  const source = parseRange(cursor, () => parseExpression(cursor, "head"));
  if (source.kind !== "range") return source;
  const { start, end } = source;
  if (start !== undefined && end !== undefined) return { ...source, start, end };
  return cursor.fail(source.span, "a loop's range needs both of its ends", { help: "write `for i in 0..n { … }`" });
}

/** `(uint i = 0; …`, `(let i …`, `(i = 0; …` or `(; …`, none of which starts a tuple pattern. */
function startsThreePartHead(cursor: Cursor): boolean {
  const [first, second] = [cursor.peek(1).kind, cursor.peek(2).kind];
  return (
    cursor.at("(") && (first === "let" || first === ";" || (first === "name" && ["name", "=", "in"].includes(second)))
  );
}
