/** What the generators of interfaces share: unique names, one declaration for each struct, and honest omissions. */
import { type Member, shown, type TupleType, Unspellable } from "./abi-types.ts";

export interface GeneratedInterface {
  readonly text: string;
  /** One sentence for each entry that the language can't spell. The text has them as comments. */
  readonly omitted: readonly string[];
}

/** Hands out names that are unlike each other and unlike those that are reserved. */
export class Names {
  readonly #isReserved: (name: string) => boolean;
  readonly #taken = new Set<string>();
  readonly #lastNumbers = new Map<string, number>();

  constructor(isReserved: (name: string) => boolean) {
    this.#isReserved = isReserved;
  }

  take(wanted: string): string {
    const base = this.#isReserved(wanted) ? `${wanted}_` : wanted;
    let name = base;
    let number = this.#lastNumbers.get(base) ?? 1;
    while (this.#taken.has(name) || this.#isReserved(name)) name = `${base}${/\d$/.test(base) ? "_" : ""}${++number}`;
    this.#lastNumbers.set(base, number);
    this.#taken.add(name);
    return name;
  }
}

/** Names each tuple. Two get one name only if they had one in the source and have the same fields. */
export class Structs {
  readonly #names: Names;
  readonly #declared = new Map<string, { readonly name: string; readonly fields: readonly string[] }>();

  constructor(names: Names) {
    this.#names = names;
  }

  get declared(): { readonly name: string; readonly fields: readonly string[] }[] {
    return [...this.#declared.values()];
  }

  nameOf(tuple: TupleType, fields: readonly string[]): string {
    if (fields.length === 0) throw new Unspellable("it has a tuple without fields");
    const wanted = pascalCase(tuple.name ?? "") || "Tuple";
    const key = [wanted, ...fields].join(";");
    const struct = this.#declared.get(key) ?? { name: this.#names.take(wanted), fields };
    this.#declared.set(key, struct);
    return struct.name;
  }
}

/** The line for each member, or a comment that says why it has none. */
export function spellAll(
  members: readonly Member[],
  spell: (member: Member) => string[],
): { lines: string[]; omitted: string[] } {
  const omitted: string[] = [];
  const lines = members.flatMap((member) => {
    try {
      return spell(member);
    } catch (error) {
      if (!(error instanceof Unspellable)) throw error;
      const reason = `The ${member.entry.type} ${shown(member.signature)} is left out: ${error.message}.`;
      omitted.push(reason);
      return [`// ${reason}`];
    }
  });
  return { lines, omitted };
}

/** What no language can be asked to declare, though it can be written in an ABI file. */
export function checkSpellable({ entry, name, inputs }: Member): void {
  if (!/^[A-Za-z_$][\w$]*$/.test(name)) throw new Unspellable("its name is not an identifier");
  if (entry.type === "event" && inputs.filter(({ indexed }) => indexed).length > (entry.anonymous ? 4 : 3)) {
    throw new Unspellable("it has more indexed fields than a log has topics");
  }
}

/** Empty if the text has no letter to start with. */
export function pascalCase(text: string): string {
  const words = text.replace(/^[^A-Za-z]+/, "").split(/[^A-Za-z0-9]+/);
  return words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join("");
}

/** `Pool` gives `IPool`, and so does `IPool`. */
export function interfaceNameFor(contractName: string): string {
  const name = pascalCase(contractName) || "Contract";
  return /^I[A-Z]/.test(name) ? name : `I${name}`;
}

export function indent(lines: readonly string[]): string[] {
  return lines.map((line) => line && `    ${line}`);
}
