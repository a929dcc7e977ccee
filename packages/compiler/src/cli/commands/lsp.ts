/** Connects the language server to standard input and output, and to the files around each document. */
import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { createConnection, type InitializeParams } from "vscode-languageserver/node";
import { serve } from "../../editor/server.ts";
import type { Surroundings } from "../../editor/workspace.ts";
import { isInside, SourceRoot } from "../source-root.ts";

export function lsp(): void {
  serve(createConnection(process.stdin, process.stdout), surroundingsOf);
}

function fileAt(uri: string | null | undefined): string | undefined {
  return uri?.startsWith("file:") ? fileURLToPath(uri) : undefined;
}

function surroundingsOf(uri: string, client: InitializeParams | undefined): Surroundings {
  const folders = [...(client?.workspaceFolders ?? []).map((folder) => folder.uri), client?.rootUri].flatMap(
    (folder) => fileAt(folder) ?? [],
  );
  // A document that has never been saved counts as lying in the first folder.
  const file = fileAt(uri) ?? path.join(folders[0] ?? process.cwd(), "untitled.cb");
  const folder = folders.find((candidate) => isInside(candidate, file)) ?? path.dirname(file);
  const chosen = (client?.initializationOptions as { sourceRoot?: unknown } | null | undefined)?.sourceRoot;
  const sources =
    typeof chosen === "string" && chosen !== ""
      ? new SourceRoot(path.resolve(folder, chosen))
      : SourceRoot.around(path.dirname(file), folder);
  const root = sources.seenFrom([file]);
  const ownPath = root.pathOf(file);
  return {
    path: ownPath,
    uriOf(sourcePath) {
      if (sourcePath === ownPath) return uri;
      return sourcePath === ""
        ? undefined
        : pathToFileURL(root.fileOf(sourcePath) ?? path.join(root.folder, sourcePath)).href;
    },
    read: (sourcePath) => root.read(sourcePath),
    paths: () => root.paths(),
    proofCache: () => root.proofCache(),
  };
}
