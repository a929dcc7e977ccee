/** The open documents as the compiler sees them. An open file is read from the editor, saved or not. */
import { unescape } from "node:querystring";
import type { TextDocument } from "vscode-languageserver-textdocument";
import type { CompileInput, ProofCache, SourceContent } from "../api.ts";
import { analyze } from "../compile.ts";
import type { Problem } from "../diagnostics/problem.ts";
import type { SourceFile } from "../diagnostics/span.ts";
import type { Program } from "../tree/declarations.ts";

/** The files around a document. Whoever starts the server supplies this, so the server itself touches none. */
export interface Surroundings {
  /** What the compiler calls the document. */
  readonly path: string;
  uriOf(path: string): string | undefined;
  read(path: string): SourceContent | undefined;
  /** The project's files that the document may import. */
  paths(): string[];
  proofCache(): (ProofCache & { save(): void }) | undefined;
}

export interface Analysis {
  readonly surroundings: Surroundings;
  readonly file: SourceFile;
  readonly files: readonly SourceFile[];
  readonly problems: readonly Problem[];
  readonly program?: Program;
}

/** Editors differ in what they escape, and in the case of a drive letter. */
function canonical(uri: string): string {
  return unescape(uri).replace(/^file:\/\/\/[A-Z]:/, (drive) => drive.toLowerCase());
}

export class Workspace {
  readonly #openDocuments: () => readonly TextDocument[];
  readonly #surroundingsOf: (uri: string) => Surroundings;
  readonly #analyses = new Map<string, Analysis>();

  constructor(openDocuments: () => readonly TextDocument[], surroundingsOf: (uri: string) => Surroundings) {
    this.#openDocuments = openDocuments;
    this.#surroundingsOf = surroundingsOf;
  }

  inputFor(surroundings: Surroundings, text: string): CompileInput {
    const open = new Map(this.#openDocuments().map((document) => [canonical(document.uri), document]));
    const readImport = (path: string): SourceContent | undefined =>
      open.get(canonical(surroundings.uriOf(path) ?? ""))?.getText() ?? surroundings.read(path);
    return { sources: { [surroundings.path]: text }, readImport };
  }

  analyzeText(uri: string, text: string): Analysis {
    const surroundings = this.#surroundingsOf(uri);
    const { program, problems, files } = analyze(this.inputFor(surroundings, text));
    const file = files.find(({ path }) => path === surroundings.path) ?? { path: surroundings.path, text };
    return { surroundings, file, files, problems, program };
  }

  /** The same object until `forget` is told of a change that concerns it. */
  analysisOf(document: TextDocument): Analysis {
    const analysis = this.#analyses.get(document.uri) ?? this.analyzeText(document.uri, document.getText());
    this.#analyses.set(document.uri, analysis);
    return analysis;
  }

  isCurrent(uri: string, analysis: Analysis): boolean {
    return this.#analyses.get(uri) === analysis;
  }

  /** Drops what was worked out from the file at `changed`, and gives the documents that this concerns. */
  forget(changed: string): string[] {
    const dependsOnIt = ({ files, problems, surroundings }: Analysis): boolean =>
      // The file may be one that was looked for and not found.
      problems.some(({ code }) => code === "unknown-name") ||
      files.some(({ path }) => canonical(surroundings.uriOf(path) ?? "") === canonical(changed));
    const others = [...this.#analyses].filter(([uri, analysis]) => uri !== changed && dependsOnIt(analysis));
    const concerned = [changed, ...others.map(([uri]) => uri)];
    for (const uri of concerned) this.#analyses.delete(uri);
    return concerned;
  }
}
