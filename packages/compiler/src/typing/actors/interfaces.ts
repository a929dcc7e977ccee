/** Interfaces, and whether an actor keeps to those that it names. */
import type * as ast from "../../syntax/ast.ts";
import { type EntryPoint, isView, type Message } from "../../tree/declarations.ts";
import { typeName } from "../../tree/type-names.ts";
import { UNIT } from "../../tree/types.ts";
import { requireAbiSafe } from "../types/abi-safety.ts";
import { readAttributes } from "../names/attributes.ts";
import { outputOf } from "../functions/bodies.ts";
import { type Checker, lazy, once, rejectDuplicates, report } from "../checker.ts";
import { declareItem } from "../names/declare.ts";
import { rejectSelectorClashes } from "./entries.ts";
import { resolveParameters, resolveReturnType } from "../functions/functions.ts";
import { type Module, newNames, type Protocol, withParents } from "../items.ts";
import { resolveItem } from "../names/names.ts";
import { inputsOf, newMessage, repliesOf, setReply, signatureOfMessage } from "./signatures.ts";
import { hasError } from "../types/type-relations.ts";

export function resolveInterfaces(checker: Checker, module: Module, paths: readonly ast.Path[]): Protocol[] {
  return paths.flatMap((path) => resolveItem(checker, { module }, path, "interface", "interface")?.protocol ?? []);
}

function resolveMessage(checker: Checker, module: Module, syntax: ast.Message): Message {
  const parameters = resolveParameters(checker, { module }, syntax.parameters);
  const message = newMessage(
    syntax.name,
    readAttributes(checker, syntax, "a message"),
    inputsOf(checker, parameters, syntax.parameters, "out"),
  );
  setReply(message, outputOf(resolveReturnType(checker, { module }, syntax) ?? UNIT));
  checker.deferred.push(() => requireAbiSafe(checker, message.returns, "in", syntax.returnType?.span ?? syntax.span));
  return message;
}

export function declareInterface(checker: Checker, module: Module, syntax: ast.Interface): Protocol {
  const names = newNames();
  const written = syntax.members.filter((member) => member.kind === "message");
  for (const member of syntax.members) {
    if (member.kind !== "message")
      declareItem(checker, { module }, names, { ...member, isPublic: true }, module.chores);
  }
  const parents = once(() => resolveInterfaces(checker, module, syntax.interfaces));
  const resolveMessages = (): Message[] => {
    rejectDuplicates(
      checker,
      written.map((message) => message.name),
    );
    const own = written.map((message) => resolveMessage(checker, module, message));
    const all = [...own, ...parents().flatMap((parent) => parent.messages())];
    checker.deferred.push(() => rejectSelectorClashes(checker, own));
    return [...new Set(all)];
  };
  const messages = lazy(checker, syntax.name, resolveMessages, () => []);
  const protocol: Protocol = {
    decl: { name: syntax.name.text, span: syntax.name.span },
    parents,
    names: () => names,
    messages,
  };
  checker.protocols.set(protocol.decl, protocol);
  module.chores.push(messages);
  return protocol;
}

export const isSettled = (message: Message): boolean =>
  ![message.returns, ...message.inputs.map((input) => input.type)].some(hasError);

function difference(wanted: Message, given: Message): string | undefined {
  if (signatureOfMessage(wanted) !== signatureOfMessage(given)) {
    return `it is \`${signatureOfMessage(given)}\`, not \`${signatureOfMessage(wanted)}\``;
  }
  if (repliesOf(wanted) !== repliesOf(given))
    return `it replies \`${typeName(given.returns)}\`, not \`${typeName(wanted.returns)}\``;
  if (isView(wanted) && !isView(given)) return "it is no view";
  const isPayable = given.mutability === "payable";
  return (wanted.mutability === "payable") === isPayable ? undefined : `it is ${isPayable ? "" : "not "}\`#[payable]\``;
}

export function requireConformance(
  checker: Checker,
  actor: ast.Name,
  protocols: readonly Protocol[],
  entries: readonly EntryPoint[],
): void {
  const answered = entries.filter((entry) => entry.role === "selector").map((entry) => entry.message);
  const bySignature = new Map(answered.map((message) => [signatureOfMessage(message), message]));
  const owners = new Map(
    withParents(protocols).flatMap((protocol) => protocol.messages().map((message) => [message, protocol] as const)),
  );
  for (const [wanted, { decl }] of owners) {
    const given =
      bySignature.get(signatureOfMessage(wanted)) ??
      answered.find((it) => it.name === wanted.name || it.abiName === wanted.abiName);
    const causes = [{ span: wanted.span, message: `\`${decl.name}\` declares it here` }];
    if (given === undefined) {
      report(
        checker,
        "interface-mismatch",
        actor.span,
        `\`${actor.text}\` has no handler for \`${wanted.name}\` of \`${decl.name}\``,
        {
          causes,
          help: `add \`on ${wanted.name}\`, or a \`pub state\` whose getter is \`${signatureOfMessage(wanted)}\``,
        },
      );
      continue;
    }
    const reason = isSettled(wanted) && isSettled(given) && difference(wanted, given);
    if (reason)
      report(
        checker,
        "interface-mismatch",
        given.span,
        `\`${given.name}\` does not match \`${decl.name}\`: ${reason}`,
        { causes, help: "make the two agree" },
      );
  }
}
