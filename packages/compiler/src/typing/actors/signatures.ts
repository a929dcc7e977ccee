/** Handlers and the messages of interfaces, as the ABI sees them. */
import type * as ast from "../../syntax/ast.ts";
import { abiName, signatureOf } from "../../tree/abi.ts";
import type { Message, Mutability, NamedType } from "../../tree/declarations.ts";
import type { Local } from "../../tree/expressions.ts";
import { unrefined } from "../../tree/type-structure.ts";
import { ERROR, type Type } from "../../tree/types.ts";
import { type Direction, requireAbiSafe } from "../types/abi-safety.ts";
import { type Attributes, documentationOf, readAttributes } from "../names/attributes.ts";
import { type Checker, report } from "../checker.ts";

export function inputsOf(
  checker: Checker,
  locals: readonly Local[],
  syntax: readonly ast.Parameter[],
  direction: Direction,
): NamedType[] {
  return locals.map(({ name, type, mode }, index) => {
    const parameter = syntax[index];
    if (mode === "borrow" || mode === "borrowMut") {
      report(checker, "not-abi-safe", parameter.span, "a loan can't cross the ABI", {
        help: "leave out `borrow`; nothing is copied without need",
      });
    }
    checker.deferred.push(() => requireAbiSafe(checker, type, direction, parameter.type.span));
    return { name: readAttributes(checker, parameter, "a parameter").text("abi") ?? abiName(name), type };
  });
}

export function setReply(message: Message, returns: Type): void {
  const shape = unrefined(returns);
  message.returns = returns;
  message.outputs = (shape.kind === "tuple" ? shape.elements : [returns]).map((type) => ({ name: "", type }));
}

function declaredMutability(attributes: Attributes): Mutability {
  return attributes.find("payable") || attributes.find("receive")
    ? "payable"
    : attributes.find("view")
      ? "view"
      : "nonpayable";
}

/** Its reply is unknown until `setReply`. */
export function newMessage(name: ast.Name, attributes: Attributes, inputs: readonly NamedType[]): Message {
  return {
    name: name.text,
    abiName: attributes.text("abi") ?? abiName(name.text),
    span: name.span,
    inputs,
    outputs: [],
    returns: ERROR,
    mutability: declaredMutability(attributes),
    ...documentationOf(attributes),
  };
}

export const signatureOfMessage = (message: Message): string => signatureOf(message.abiName, message.inputs);
export const repliesOf = (message: Message): string => signatureOf("", message.outputs);
