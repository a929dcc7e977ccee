/** Gives each declaration of a file or an actor its name. What the name means is worked out when it is first used. */
import type * as ast from "../../syntax/ast.ts";
import type { ErrorDecl, EventDecl } from "../../tree/declarations.ts";
import { abiName } from "../../tree/abi.ts";
import { requireAbiSafe } from "../types/abi-safety.ts";
import { declareActor } from "../actors/actors.ts";
import { type Attributes, documentationOf, readAttributes, type Site } from "./attributes.ts";
import { invalid } from "../build.ts";
import { type Checker, lazy, rejectDuplicates, report, reportDuplicate, sharedBySyntax } from "../checker.ts";
import { complete } from "../functions/completion.ts";
import { constantValue } from "../types/constants.ts";
import { declareFunction, declareImpl } from "../functions/functions.ts";
import { declareInterface } from "../actors/interfaces.ts";
import { type Item, type ItemMeaning, type Names, namespaceOf, type Scope } from "../items.ts";
import { resolveItem } from "./names.ts";
import { resolveType } from "../types/resolve-type.ts";
import { checkSpecAlone } from "../claims/specs.ts";
import { declareTest } from "../functions/tests.ts";
import { declareType } from "../types/type-declarations.ts";

type Chores = (() => void)[];
type Declaration = Exclude<ast.Item, ast.Use>;

const MOST_INDEXED = 3;
const SITES: Partial<Record<Declaration["kind"], Site>> = {
  actor: "an actor",
  fn: "a `fn`",
  type: "a type",
  const: "a constant",
  event: "an event",
  error: "an error",
};

export function addItem(checker: Checker, names: Names, item: Item): void {
  const table = names[namespaceOf(item)];
  const first = table.get(item.name.text);
  if (first) reportDuplicate(checker, item.name, first.name.span);
  else table.set(item.name.text, item);
}

export function declareItem(checker: Checker, scope: Scope, names: Names, syntax: Declaration, chores: Chores): void {
  const attributes = readAttributes(checker, syntax, SITES[syntax.kind] ?? "this");
  if (syntax.kind === "impl") return declareImpl(checker, scope.module, syntax);
  const meaning = meaningOf(checker, scope, syntax, attributes, chores);
  const isPublic = syntax.isPublic || (meaning.kind === "actor" && meaning.definition.isContract);
  addItem(checker, names, { ...meaning, name: syntax.name, isPublic, about: documentationOf(attributes) });
}

function meaningOf(
  checker: Checker,
  scope: Scope,
  syntax: Exclude<Declaration, ast.Impl>,
  attributes: Attributes,
  chores: Chores,
): ItemMeaning {
  const shared = <T>(compute: () => T, ifCircular: () => T): (() => T) => {
    const value = sharedBySyntax(checker, syntax, () => lazy(checker, syntax.name, compute, ifCircular));
    chores.push(value);
    return value;
  };
  const empty = (): EventDecl => ({ name: syntax.name.text, fields: [] });
  switch (syntax.kind) {
    case "type":
      return declareType(checker, scope.module, syntax, attributes);
    case "fn": {
      if (attributes.find("test")) return declareTest(checker, scope, syntax, attributes);
      const callable = declareFunction(checker, scope, syntax, attributes);
      if (callable.intrinsic === undefined) chores.push(() => complete(checker, callable.fn()));
      return { kind: "function", ...callable };
    }
    case "const":
      return {
        kind: "const",
        value: shared(
          () => constantValue(checker, scope, syntax),
          () => invalid(syntax.name.span),
        ),
      };
    case "spec":
      chores.push(() => checkSpecAlone(checker, scope, syntax));
      return { kind: "spec", syntax, scope };
    case "event":
      return { kind: "event", event: shared(() => resolveLogged(checker, scope, syntax, attributes), empty) };
    case "error":
      return {
        kind: "error",
        error: shared<ErrorDecl>(() => resolveLogged(checker, scope, syntax, attributes), empty),
      };
    case "interface":
      return { kind: "interface", protocol: declareInterface(checker, scope.module, syntax) };
    case "actor":
      return declareActor(checker, scope.module, syntax, attributes);
    case "supervisor":
      chores.push(() => checkSupervisor(checker, scope, syntax));
      return { kind: "supervisor" };
  }
}

/** Events and errors are both a name with values that go out through the ABI. */
function resolveLogged(
  checker: Checker,
  scope: Scope,
  syntax: ast.EventDecl | ast.ErrorDecl,
  attributes: Attributes,
): EventDecl {
  rejectDuplicates(
    checker,
    syntax.parameters.map((parameter) => parameter.name),
  );
  const fields = syntax.parameters.map((parameter) => {
    const own = readAttributes(checker, parameter, syntax.kind === "event" ? "an event's parameter" : "a parameter");
    if (parameter.mode || parameter.mutable) {
      report(checker, "syntax", parameter.span, `an ${syntax.kind}'s parameter is a plain name and type`);
    }
    const type = resolveType(checker, scope, parameter.type);
    checker.deferred.push(() => requireAbiSafe(checker, type, "out", parameter.type.span));
    return { name: own.text("abi") ?? abiName(parameter.name.text), type, indexed: own.find("indexed") !== undefined };
  });
  if (fields.filter((field) => field.indexed).length > MOST_INDEXED) {
    report(
      checker,
      "limit-exceeded",
      syntax.name.span,
      `an event can have at most ${MOST_INDEXED} indexed parameters`,
      {
        help: "a log has four topics, and the first is the event's signature",
      },
    );
  }
  const name = attributes.text("abi") ?? syntax.name.text;
  if (syntax.kind === "error" && ["Error", "Panic"].includes(name)) {
    report(checker, "duplicate-name", syntax.name.span, `the ABI keeps the name \`${name}\` for its own error`, {
      help: "choose another name",
    });
  }
  return { name, fields, ...documentationOf(attributes) };
}

function checkSupervisor(checker: Checker, scope: Scope, syntax: ast.Supervisor): void {
  for (const { name, value } of syntax.entries) {
    if (name.text !== "children" || value.kind !== "array") continue;
    for (const child of value.elements) {
      if (child.kind === "path") resolveItem(checker, scope, child, "actor", "actor");
      else report(checker, "type-mismatch", child.span, "expected the name of an actor");
    }
  }
  report(checker, "not-on-target", syntax.name.span, "a supervisor has no meaning on a chain, and leaves no code", {
    help: "a failed message is undone as a whole, so there is nothing to restart",
  });
}
