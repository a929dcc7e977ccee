/** The messages for `uninitialized-state`. */
import type { Problem } from "../../diagnostics/problem.ts";
import type { Part, StateVariable } from "../../tree/declarations.ts";
import { labelsOf, pointedAt, type Trail } from "../trails.ts";
import { quoteType, whyStrict } from "./words.ts";

export type Subject = StateVariable | Part;

export function isVariable(subject: Subject): subject is StateVariable {
  return "kind" in subject;
}

/** A part's own includer knows it by the last name of its path. */
const nameOfSubject = (subject: Subject): string => subject.name.slice(subject.name.lastIndexOf(".") + 1);
const initOf = (part: Subject): string => `\`${nameOfSubject(part)}.init(…)\``;

function whyNeeded(subject: Subject): string {
  if (!isVariable(subject)) return "a part's `init` runs exactly once, before any other use of the part";
  if (subject.kind === "immutable") return "an immutable is set exactly once, by its initializer or in `init`";
  return `${quoteType(subject.type)} has no zero value, so empty storage does not hold one`;
}

export function usedBeforeSet(subject: Subject, use: Trail): Problem {
  const name = `\`${nameOfSubject(subject)}\``;
  return {
    code: "uninitialized-state",
    message: `${name} may be used before ${isVariable(subject) ? "it has a value" : "its `init` has run"}`,
    ...pointedAt(labelsOf(use, `uses ${name}`, "used here"), [{ span: subject.span, message: "declared here" }]),
    notes: [whyNeeded(subject)],
    help: isVariable(subject)
      ? `assign the whole of ${name} first, on every path; initializers run in source order, before \`init\``
      : `call ${initOf(subject)} first, on every path; initializers run before \`init\``,
  };
}

/** `somePath` leads to where it is set, if any path does. */
export function neverSet(subject: Subject, somePath: Trail | undefined): Problem {
  const name = `\`${nameOfSubject(subject)}\``;
  const [what, done] = isVariable(subject) ? [name, "given a value"] : [initOf(subject), "called"];
  return {
    code: "uninitialized-state",
    message: somePath ? `${what} is not ${done} on every path through \`init\`` : `${what} is never ${done}`,
    span: subject.span,
    label: "declared here",
    causes: somePath ? labelsOf(somePath, `may set ${name}`, `${done} here, but \`init\` can end without it`) : [],
    notes: [whyNeeded(subject)],
    help: isVariable(subject)
      ? "give it an initializer, or assign to it on every path through `init`"
      : `call ${initOf(subject)} on every path through \`init\``,
  };
}

export function setTwice(subject: Subject, first: Trail, second: Trail): Problem {
  const name = `\`${nameOfSubject(subject)}\``;
  const isLoop = first.span === second.span;
  const places = pointedAt(
    labelsOf(second, `sets ${name}`, isLoop ? "the loop may run this again" : "again here"),
    isLoop ? [] : labelsOf(first, `sets ${name}`, "first here"),
  );
  if (isVariable(subject) && subject.kind !== "immutable") {
    return {
      code: "unused-linear",
      message: `assigning to ${name} loses the ${quoteType(subject.type)} that is there`,
      ...places,
      notes: whyStrict(subject.type, "drop"),
      help: "assign to it once, or use `replace(place, x)`, which gives the old value back",
    };
  }
  return {
    code: "uninitialized-state",
    message: isVariable(subject) ? `${name} may be set twice` : `${initOf(subject)} may be called twice`,
    ...places,
    notes: [whyNeeded(subject)],
    help: isVariable(subject) ? "work the value out in a local, and assign it once" : "keep one call on each path",
  };
}
