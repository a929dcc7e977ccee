/** What a file declares, from its syntax alone, so that it is there whatever errors the file has. */
import { type DocumentSymbol, SymbolKind } from "vscode-languageserver";
import { type SourceFile, type Span, textOf } from "../diagnostics/span.ts";
import type * as ast from "../syntax/ast.ts";
import { parse } from "../syntax/parser.ts";
import { rangeOf } from "./positions.ts";

export interface Declared extends ast.Annotated {
  readonly name: ast.Name;
  readonly kind: SymbolKind;
  /** As it is written, without attributes and body. */
  readonly header: string;
  readonly children: readonly Declared[];
}

type Declaration = ast.Item | ast.Member | ast.InterfaceMember;

const KINDS: Record<Exclude<Declaration["kind"], "use">, SymbolKind> = {
  actor: SymbolKind.Class,
  const: SymbolKind.Constant,
  error: SymbolKind.Object,
  event: SymbolKind.Event,
  fn: SymbolKind.Function,
  handler: SymbolKind.Method,
  immutable: SymbolKind.Property,
  impl: SymbolKind.Namespace,
  include: SymbolKind.Module,
  init: SymbolKind.Constructor,
  interface: SymbolKind.Interface,
  message: SymbolKind.Method,
  needs: SymbolKind.Module,
  spec: SymbolKind.Boolean,
  state: SymbolKind.Field,
  supervisor: SymbolKind.Object,
  type: SymbolKind.Struct,
};

const LONGEST_HEADER = 600;

function headerOf({ attributes, span }: ast.Annotated, end = span.end): string {
  const text = textOf({ ...span, start: attributes.at(-1)?.span.end ?? span.start, end })
    .replace(/^\s*\/\/.*/gm, "")
    .trim();
  return text.length > LONGEST_HEADER ? `${text.slice(0, LONGEST_HEADER)}…` : text;
}

function leaf(node: ast.Field | ast.Variant, kind: SymbolKind): Declared {
  return { ...node, kind, header: headerOf(node), children: [] };
}

function declare(node: Declaration): Declared[] {
  if (node.kind === "use") return [];
  const name = node.kind === "impl" ? { text: `impl ${textOf(node.target.span)}`, span: node.target.span } : node.name;
  const common = { attributes: node.attributes, doc: node.doc, span: node.span, name, kind: KINDS[node.kind] };
  if ("members" in node) {
    const last: Span = ("interfaces" in node ? node.interfaces.at(-1)?.span : undefined) ?? name.span;
    return [{ ...common, header: headerOf(node, last.end), children: node.members.flatMap(declare) }];
  }
  const header = headerOf(node, "body" in node ? node.body.span.start : undefined);
  const definition = node.kind === "type" ? node.definition : undefined;
  if (definition?.kind === "sum") {
    const children = definition.variants.map((variant) => leaf(variant, SymbolKind.EnumMember));
    return [{ ...common, kind: SymbolKind.Enum, header, children }];
  }
  const fields = definition?.kind === "struct" ? definition.fields : [];
  return [{ ...common, header, children: fields.map((field) => leaf(field, SymbolKind.Field)) }];
}

const latest = new Map<string, { text: string; outline: readonly Declared[] }>();

export function outlineOf(file: SourceFile): readonly Declared[] {
  let known = latest.get(file.path);
  if (known?.text !== file.text) {
    latest.set(file.path, (known = { text: file.text, outline: parse(file).module.items.flatMap(declare) }));
  }
  return known.outline;
}

/** Members and fields too. */
export function declaredIn(file: SourceFile): Declared[] {
  return outlineOf(file).flatMap((declared) => [declared, ...declared.children]);
}

export function documentSymbols(outline: readonly Declared[]): DocumentSymbol[] {
  return outline.map(({ name, kind, span, children }) => ({
    name: name.text,
    kind,
    range: rangeOf(span),
    selectionRange: rangeOf(name.span),
    children: documentSymbols(children),
  }));
}
