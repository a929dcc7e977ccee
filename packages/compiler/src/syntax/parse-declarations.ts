/** Declarations. One rule reads any of them, wherever it stands, and a table then says whether it may stand there. */
import type * as ast from "./ast.ts";
import type { Cursor } from "./cursor.ts";
import { refuseForeignDeclaration, refuseTypeFirst } from "./habits.ts";
import { stringValue } from "./literals.ts";
import { parseExpression } from "./parse-expressions.ts";
import { parseFieldValue } from "./parse-operands.ts";
import {
  type Annotations,
  parseAnnotations,
  parseFnParameters,
  parseParameters,
  parseReturn,
} from "./parse-signatures.ts";
import { parseBlock } from "./parse-statements.ts";
import { parseTypeDeclaration } from "./parse-type-declarations.ts";
import { parsePath, parseType, parseTypeParameters } from "./parse-types.ts";
import { braced, recovering } from "./recovery.ts";
import { describeToken } from "./tokens.ts";

/** What comes before a declaration's keyword. */
export interface Head extends Annotations {
  readonly isPublic: boolean;
  readonly start: number;
}

interface Contents {
  file: ast.Item;
  actor: ast.Member;
  interface: ast.InterfaceMember;
  impl: ast.Fn | ast.Const;
}
type Container = keyof Contents;
type Declaration = Contents[Container];

const SHARED = ["fn", "const", "spec", "event", "error"] as const;
const ALLOWED: { readonly [C in Container]: readonly Contents[C]["kind"][] } = {
  file: ["actor", "type", "use", "impl", "interface", "supervisor", ...SHARED],
  actor: ["state", "handler", "init", "immutable", "include", "needs", ...SHARED],
  interface: ["message", "event", "error"],
  impl: ["fn", "const"],
};
const NEVER_PUBLIC: readonly string[] = ["handler", "message", "init", "impl"];

const spell = (kind: string): string => `\`${kind === "handler" || kind === "message" ? "on" : kind}\``;

function isAllowed<C extends Container>(declaration: Declaration, container: C): declaration is Contents[C] {
  return (ALLOWED[container] as readonly string[]).includes(declaration.kind);
}

/** Adds the next declaration to `into`, unless it is malformed or out of place. */
export function parseDeclarationInto<C extends Container>(cursor: Cursor, container: C, into: Contents[C][]): void {
  recovering(cursor, () => {
    const { start } = cursor.token;
    const annotations = parseAnnotations(cursor);
    const first = cursor.token;
    const isPublic = cursor.eat("pub");
    if (isPublic && cursor.at("(")) cursor.expected("a declaration", { help: "there is only plain `pub`" });
    const keyword = cursor.token;
    const declaration = parseDeclaration(cursor, container, { ...annotations, isPublic, start });
    const { kind } = declaration;
    if (isPublic && NEVER_PUBLIC.includes(kind)) {
      cursor.reporter.report(first, `${spell(kind)} takes no \`pub\``, { help: "remove it" });
    }
    if (isAllowed(declaration, container)) return into.push(declaration);
    const where = container === "file" ? "outside an actor" : `inside an \`${container}\``;
    const help = `move it ${isAllowed(declaration, "file") ? "to the top level of the file" : "into an actor"}`;
    return cursor.reporter.report(keyword, `${spell(kind)} can't stand ${where}`, { help });
  });
}

function parseDeclaration(cursor: Cursor, container: Container, head: Head): Declaration {
  const { start, ...common } = head;
  const named = (): Omit<Head, "start"> & { name: ast.Name } => {
    cursor.next();
    return { ...common, name: cursor.name() };
  };
  const keyword = cursor.token.text;
  switch (keyword) {
    case "use":
      return parseUse(cursor, head);
    case "type":
    case "linear":
    case "affine":
    case "opaque":
      return parseTypeDeclaration(cursor, head);
    case "impl":
      return parseImpl(cursor, head);
    case "fn": {
      const signature = {
        ...named(),
        typeParameters: parseTypeParameters(cursor),
        ...parseFnParameters(cursor),
        ...parseReturn(cursor),
      };
      return { kind: keyword, ...signature, body: parseBlock(cursor), span: cursor.spanFrom(start) };
    }
    case "const": {
      const typed = { ...named(), type: parseDeclaredType(cursor, keyword) };
      cursor.expect("=");
      return { kind: keyword, ...typed, value: parseExpression(cursor), span: cursor.spanFrom(start) };
    }
    case "spec": {
      const signature = { ...named(), parameters: parseParameters(cursor) };
      cursor.expect("=", "write `spec name(x: u256) = condition`");
      return { kind: keyword, ...signature, value: parseExpression(cursor), span: cursor.spanFrom(start) };
    }
    case "event":
    case "error":
      return { kind: keyword, ...named(), parameters: parseParameters(cursor), span: cursor.spanFrom(start) };
    case "actor":
      return {
        kind: keyword,
        ...named(),
        interfaces: parseInterfaces(cursor),
        members: parseMembers(cursor, keyword),
        span: cursor.spanFrom(start),
      };
    case "interface":
      return {
        kind: keyword,
        ...named(),
        interfaces: parseInterfaces(cursor),
        members: parseMembers(cursor, keyword),
        span: cursor.spanFrom(start),
      };
    case "supervisor":
      return {
        kind: keyword,
        ...named(),
        entries: cursor.list("{", "}", () => parseFieldValue(cursor)),
        span: cursor.spanFrom(start),
      };
    case "ghost":
    case "state":
    case "immutable": {
      const isGhost = keyword === "ghost" && cursor.eat("name");
      if (isGhost && !cursor.atWord("state")) cursor.expected("`state`");
      const typed = { ...named(), type: parseDeclaredType(cursor, keyword) };
      const variable = {
        ...typed,
        value: cursor.eat("=") ? parseExpression(cursor) : undefined,
        span: cursor.spanFrom(start),
      };
      return keyword === "immutable" ? { kind: keyword, ...variable } : { kind: "state", isGhost, ...variable };
    }
    case "init":
      return {
        kind: keyword,
        ...common,
        name: cursor.takeName(),
        parameters: parseParameters(cursor),
        body: parseBlock(cursor),
        span: cursor.spanFrom(start),
      };
    case "on": {
      const signature = { ...named(), parameters: parseParameters(cursor), ...parseReturn(cursor) };
      if (container !== "interface")
        return { kind: "handler", ...signature, body: parseBlock(cursor), span: cursor.spanFrom(start) };
      if (cursor.at("{")) cursor.fail(cursor.token, "a message of an interface has no body");
      const span = cursor.spanFrom(start);
      cursor.eat(",");
      return { kind: "message", ...signature, span };
    }
    case "include":
    case "needs": {
      const part = named();
      cursor.expect(":", `write \`${keyword} name: Actor\``);
      return { kind: keyword, ...part, actor: parsePath(cursor, "type"), span: cursor.spanFrom(start) };
    }
    default:
      return refuseDeclaration(cursor, container);
  }
}

function refuseDeclaration(cursor: Cursor, container: Container): never {
  refuseForeignDeclaration(cursor);
  refuseTypeFirst(cursor, "state");
  const { token } = cursor;
  const isBareField = container === "actor" && token.kind === "name" && cursor.peek(1).kind === ":";
  const help = isBareField
    ? `write \`state ${token.text}: …\``
    : token.kind === "}" && container === "file"
      ? "this `}` closes nothing: remove it"
      : `here one starts with ${ALLOWED[container].map(spell).join(", ")}`;
  return cursor.fail(token, `expected a declaration, found ${describeToken(token)}`, { help });
}

function parseDeclaredType(cursor: Cursor, keyword: string): ast.Type {
  cursor.expect(":", `write the type: \`${keyword === "ghost" ? "ghost state" : keyword} name: Type\``);
  return parseType(cursor);
}

function parseMembers<C extends Container>(cursor: Cursor, container: C): Contents[C][] {
  const members: Contents[C][] = [];
  const belongs = (): boolean => !["actor", "interface", "impl", "type", "use"].includes(cursor.token.kind);
  cursor.nested(() => braced(cursor, () => parseDeclarationInto(cursor, container, members), belongs));
  return members;
}

function parseInterfaces(cursor: Cursor): ast.Path[] {
  if (cursor.atWord("is")) {
    const help = "list interfaces after a `:`, and reuse another actor with `include name: Other`";
    cursor.fail(cursor.token, "there is no inheritance", { help });
  }
  const interfaces: ast.Path[] = [];
  if (!cursor.eat(":")) return interfaces;
  do interfaces.push(parsePath(cursor, "type"));
  while (cursor.eat(",") && !cursor.at("{"));
  return interfaces;
}

function parseImpl(cursor: Cursor, { start, attributes, doc }: Head): ast.Impl {
  cursor.next();
  const typeParameters = parseTypeParameters(cursor);
  const target = parseType(cursor);
  if (cursor.at("for")) {
    const help = "write `impl Type { … }` for methods, or `actor Name: Interface { … }`";
    cursor.fail(cursor.token, "there are no traits to implement", { help });
  }
  return {
    kind: "impl",
    attributes,
    doc,
    typeParameters,
    target,
    members: parseMembers(cursor, "impl"),
    span: cursor.spanFrom(start),
  };
}

function parseUse(cursor: Cursor, { start, ...head }: Head): ast.Use {
  cursor.next();
  if (!cursor.at("string")) return { kind: "use", ...head, tree: parseUseTree(cursor), span: cursor.spanFrom(start) };
  const quoted = cursor.next();
  const npmPath = { text: stringValue(cursor.reporter, quoted), span: cursor.reporter.span(quoted) };
  cursor.expect("::", 'name what to take from it: `use "@acme/pool/pool.cb"::Pool`');
  return { kind: "use", ...head, package: npmPath, tree: parseUseTree(cursor), span: cursor.spanFrom(start) };
}

function parseUseTree(cursor: Cursor): ast.UseTree {
  const { start } = cursor.token;
  const segments: ast.Name[] = [];
  do {
    if (cursor.at("{")) {
      const children = cursor.nested(() => cursor.list("{", "}", () => parseUseTree(cursor)));
      return { segments, children, span: cursor.spanFrom(start) };
    }
    if (cursor.eat("*")) return { segments, isGlob: true, span: cursor.spanFrom(start) };
    segments.push(cursor.at("self") ? cursor.takeName() : cursor.word("a name"));
  } while (cursor.eat("::"));
  return { segments, alias: cursor.eat("as") ? cursor.name() : undefined, span: cursor.spanFrom(start) };
}
