/**
 * The language server. Each change is checked at once, without proofs; opening or saving a file also runs the whole
 * build, whose findings are shown until the next change. Nothing is incremental: checking a file is fast enough.
 */
import * as lsp from "vscode-languageserver";
import { TextDocument } from "vscode-languageserver-textdocument";
import type { CompileResult } from "../api.ts";
import { compile } from "../compile.ts";
import { isError } from "../diagnostics/problem.ts";
import { toDiagnostic } from "../diagnostics/render.ts";
import { formatSource } from "../format/format.ts";
import { decodeSource, denormalizeLike } from "../syntax/decode.ts";
import { completionsAt } from "./completion.ts";
import { diagnosticsFor } from "./diagnostics.ts";
import { definitionAt, hoverAt } from "./navigation.ts";
import { documentSymbols, outlineOf } from "./outline.ts";
import { offsetAt } from "./positions.ts";
import { type Analysis, type Surroundings, Workspace } from "./workspace.ts";

const CAPABILITIES: lsp.ServerCapabilities = {
  textDocumentSync: { openClose: true, change: lsp.TextDocumentSyncKind.Incremental, save: true },
  hoverProvider: true,
  definitionProvider: true,
  completionProvider: { triggerCharacters: [".", ":"] },
  documentSymbolProvider: true,
  documentFormattingProvider: true,
};

/** Changes that arrive together, as when checking has fallen behind the typing, are checked once. */
const SETTLE_MS = 5;

export type Host = (uri: string, client: lsp.InitializeParams | undefined) => Surroundings;

export function serve(connection: lsp.Connection, host: Host): void {
  const documents = new lsp.TextDocuments(TextDocument);
  let client: lsp.InitializeParams | undefined;
  const workspace = new Workspace(
    () => documents.all(),
    (uri) => host(uri, client),
  );
  connection.onInitialize((parameters) => {
    client = parameters;
    return { capabilities: CAPABILITIES, serverInfo: { name: "cbang" } };
  });
  publishDiagnostics(connection, documents, workspace);
  answerRequests(connection, documents, workspace);
  documents.listen(connection);
  connection.listen();
}

function publishDiagnostics(
  connection: lsp.Connection,
  documents: lsp.TextDocuments<TextDocument>,
  workspace: Workspace,
): void {
  const stale = new Set<string>();
  const unproved = new Set<string>();
  let timer: NodeJS.Timeout | undefined;
  let builds = Promise.resolve();
  const logFault = (error: unknown): void =>
    connection.console.error(error instanceof Error ? `${error.stack}` : String(error));

  const publish = (
    { uri, version }: TextDocument,
    { surroundings }: Analysis,
    found: { diagnostics: CompileResult["diagnostics"]; files: Analysis["files"] },
  ): Promise<void> =>
    connection.sendDiagnostics({
      uri,
      version,
      diagnostics: diagnosticsFor(surroundings, found.diagnostics, found.files),
    });

  const build = async (document: TextDocument, analysis: Analysis): Promise<void> => {
    if (!workspace.isCurrent(document.uri, analysis)) return;
    const proofCache = analysis.surroundings.proofCache();
    const result = await compile({ ...workspace.inputFor(analysis.surroundings, document.getText()), proofCache });
    if (workspace.isCurrent(document.uri, analysis)) await publish(document, analysis, result);
    proofCache?.save();
  };

  const check = async (uri: string): Promise<void> => {
    const document = documents.get(uri);
    const wantsProofs = unproved.delete(uri);
    if (document === undefined) return;
    const analysis = workspace.analysisOf(document);
    await publish(document, analysis, { diagnostics: analysis.problems.map(toDiagnostic), files: analysis.files });
    if (wantsProofs && !analysis.problems.some(isError))
      builds = builds.then(() => build(document, analysis)).catch(logFault);
  };

  const changed = (uri: string, wantsProofs: boolean): void => {
    for (const concerned of workspace.forget(uri)) {
      stale.add(concerned);
      if (wantsProofs) unproved.add(concerned);
    }
    clearTimeout(timer);
    timer = setTimeout(() => {
      for (const next of stale) check(next).catch(logFault);
      stale.clear();
    }, SETTLE_MS);
  };

  documents.onDidOpen(({ document }) => changed(document.uri, true));
  documents.onDidChangeContent(({ document }) => changed(document.uri, false));
  documents.onDidSave(({ document }) => changed(document.uri, true));
  documents.onDidClose(({ document: { uri } }) => {
    changed(uri, true);
    connection.sendDiagnostics({ uri, diagnostics: [] }).catch(logFault);
  });
  connection.onDidChangeWatchedFiles(({ changes }) => {
    for (const { uri } of changes) if (documents.get(uri) === undefined) changed(uri, true);
  });
}

function answerRequests(
  connection: lsp.Connection,
  documents: lsp.TextDocuments<TextDocument>,
  workspace: Workspace,
): void {
  const atCursor =
    <T>(answer: (analysis: Analysis, offset: number, uri: string) => T | undefined) =>
    ({ textDocument: { uri }, position }: lsp.TextDocumentPositionParams): T | null => {
      const document = documents.get(uri);
      const analysis = document && workspace.analysisOf(document);
      return (analysis && answer(analysis, offsetAt(analysis.file, position), uri)) ?? null;
    };
  connection.onHover(atCursor(hoverAt));
  connection.onDefinition(atCursor(definitionAt));
  connection.onCompletion(
    atCursor(({ file }, offset, uri) => completionsAt(file, offset, (text) => workspace.analyzeText(uri, text))),
  );
  connection.onDocumentSymbol(({ textDocument: { uri } }) => {
    const document = documents.get(uri);
    return document ? documentSymbols(outlineOf(workspace.analysisOf(document).file)) : null;
  });
  connection.onDocumentFormatting(({ textDocument: { uri } }) => {
    const document = documents.get(uri);
    return document ? formattingEdits(document) : null;
  });
}

function formattingEdits(document: TextDocument): lsp.TextEdit[] {
  const before = document.getText();
  const { file, problems } = decodeSource(document.uri, before);
  const text = problems.length === 0 ? formatSource(file).text : undefined;
  if (text === undefined || text === file.text) return [];
  const whole = lsp.Range.create(document.positionAt(0), document.positionAt(before.length));
  return [lsp.TextEdit.replace(whole, denormalizeLike(before, text))];
}
