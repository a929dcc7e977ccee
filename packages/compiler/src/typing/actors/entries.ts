/** An actor's entry points: its handlers and getters, and those of its parts that it does not override. */
import type * as ast from "../../syntax/ast.ts";
import { selectorOf } from "../../tree/abi.ts";
import type { EntryPoint, Message, Part } from "../../tree/declarations.ts";
import { typeName } from "../../tree/type-names.ts";
import { BYTES, ERROR, type Type, UNIT } from "../../tree/types.ts";
import { requireAbiSafe } from "../types/abi-safety.ts";
import { type Attributes, documentationOf, readAttributes } from "../names/attributes.ts";
import { checkEntryBody, outputOf } from "../functions/bodies.ts";
import { type Checker, report, sharedBySyntax } from "../checker.ts";
import { ensureBody } from "../functions/completion.ts";
import { newFunction, placeInActor, resolveParameters, resolveReturnType } from "../functions/functions.ts";
import { declareGetter } from "./getters.ts";
import { isSettled } from "./interfaces.ts";
import { type Instance, scopeOf, withParts } from "../items.ts";
import { reportUnknown } from "../names/names.ts";
import { inputsOf, newMessage, repliesOf, setReply, signatureOfMessage } from "./signatures.ts";
import { hasError } from "../types/type-relations.ts";

export interface DeclaredEntry {
  readonly entry: EntryPoint;
  readonly attributes?: Attributes;
  /** The entry points of parts that it replaces. */
  readonly overrides: readonly EntryPoint[];
}

function requireSpecialForm(checker: Checker, { role, message }: EntryPoint): void {
  if (role === "selector" || !isSettled(message)) return;
  const allowed = (types: readonly Type[]): boolean =>
    types.length === 0 || (role === "fallback" && types.length === 1 && types[0] === BYTES);
  if ([message.inputs, message.outputs].every((list) => allowed(list.map((it) => it.type)))) return;
  const rule =
    role === "receive"
      ? "takes nothing and replies nothing"
      : "takes nothing or the calldata as `Bytes`, and replies nothing or `Bytes`";
  report(checker, "type-mismatch", message.span, `a \`#[${role}]\` handler ${rule}`);
}

function findOriginals(
  checker: Checker,
  instance: Instance,
  role: EntryPoint["role"],
  message: Message,
  isRenamed: boolean,
): EntryPoint[] {
  const inherited = effectiveEntries(checker, withParts(instance).slice(0, -1), instance);
  const candidates = inherited.filter((entry) => entry.role === role);
  const named = candidates.filter(
    ({ message: other }) =>
      role !== "selector" || other.abiName === message.abiName || (!isRenamed && other.name === message.name),
  );
  const matching = named.filter(
    ({ message: other }) =>
      role !== "selector" || signatureOfMessage({ ...message, abiName: other.abiName }) === signatureOfMessage(other),
  );
  if (named.length === 0) {
    reportUnknown(
      checker,
      { text: message.name, span: message.span },
      "no handler of a part, to override,",
      candidates.map((entry) => entry.message.name),
    );
  } else if (matching.length === 0 && message.inputs.every((input) => !hasError(input.type))) {
    reportDifferent(
      checker,
      message,
      named[0].message,
      `it takes other arguments than \`${signatureOfMessage(named[0].message)}\``,
    );
  }
  return matching;
}

function reportDifferent(checker: Checker, message: Message, original: Message, reason: string): void {
  report(checker, "interface-mismatch", message.span, `\`${message.name}\` can't override its part's: ${reason}`, {
    causes: [{ span: original.span, message: "the original is here" }],
    help: "make the two agree",
  });
}

/** What a reply type that is left out should be, going by the overridden handler or by an interface. */
function expectedReply(
  checker: Checker,
  instance: Instance,
  message: Message,
  overrides: readonly EntryPoint[],
): Type | undefined {
  if (overrides.length > 0 && ensureBody(checker, overrides[0].handler)) return overrides[0].message.returns;
  const declared = withParts(instance).flatMap((it) => it.interfaces().flatMap((protocol) => protocol.messages()));
  return declared.find(
    (other) => other.abiName === message.abiName && signatureOfMessage(other) === signatureOfMessage(message),
  )?.returns;
}

function declareHandler(checker: Checker, instance: Instance, syntax: ast.Handler): DeclaredEntry {
  const scope = scopeOf(instance);
  const attributes = readAttributes(checker, syntax, "a handler");
  const role = attributes.find("receive") ? "receive" : attributes.find("fallback") ? "fallback" : "selector";
  const parameters = resolveParameters(checker, scope, syntax.parameters);
  const written = newMessage(syntax.name, attributes, inputsOf(checker, parameters, syntax.parameters, "in"));
  const overrides = attributes.find("override")
    ? findOriginals(checker, instance, role, written, !!attributes.find("abi"))
    : [];
  const message = { ...written, abiName: overrides[0]?.message.abiName ?? written.abiName };
  const replies = resolveReturnType(checker, scope, syntax);
  if (replies) setReply(message, outputOf(replies));
  const handler = newFunction({
    name: syntax.name.text,
    kind: "handler",
    span: syntax.span,
    nameSpan: syntax.name.span,
    parameters,
    returns: replies ? outputOf(replies) : ERROR,
    ...documentationOf(attributes),
    ...placeInActor(scope),
  });
  const [keepsState, reentrant] = ["keeps_state", "reentrant"].map((name) => attributes.find(name) !== undefined);
  const entry: EntryPoint = { role, message, handler, keepsState, reentrant, rules: [] };
  checker.handlers.set(message, handler);
  checker.pendingBodies.set(handler, () => {
    const hint = replies ? undefined : expectedReply(checker, instance, message, overrides);
    checkEntryBody(checker, scope, handler, {
      syntax: syntax.body,
      attributes,
      word: "reply",
      replies,
      hint: hint === UNIT ? undefined : hint,
    });
    setReply(message, handler.returns);
    checker.deferred.push(() => {
      requireAbiSafe(checker, handler.returns, "out", syntax.returnType?.span ?? syntax.name.span);
      requireSpecialForm(checker, entry);
      for (const { message: original, handler: body } of overrides) {
        const differs =
          ensureBody(checker, body) &&
          isSettled(message) &&
          isSettled(original) &&
          repliesOf(message) !== repliesOf(original);
        if (differs)
          reportDifferent(
            checker,
            message,
            original,
            `it replies \`${typeName(message.returns)}\`, not \`${typeName(original.returns)}\``,
          );
      }
    });
  });
  return { entry, attributes, overrides };
}

const underway = new WeakSet<Instance>();

export function ownEntries(checker: Checker, instance: Instance): readonly DeclaredEntry[] {
  // Two extensions may need each other. Each then overrides only what lies beyond the other.
  if (underway.has(instance)) return [];
  return sharedBySyntax(checker, instance.names, () => {
    underway.add(instance);
    const entries = instance.definition.syntax.members.flatMap((member): DeclaredEntry[] => {
      if (member.kind === "handler") return [declareHandler(checker, instance, member)];
      const isValue = member.kind === "state" || member.kind === "immutable" || member.kind === "const";
      const entry = isValue && member.isPublic ? declareGetter(checker, instance, member) : undefined;
      return entry ? [{ entry, overrides: [] }] : [];
    });
    underway.delete(instance);
    return entries;
  });
}

function effectiveEntries(checker: Checker, instances: readonly Instance[], except?: Instance): EntryPoint[] {
  const declared = instances.flatMap((instance) => (instance === except ? [] : ownEntries(checker, instance)));
  const overridden = new Set(declared.flatMap((it) => it.overrides));
  return declared.map((it) => it.entry).filter((entry) => !overridden.has(entry));
}

/** Those of the parts that it needs are among them. */
export function entriesOf(checker: Checker, instance: Instance): EntryPoint[] {
  return effectiveEntries(checker, withParts(instance));
}

function reportClash(checker: Checker, first: Message, second: Message, what: string): void {
  const isSame = signatureOfMessage(first) === signatureOfMessage(second);
  report(checker, "selector-clash", second.span, `\`${second.name}\` and \`${first.name}\` ${what}`, {
    causes: [{ span: first.span, message: "the other is here" }],
    help: `rename one, or give it \`#[abi(name = "…")]\`${isSame ? "; to replace a part's, write `#[override]`" : ""}`,
  });
}

const lineage = (part?: Part): Part[] => (part ? [...lineage(part.parent), part] : []);

/** The two `include`s, in one actor, that bring these messages in. Nothing if either is that actor's own. */
function rivalParts(checker: Checker, ...messages: [Message, Message]): [Part, Part] | undefined {
  const [first, second] = messages.map((message) => lineage(checker.handlers.get(message)?.part));
  const fork = first.findIndex((part, depth) => part !== second[depth]);
  return fork >= 0 && fork < second.length ? [first[fork], second[fork]] : undefined;
}

/** Their handlers may be the library's, so the place to mend is the `include`. */
function reportRivals(checker: Checker, [first, second]: [Part, Part], message: Message): void {
  const what = `the parts \`${first.name}\` and \`${second.name}\` both answer \`${signatureOfMessage(message)}\``;
  report(checker, "selector-clash", second.span, what, {
    causes: [
      { span: first.span, message: "the other part" },
      { span: message.span, message: "the first message that they share" },
    ],
    help: "include only one of them, or replace both handlers with one `#[override]`",
  });
}

export function rejectSelectorClashes(checker: Checker, messages: readonly Message[]): void {
  const seen = new Map<number, Message>();
  const reported = new Set<Part>();
  for (const message of messages.filter((it) => it.inputs.every((input) => !hasError(input.type)))) {
    const selector = selectorOf(signatureOfMessage(message));
    const first = seen.get(selector);
    const isDuplicate =
      first && checker.handlers.get(first)?.part === checker.handlers.get(message)?.part && first.name === message.name;
    const isSame = first && signatureOfMessage(first) === signatureOfMessage(message);
    const rivals = isSame ? rivalParts(checker, first, message) : undefined;
    if (!first) seen.set(selector, message);
    else if (rivals) {
      if (!reported.has(rivals[1])) reportRivals(checker, rivals, message);
      reported.add(rivals[1]);
    } else if (!isDuplicate)
      reportClash(checker, first, message, `share the selector 0x${selector.toString(16).padStart(8, "0")}`);
  }
}

export function rejectEntryClashes(checker: Checker, entries: readonly EntryPoint[]): void {
  const withRole = (role: EntryPoint["role"]): Message[] =>
    entries.flatMap((entry) => (entry.role === role ? [entry.message] : []));
  rejectSelectorClashes(checker, withRole("selector"));
  for (const role of ["receive", "fallback"] as const) {
    const [first, ...others] = withRole(role);
    for (const other of others) {
      report(checker, "selector-clash", other.span, `an actor has only one \`#[${role}]\` handler`, {
        causes: [{ span: first.span, message: "the other is here" }],
        help: "merge the two; to replace a part's, write `#[override]`",
      });
    }
  }
}
