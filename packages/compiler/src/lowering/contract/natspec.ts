/** NatSpec, in solc's format, from `///` comments and `#[intent]`. Text before any tag is the notice, as in Solidity. */
import type { Contract } from "../../api.ts";
import { abiName, signatureOf } from "../../tree/abi.ts";
import type { Actor, Documented, ErrorDecl, EventDecl, NamedType } from "../../tree/declarations.ts";

type Entry = Record<string, string | Record<string, string>>;
type Audience = "user" | "dev";

const TAG = /^\s*@(notice|dev|title|author|param|return|custom:[a-z][a-z-]*)(?=\s|$)/m;

function tagsOf({ doc = "", intent = "" }: Documented): [tag: string, text: string][] {
  const pieces = ["notice", ...doc.split(TAG), "notice", intent];
  const tags = pieces.flatMap((tag, i): [string, string][] => (i % 2 === 0 ? [[tag, pieces[i + 1]]] : []));
  return tags.flatMap(([tag, text]) => (text.trim() ? [[tag, text.trim().replace(/\s*\n\s*/g, " ")]] : []));
}

function entriesOf(subject: Documented, outputs: readonly NamedType[] = []): Record<Audience, Entry> {
  const texts = new Map<string, string>();
  const named = { params: new Map<string, string>(), returns: new Map<string, string>() };
  for (const [tag, text] of tagsOf(subject)) {
    const [first, ...rest] = text.split(" ");
    const position = named.returns.size;
    if (tag === "param") named.params.set(abiName(first), rest.join(" "));
    else if (tag === "return") named.returns.set(outputs.at(position)?.name || `_${position}`, text);
    else {
      const key = tag === "dev" ? "details" : tag;
      texts.set(key, texts.has(key) ? `${texts.get(key)} ${text}` : text);
    }
  }
  const { notice, ...dev }: Entry = Object.fromEntries(texts);
  for (const [key, entries] of Object.entries(named)) if (entries.size > 0) dev[key] = Object.fromEntries(entries);
  return { user: notice ? { notice } : {}, dev };
}

export function natspecOf(
  actor: Actor,
  errors: readonly ErrorDecl[],
  events: readonly EventDecl[],
): Pick<Contract, "userdoc" | "devdoc"> {
  type Section = [key: string, entries: Record<Audience, Entry>][];
  const declared = (declarations: readonly ErrorDecl[]): Section =>
    declarations.map((it) => [signatureOf(it.name, it.fields), entriesOf(it)]);
  const methods: Section = [["constructor", entriesOf(actor.init)]];
  for (const { role, message } of actor.entryPoints) {
    if (role !== "selector") continue;
    methods.push([signatureOf(message.abiName, message.inputs), entriesOf(message, message.outputs)]);
  }
  const [errorSection, eventSection, own] = [declared(errors), declared(events), entriesOf(actor)];
  const document = (kind: Audience): Record<string, unknown> => {
    const select = (section: Section): [string, Entry][] =>
      section.flatMap(([key, entries]) => (Object.keys(entries[kind]).length > 0 ? [[key, entries[kind]]] : []));
    const [ofErrors, ofEvents] = [
      select(errorSection).map(([key, entry]) => [key, [entry]] as const),
      select(eventSection),
    ];
    return {
      ...own[kind],
      ...(ofErrors.length > 0 && { errors: Object.fromEntries(ofErrors) }),
      ...(ofEvents.length > 0 && { events: Object.fromEntries(ofEvents) }),
      kind,
      methods: Object.fromEntries(select(methods)),
      version: 1,
    };
  };
  return { userdoc: document("user"), devdoc: document("dev") };
}
