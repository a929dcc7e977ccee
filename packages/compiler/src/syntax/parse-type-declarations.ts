import type { Field, TypeDecl, Variant } from "./ast.ts";
import type { Cursor } from "./cursor.ts";
import { refuseTypeFirst } from "./habits.ts";
import type { Head } from "./parse-declarations.ts";
import { parseAnnotations } from "./parse-signatures.ts";
import { parseType, parseTypeParameters, startsRefinement } from "./parse-types.ts";

export function parseTypeDeclaration(cursor: Cursor, { start, ...head }: Head): TypeDecl {
  let ownership: TypeDecl["ownership"];
  let isOpaque = false;
  while (cursor.at("name")) {
    const { text } = cursor.token;
    if (text === "opaque" && !isOpaque) isOpaque = true;
    else if ((text === "linear" || text === "affine") && ownership === undefined) ownership = text;
    else break;
    cursor.next();
  }
  cursor.expect("type");
  const name = cursor.name("the type's name");
  const typeParameters = parseTypeParameters(cursor);
  const definition = parseDefinition(cursor);
  return { kind: "type", ...head, name, ownership, isOpaque, typeParameters, definition, span: cursor.spanFrom(start) };
}

function parseDefinition(cursor: Cursor): TypeDecl["definition"] {
  if (cursor.at("{")) {
    const { start } = cursor.token;
    return { kind: "struct", fields: cursor.list("{", "}", () => parseField(cursor)), span: cursor.spanFrom(start) };
  }
  if (!cursor.eat("=")) {
    cursor.expected("`{` or `=`", {
      help: "write `type Name { field: u256 }`, `type Name {}` or `type Name = distinct u256`",
    });
  }
  const { start } = cursor.token;
  if (cursor.at("{")) cursor.expected("a type", { help: "a struct has no `=`: `type Name { field: u256 }`" });
  if (cursor.atWord("distinct") && ["name", "(", "["].includes(cursor.peek(1).kind)) {
    cursor.next();
    return { kind: "distinct", type: parseType(cursor), span: cursor.spanFrom(start) };
  }
  if (!startsSum(cursor)) return { kind: "alias", type: parseType(cursor), span: cursor.spanFrom(start) };
  const variants: Variant[] = [];
  do variants.push(parseVariant(cursor));
  while (cursor.at("|"));
  return { kind: "sum", variants, span: cursor.spanFrom(start) };
}

function startsSum(cursor: Cursor): boolean {
  if (cursor.at("|") || cursor.at("#")) return true;
  return (
    cursor.at("name") &&
    !cursor.atWord("mapping") &&
    ["|", "(", "{"].includes(cursor.peek(1).kind) &&
    !startsRefinement(cursor, 1)
  );
}

function parseField(cursor: Cursor): Field {
  const { start } = cursor.token;
  const annotations = parseAnnotations(cursor);
  const isPublic = cursor.eat("pub");
  const isGhost = cursor.atWord("ghost") && cursor.peek(1).kind === "name" && cursor.eat("name");
  refuseTypeFirst(cursor, "parameter");
  const name = cursor.name("a field");
  cursor.expect(":", "a field is written `name: Type`");
  return { ...annotations, name, isPublic, isGhost, type: parseType(cursor), span: cursor.spanFrom(start) };
}

/** Reads the `|` before it too, since its documentation may stand above that. */
function parseVariant(cursor: Cursor): Variant {
  const docAbove = cursor.at("|") ? cursor.next().doc : undefined;
  const { start } = cursor.token;
  const { attributes, doc } = parseAnnotations(cursor);
  const name = cursor.name("a variant");
  if (cursor.at("{"))
    cursor.fail(cursor.token, "a variant's payload goes in parentheses", {
      help: `write \`${name.text}(u256, bool)\``,
    });
  const fields = cursor.at("(") ? cursor.list("(", ")", () => parsePayload(cursor)) : [];
  return { attributes, doc: doc ?? docAbove, name, fields, span: cursor.spanFrom(start) };
}

function parsePayload(cursor: Cursor): Variant["fields"][number] {
  const { start } = cursor.token;
  const name = cursor.peek(1).kind === ":" ? cursor.name() : undefined;
  if (name !== undefined) cursor.next();
  return { name, type: parseType(cursor), span: cursor.spanFrom(start) };
}
