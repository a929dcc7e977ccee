/** Finds, decodes and parses files: the user's, those that the host supplies, and the library's. */
import { readdirSync, readFileSync } from "node:fs";
import type { CompileInput, LoadedFile, SourceContent } from "../../api.ts";
import type { Problem } from "../../diagnostics/problem.ts";
import type * as ast from "../../syntax/ast.ts";
import { decodeSource } from "../../syntax/decode.ts";
import { parse } from "../../syntax/parser.ts";
import type { Module } from "../items.ts";
import { isLibraryPath } from "../../library-path.ts";

export interface ParsedSource {
  readonly syntax: ast.Module;
  readonly problems: readonly Problem[];
  readonly origin: Module["origin"];
}

const LIBRARY_ROOT = new URL("../../../", import.meta.url);
const parsedLibrary = new Map<string, ParsedSource>();

function parseSource(path: string, content: SourceContent, origin: Module["origin"]): ParsedSource {
  const decoded = decodeSource(path, content);
  const parsed = parse(decoded.file);
  return { syntax: parsed.module, problems: [...decoded.problems, ...parsed.problems], origin };
}

function readLibrary(path: string): ParsedSource | undefined {
  if (!parsedLibrary.has(path) && /^[a-z0-9_/]+\.cb$/.test(path)) {
    try {
      parsedLibrary.set(path, parseSource(path, readFileSync(new URL(path, LIBRARY_ROOT)), "library"));
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "ENOENT") throw error;
    }
  }
  return parsedLibrary.get(path);
}

/** The library's top-level modules. */
export function libraryFiles(): { name: string; syntax: ast.Module }[] {
  return readdirSync(new URL("std", LIBRARY_ROOT)).flatMap((file) => {
    const source = readLibrary(`std/${file}`);
    return source ? [{ name: file.slice(0, -".cb".length), syntax: source.syntax }] : [];
  });
}

export class SourceLoader {
  readonly #input: Pick<CompileInput, "sources" | "readImport">;
  readonly #parsed = new Map<string, ParsedSource | undefined>();
  readonly #imports = new Map<string, Set<string>>();

  constructor(input: Pick<CompileInput, "sources" | "readImport">) {
    this.#input = input;
  }

  /** Sorted, so that nothing depends on the order in which they were given. */
  get rootPaths(): string[] {
    return Object.keys(this.#input.sources).sort();
  }

  get sources(): ParsedSource[] {
    return [...this.#parsed.values()].filter((source) => source !== undefined);
  }

  get files(): LoadedFile[] {
    return this.sources.map(({ syntax: { file } }) => ({
      ...file,
      imports: [...(this.#imports.get(file.path) ?? [])],
    }));
  }

  load(path: string, importer?: string): ParsedSource | undefined {
    if (importer !== undefined && importer !== path) {
      this.#imports.set(importer, (this.#imports.get(importer) ?? new Set<string>()).add(path));
    }
    if (!this.#parsed.has(path)) this.#parsed.set(path, this.#read(path));
    return this.#parsed.get(path);
  }

  #read(path: string): ParsedSource | undefined {
    if (Object.hasOwn(this.#input.sources, path)) return parseSource(path, this.#input.sources[path], "source");
    if (isLibraryPath(path)) return readLibrary(path);
    const content = this.#input.readImport?.(path);
    return content === undefined ? undefined : parseSource(path, content, "import");
  }
}
