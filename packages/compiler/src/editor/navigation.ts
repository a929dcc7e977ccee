/** Hover and go to definition. The checker says what a name stands for, and the syntax how that was declared. */
import type { Hover, Location } from "vscode-languageserver";
import { type Span, textOf } from "../diagnostics/span.ts";
import type { Reference } from "../tree/declarations.ts";
import { typeName } from "../tree/type-names.ts";
import { mapPart, ownershipOf } from "../tree/type-properties.ts";
import type { Ownership, Type } from "../tree/types.ts";
import { type Declared, declaredIn } from "./outline.ts";
import { rangeOf, touches } from "./positions.ts";
import type { Analysis } from "./workspace.ts";

interface Target {
  /** The name under the cursor. */
  readonly span: Span;
  readonly definition: Span;
  readonly reference?: Reference;
  readonly declared?: Declared;
}

const OWNERSHIP: Record<Ownership, string> = {
  plain: "**plain**: copied",
  affine: "**affine**: moved, and used at most once",
  linear: "**linear**: moved, and used exactly once",
};

function targetAt({ file, program }: Analysis, offset: number): Target | undefined {
  const references = program?.references ?? [];
  const reference =
    references.find(({ span }) => touches(span, file, offset) && offset < span.end) ??
    references.find(({ span }) => touches(span, file, offset)) ??
    references.find(({ definition }) => definition.end > 0 && touches(definition, file, offset));
  if (reference === undefined) {
    const declared = declaredIn(file).find(({ name }) => touches(name.span, file, offset));
    return declared && { span: declared.name.span, definition: declared.name.span, declared };
  }
  const { definition } = reference;
  const declared = declaredIn(definition.file).find(({ name }) => name.span.start === definition.start);
  return { span: touches(reference.span, file, offset) ? reference.span : definition, definition, reference, declared };
}

export function definitionAt(analysis: Analysis, offset: number): Location | undefined {
  const definition = targetAt(analysis, offset)?.definition;
  const uri = definition && analysis.surroundings.uriOf(definition.file.path);
  return definition === undefined || uri === undefined ? undefined : { uri, range: rangeOf(definition) };
}

function describeOwnership(type: Type): string {
  return mapPart(type) ? "**in state only**: passed by `borrow`" : OWNERSHIP[ownershipOf(type)];
}

function escapeMarkdown(text: string): string {
  return text.replace(/[\\`*_[\]<>#|~&!]/g, "\\$&");
}

/** The fence is longer than any in the code, which may hold strings and comments. */
function codeBlock(code: string): string {
  const fence = "`".repeat((code.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length + 1), 3));
  return `${fence}cbang\n${code}\n${fence}`;
}

export function hoverAt(analysis: Analysis, offset: number): Hover | undefined {
  const target = targetAt(analysis, offset);
  if (target === undefined) return undefined;
  const { reference, declared } = target;
  const attributes = declared?.attributes ?? [];
  const contract = attributes
    .filter(({ name }) => !["intent", "intrinsic"].includes(name.text))
    .map(({ span }) => textOf(span));
  const intents = attributes.flatMap(({ name, args }) =>
    name.text === "intent" && args[0]?.value.kind === "string" ? [args[0].value.value] : [],
  );
  const type = reference?.function || reference?.what === "handler" ? undefined : reference?.type;
  const header = declared?.header ?? `${textOf(target.span)}${type ? `: ${typeName(type)}` : ""}`;
  const sections = [
    codeBlock([...contract, header].join("\n")),
    type && describeOwnership(type),
    intents.length > 0 && `**Intent:** ${escapeMarkdown(intents.join(" "))}`,
    declared?.doc,
  ];
  return { range: rangeOf(target.span), contents: { kind: "markdown", value: sections.filter(Boolean).join("\n\n") } };
}
