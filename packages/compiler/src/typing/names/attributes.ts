/** Which attributes exist, where each may stand, and what it takes. */
import type * as ast from "../../syntax/ast.ts";
import type { Documented } from "../../tree/declarations.ts";
import { report, type Reporter } from "../checker.ts";
import { isLibraryPath } from "../../library-path.ts";
import { suggest } from "./suggestions.ts";

export type Site =
  | "an actor"
  | "a handler"
  | "a message"
  | "`init`"
  | "a `fn`"
  | "a loop"
  | "a type"
  | "a state variable"
  | "a constant"
  | "an event"
  | "an error"
  | "a parameter"
  | "an event's parameter"
  | "this";

type Arguments = ast.Attribute["args"];
interface Rule {
  readonly sites?: readonly Site[];
  readonly form: string;
  readonly accepts: (args: Arguments) => boolean;
  readonly repeats?: boolean;
}

export function isWord(expr: ast.Expr | undefined, word: string): boolean {
  return expr?.kind === "path" && expr.segments.length === 1 && expr.segments[0].name.text === word;
}

const flag = (...sites: Site[]): Rule => ({ sites, form: "", accepts: (args) => args.length === 0 });
const isText = (args: Arguments): boolean => args.length === 1 && args[0].value.kind === "string";
const unlabelled = (args: Arguments, most: number): boolean =>
  args.length >= 1 && args.length <= most && args.every((arg) => arg.label === undefined);
const claim = (...sites: Site[]): Rule => ({
  sites,
  form: "(condition)` or `#[…(condition, runtime)",
  accepts: (args) => unlabelled(args, 2) && (args.length === 1 || isWord(args[1].value, "runtime")),
  repeats: true,
});

const RULES = new Map<string, Rule>(
  Object.entries({
    contract: {
      sites: ["an actor"],
      form: "(evm)",
      accepts: (args) => unlabelled(args, 1) && isWord(args[0].value, "evm"),
    },
    intent: { form: '("text")', accepts: (args) => unlabelled(args, 1) && isText(args), repeats: true },
    abi: {
      sites: [
        "a handler",
        "a message",
        "a state variable",
        "a constant",
        "an event",
        "an error",
        "a parameter",
        "an event's parameter",
      ],
      form: '(name = "anIdentifier")',
      accepts: (args) => isText(args) && args[0].label?.text === "name" && /^[A-Za-z_$][\w$]*$/.test(textOf(args)),
    },
    payable: flag("a handler", "a message", "`init`"),
    view: flag("a handler", "a message", "a `fn`"),
    receive: flag("a handler"),
    fallback: flag("a handler"),
    override: flag("a handler"),
    keeps_state: flag("a handler"),
    reentrant: flag("a handler"),
    indexed: flag("an event's parameter"),
    no_store: flag("a type"),
    test: flag("a `fn`"),
    intrinsic: { sites: ["a `fn`", "a type"], form: '("name")', accepts: isText },
    pre: {
      ...claim("a handler", "`init`", "a `fn`"),
      form: "(condition)` or `#[pre(condition, AnError())",
      accepts: (args) => unlabelled(args, 2),
    },
    post: claim("a handler", "`init`", "a `fn`"),
    invariant: claim("an actor", "a handler", "a `fn`", "a loop"),
    succeeds_if: { ...claim("a handler", "a `fn`"), form: "(condition)", accepts: (args) => unlabelled(args, 1) },
  } satisfies Record<string, Rule>),
);

const CONFLICTS = [
  ["keeps_state", "reentrant", "each waives one of the two guards against re-entry, and one must stay"],
  ["view", "payable", "taking ether is a change"],
  ["view", "receive", "taking ether is a change"],
  ["receive", "fallback", "write a handler for each"],
  ["receive", "abi", "it is not called by name"],
  ["fallback", "abi", "it is not called by name"],
] as const;

function textOf(args: Arguments): string {
  return args[0].value.kind === "string" ? args[0].value.value : "";
}

export interface Attributes extends Documented {
  /** The well-formed ones, in source order. */
  readonly all: readonly ast.Attribute[];
  find(name: string): ast.Attribute | undefined;
  text(name: "abi" | "intrinsic"): string | undefined;
}

function isValid(reporter: Reporter, attribute: ast.Attribute, site: Site, earlier: readonly ast.Attribute[]): boolean {
  const { name, span } = attribute;
  const rule = name.text === "intrinsic" && !isLibraryPath(span.file.path) ? undefined : RULES.get(name.text);
  const twin = earlier.find((other) => other.name.text === name.text);
  if (rule === undefined) {
    report(
      reporter,
      "unknown-name",
      name.span,
      `there is no attribute \`${name.text}\``,
      /^(only|when)[_A-Z]/.test(name.text)
        ? { help: "C! has no modifiers: call a `fn` on the first line, such as `ownable.only_owner();`" }
        : suggest(name.text, RULES.keys()),
    );
  } else if (rule.sites && !rule.sites.includes(site)) {
    report(reporter, "syntax", span, `\`#[${name.text}]\` has no meaning on ${site}`, {
      help: `it belongs on ${rule.sites.join(", or ")}`,
    });
  } else if (!rule.accepts(attribute.args)) {
    report(reporter, "syntax", span, `\`#[${name.text}]\` is malformed`, {
      help: `write \`#[${name.text}${rule.form.replace("…", name.text)}]\``,
    });
  } else if (twin && !rule.repeats) {
    report(reporter, "attribute-conflict", span, `\`#[${name.text}]\` is written twice`, { help: "remove one" });
  } else {
    return true;
  }
  return false;
}

export function readAttributes(
  reporter: Reporter,
  owner: Pick<ast.Annotated, "attributes" | "doc">,
  site: Site,
): Attributes {
  const all: ast.Attribute[] = [];
  for (const attribute of owner.attributes) if (isValid(reporter, attribute, site, all)) all.push(attribute);
  const find = (name: string): ast.Attribute | undefined => all.find((attribute) => attribute.name.text === name);
  for (const [first, second, why] of all.length > 1 ? CONFLICTS : []) {
    const [one, other] = [find(first), find(second)];
    if (!one || !other) continue;
    report(reporter, "attribute-conflict", other.span, `\`#[${first}]\` and \`#[${second}]\` can't stand together`, {
      causes: [{ span: one.span, message: "the other is here" }],
      help: `remove one: ${why}`,
    });
  }
  const intents = all.filter((attribute) => attribute.name.text === "intent").map(({ args }) => textOf(args));
  return {
    all,
    find,
    text: (name) => {
      const attribute = find(name);
      return attribute && textOf(attribute.args);
    },
    doc: owner.doc,
    intent: intents.length > 0 ? intents.join("\n") : undefined,
  };
}

export function documentationOf({ doc, intent }: Documented): Documented {
  return { doc, intent };
}
