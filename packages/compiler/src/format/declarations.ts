import { builders } from "prettier/doc";
import { textOf } from "../diagnostics/span.ts";
import type * as ast from "../syntax/ast.ts";
import { printAttributes } from "./attributes.ts";
import { type Comments, type Doc, verbatim } from "./comments.ts";
import { printExpression, printField } from "./expressions.ts";
import { printBody, printList } from "./lists.ts";
import { printBlock } from "./statements.ts";
import { printPath, printType, printTypeParameters } from "./types.ts";

const { group, hardline, ifBreak, indent, join, line } = builders;

type Declaration = ast.Item | ast.Member | ast.InterfaceMember;

/** A struct with more fields than this has one a line, even if they would fit on one. */
const FIELDS_ON_ONE_LINE = 3;
/** Without its `;`, a declaration that ends in one of these words would run on into the next. */
const OPEN_ENDED = /\b(?:reply|return|distinct)$/;

export function printDeclaration(comments: Comments, declaration: Declaration): Doc {
  const isPublic = declaration.kind !== "impl" && declaration.isPublic;
  const attributes = printAttributes(comments, declaration.attributes, hardline);
  const semicolon = OPEN_ENDED.test(textOf(declaration.span).slice(-10)) ? ";" : "";
  return [attributes, isPublic ? "pub " : "", printBareDeclaration(comments, declaration), semicolon];
}

function printBareDeclaration(comments: Comments, node: Declaration): Doc {
  const printMembers = (members: readonly Declaration[]): Doc =>
    printBody(comments, members, (member) => printDeclaration(comments, member), node.span.end);
  if (node.kind === "use") {
    return ["use ", node.package ? [verbatim(textOf(node.package.span)), "::"] : "", printUseTree(comments, node.tree)];
  }
  if (node.kind === "impl") {
    return [
      "impl",
      printTypeParameters(node.typeParameters),
      " ",
      printType(comments, node.target),
      " ",
      printMembers(node.members),
    ];
  }
  const title = `${node.kind} ${node.name.text}`;
  switch (node.kind) {
    case "type":
      return [
        node.isOpaque ? "opaque " : "",
        node.ownership ? `${node.ownership} ` : "",
        title,
        printTypeParameters(node.typeParameters),
        printDefinition(comments, node),
      ];
    case "fn":
      return [
        title,
        printTypeParameters(node.typeParameters),
        printParameters(comments, node),
        printReturn(comments, node),
        " ",
        printBlock(comments, node.body),
      ];
    case "init":
      return ["init", printParameters(comments, node), " ", printBlock(comments, node.body)];
    case "handler":
    case "message": {
      const signature = [
        "on ",
        node.name.text,
        node.parameters.length > 0 ? printParameters(comments, node) : "",
        printReturn(comments, node),
      ];
      return node.kind === "handler" ? [signature, " ", printBlock(comments, node.body)] : signature;
    }
    case "event":
    case "error":
      return [title, printParameters(comments, node)];
    case "spec":
      return [
        title,
        node.parameters.length > 0 ? printParameters(comments, node) : "",
        " = ",
        printExpression(comments, node.value),
      ];
    case "const":
    case "state":
    case "immutable": {
      const typed = [
        node.kind === "state" && node.isGhost ? "ghost " : "",
        title,
        ": ",
        printType(comments, node.type),
      ];
      return node.value ? [typed, " = ", printExpression(comments, node.value)] : typed;
    }
    case "include":
    case "needs":
      return [title, ": ", printPath(comments, node.actor)];
    case "actor":
    case "interface": {
      const interfaces = node.interfaces.map((path) => printPath(comments, path));
      return [title, interfaces.length > 0 ? [": ", join(", ", interfaces)] : "", " ", printMembers(node.members)];
    }
    case "supervisor":
      return [
        title,
        " ",
        printList(comments, "{}", node.entries, (entry) => printField(comments, entry), {
          padded: true,
          end: node.span.end,
        }),
      ];
  }
}

function printUseTree(comments: Comments, { segments, alias, children, isGlob }: ast.UseTree): Doc {
  const parts: Doc[] = segments.map((segment) => segment.text);
  if (isGlob) parts.push("*");
  if (children)
    parts.push(printList(comments, "{}", children, (child) => printUseTree(comments, child), { packed: true }));
  return [join("::", parts), alias ? ` as ${alias.text}` : ""];
}

function printParameters(comments: Comments, { receiver, parameters }: Pick<ast.Fn, "receiver" | "parameters">): Doc {
  return printList<ast.Receiver | ast.Parameter>(
    comments,
    "()",
    receiver ? [receiver, ...parameters] : parameters,
    (parameter) => {
      const [mode, mutable] = [parameter.mode ? `${parameter.mode} ` : "", parameter.mutable ? "mut " : ""];
      if (!("name" in parameter)) return `${mode}${mutable}self`;
      return [
        printAttributes(comments, parameter.attributes, " "),
        mutable,
        parameter.name.text,
        ": ",
        mode,
        printType(comments, parameter.type),
      ];
    },
  );
}

function printReturn(comments: Comments, { name, returnType, returnsBorrow }: ast.Fn | ast.Handler | ast.Message): Doc {
  if (returnType === undefined) return "";
  // `-> own T` means `-> T`, so only the text knows of it.
  const saysOwn = /->\s*own[\s(]+$/.test(comments.text.slice(name.span.end, returnType.span.start));
  return [" -> ", returnsBorrow ? "borrow " : saysOwn ? "own " : "", printType(comments, returnType)];
}

function printDefinition(comments: Comments, { definition }: ast.TypeDecl): Doc {
  switch (definition.kind) {
    case "alias":
      return [" = ", printType(comments, definition.type)];
    case "distinct":
      return [" = distinct ", printType(comments, definition.type)];
    case "sum":
      return printVariants(comments, definition.variants);
    case "struct": {
      const { fields, span } = definition;
      const broken = fields.length > FIELDS_ON_ONE_LINE;
      const print = ({ attributes, isPublic, isGhost, name, type }: ast.Field): Doc => [
        printAttributes(comments, attributes, hardline),
        `${isPublic ? "pub " : ""}${isGhost ? "ghost " : ""}${name.text}: `,
        printType(comments, type),
      ];
      return [" ", printList(comments, "{}", fields, print, { padded: true, broken, end: span.end })];
    }
  }
}

function printVariants(comments: Comments, variants: readonly ast.Variant[]): Doc {
  const [first] = variants;
  // Without a `|` before it, such a first variant would be read as a type.
  const looksLikeType = (variants.length === 1 && first.fields.length === 0) || /^[a-z]/.test(first.name.text);
  const printed = variants.map((variant) => {
    const { trailing, leading } = comments.gap(variant.span.start);
    const attributes = printAttributes(comments, variant.attributes, " ");
    const payload = printList(comments, "()", variant.fields, ({ name, type }) => [
      name ? `${name.text}: ` : "",
      printType(comments, type),
    ]);
    const bar = variant === first && !looksLikeType ? ifBreak("| ") : "| ";
    return [trailing, line, leading, bar, attributes, variant.name.text, variant.fields.length > 0 ? payload : ""];
  });
  return group([" =", indent(printed)]);
}
