/** Copies into a generated module those declarations of `runtime/` that it uses, so that it has no unused ones. */
import { readFileSync } from "node:fs";
import type * as codecs from "./runtime/codecs.ts";

type Helper =
  keyof typeof codecs | "$Hex" | "$Brand" | "$Named" | "$Repeated" | "$Shape" | "$Codec" | "$Decoder" | "$crypto";

/** The same folder from `src` and from `dist`. */
const SOURCES = new URL("../../src/bindings/runtime/", import.meta.url);
const DECLARED_NAME = /^(?:import \* as|(?:declare )?(?:type|interface|const|function)) (\$\w+)/m;

export class Runtime {
  readonly #declarations = new Map<string, string>();
  readonly #used = new Set<string>();
  /** Every word of the helpers. The globals among them must not be hidden. */
  readonly words: ReadonlySet<string>;

  constructor() {
    const text = ["machine.ts", "codecs.ts"].map((name) => readFileSync(new URL(name, SOURCES), "utf8")).join("\n");
    const source = text.replaceAll("\r\n", "\n").replace(/^export /gm, "");
    for (const paragraph of source.split(/\n\n(?=\S)/)) {
      const name = DECLARED_NAME.exec(paragraph)?.[1];
      if (name !== undefined) this.#declarations.set(name, paragraph.trimEnd());
    }
    this.words = new Set(source.replace(/\/\/.*|\/\*.*?\*\/|"[^"\n]*"/g, "").match(/(?<![$.\w])[A-Za-z]\w*/g));
  }

  use(name: Helper): string {
    this.#used.add(name);
    return name;
  }

  /** In their own order, which has each constant before its first use. */
  declarations(): string[] {
    for (const name of this.#used) {
      for (const other of this.#declarations.get(name)?.match(/\$\w+/g) ?? []) this.#used.add(other);
    }
    return [...this.#declarations].flatMap(([name, text]) => (this.#used.has(name) ? [text] : []));
  }
}
