/** The messages for `borrow-conflict`. */
import type { Problem } from "../../diagnostics/problem.ts";
import type { Span } from "../../diagnostics/span.ts";
import type { FunctionDecl } from "../../tree/declarations.ts";
import type { Hold } from "../flow/builder.ts";
import type { EventOf, Loan, Place } from "../flow/graph.ts";
import { labelsOf, nameOf, pointedAt, type Trail } from "../trails.ts";
import { nameOfSlot, quote } from "./words.ts";

const HOLDS = {
  argument: {
    during: "while it is on loan",
    label: "lent here, until the call returns",
    help: "work out the later argument first, in a `let` of its own; one value can't be both lent and given away",
  },
  loop: {
    during: "while a loop runs over it",
    label: "the loop reads this until it ends",
    help: "loop over the indices or over a copy, or note the changes and make them after the loop",
  },
  guard: {
    during: "in a guard of the `match` on it",
    label: "matched here",
    help: "make the change in the arm, once it has been chosen",
  },
};

export function changedWhileHeld(
  hold: Exclude<Hold, { by: "view" }>,
  place: Place,
  verb: string,
  through?: Trail,
): Problem {
  const { during, label, help } = HOLDS[hold.by];
  const change = labelsOf(through ?? { span: place.span }, "changes it", `${verb} here`);
  return {
    code: "borrow-conflict",
    message: `${quote(hold.place.span)} is ${verb} ${during}`,
    ...pointedAt(change, [{ span: hold.place.span, message: label }]),
    help,
  };
}

const lentAs = (loan: Loan): string => (loan.mutable ? "lent for changing" : "lent for reading");

export function overlappingArguments(first: Loan, second: Loan): Problem {
  const shared = first.place.path.slice(0, second.place.path.length);
  const byElements = shared.includes("element");
  return {
    code: "borrow-conflict",
    message: `${quote(second.place.span)} ${byElements ? "may overlap" : "overlaps"} another argument, and one of them is \`borrow mut\``,
    span: second.place.span,
    label: `${lentAs(second)} here`,
    causes: [{ span: first.place.span, message: `already ${lentAs(first)} here` }],
    notes: byElements ? ["two elements of one collection count as overlapping, since their keys may be equal"] : [],
    help: "copy or take out one of them first, and put it back after the call",
  };
}

export function lentAndNamed(loan: Loan, callee: FunctionDecl, trail: Trail): Problem {
  const { root, span } = loan.place;
  const name = root.kind === "slot" ? nameOfSlot(root) : `\`${root.name}\``;
  const [does, done] = loan.mutable ? ["uses", "used"] : ["writes", "written"];
  return {
    code: "borrow-conflict",
    message: `${name} is lent to ${nameOf(callee)}, which also ${does} it by name`,
    span,
    label: `${lentAs(loan)} here`,
    causes: labelsOf(trail, `${does} ${name}`, `${done} by name here`),
    help: `have ${nameOf(callee)} reach it in one way only: through its parameter, or by name`,
  };
}

export function usedAfterChange(span: Span, { slot, span: change }: EventOf<"spoil">): Problem {
  const name = nameOfSlot(slot);
  return {
    code: "borrow-conflict",
    message: `${name} is used after what it looks into has changed`,
    span,
    label: "used here",
    causes: [
      { span: slot.span, message: `${name} is bound without moving` },
      { span: change, message: "what it looks into is changed or moved here" },
    ],
    help: `read what you need of ${name} before the change`,
  };
}
