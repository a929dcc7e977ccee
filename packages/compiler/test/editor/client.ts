/** An editor, as far as the server can tell: the protocol's own client library, talking to `cbang lsp` over stdio. */
import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { once } from "node:events";
import { pathToFileURL } from "node:url";
import * as lsp from "vscode-languageserver-protocol/node";
import { CBANG, CBANG_ENV, type Scratch } from "../support/scratch.ts";

export class Editor {
  readonly connection: lsp.ProtocolConnection;
  /** What the server has logged, which it does only after a fault. */
  readonly log: string[] = [];
  readonly #folder: Scratch;
  readonly #server: ChildProcessWithoutNullStreams;
  readonly #versions = new Map<string, number>();
  readonly #published = new Map<string, lsp.PublishDiagnosticsParams>();
  #onPublished = (): void => {};

  constructor(folder: Scratch) {
    this.#folder = folder;
    this.#server = spawn(process.execPath, [CBANG, "lsp", "--stdio"], { env: CBANG_ENV });
    this.#server.stderr.pipe(process.stderr);
    this.connection = lsp.createProtocolConnection(this.#server.stdout, this.#server.stdin);
    this.connection.onNotification(lsp.LogMessageNotification.type, ({ message }) => void this.log.push(message));
    this.connection.onNotification(lsp.PublishDiagnosticsNotification.type, (published) => {
      this.#published.set(published.uri, published);
      this.#onPublished();
    });
    this.connection.listen();
  }

  async start(): Promise<lsp.InitializeResult> {
    const parameters = { processId: process.pid, rootUri: this.uriOf(""), capabilities: {} };
    const result = await this.connection.sendRequest(lsp.InitializeRequest.type, parameters);
    await this.connection.sendNotification(lsp.InitializedNotification.type, {});
    return result;
  }

  /** Gives the server's exit code. */
  async stop(): Promise<number> {
    await this.connection.sendRequest(lsp.ShutdownRequest.type);
    const [[code]] = await Promise.all([
      once(this.#server, "exit"),
      this.connection.sendNotification(lsp.ExitNotification.type),
    ]);
    this.connection.dispose();
    return code as number;
  }

  uriOf(name: string): string {
    return pathToFileURL(this.#folder.path(name)).href;
  }

  /** Opens a document, or replaces its text or a range of it. Gives the first diagnostics of the new version. */
  async type(name: string, text: string, range?: lsp.Range): Promise<lsp.Diagnostic[]> {
    const uri = this.uriOf(name);
    const version = (this.#versions.get(uri) ?? 0) + 1;
    this.#versions.set(uri, version);
    await (version === 1
      ? this.connection.sendNotification(lsp.DidOpenTextDocumentNotification.type, {
          textDocument: { uri, version, languageId: "cbang", text },
        })
      : this.connection.sendNotification(lsp.DidChangeTextDocumentNotification.type, {
          textDocument: { uri, version },
          contentChanges: [{ text, range }],
        }));
    return this.diagnostics(name);
  }

  /** Waits until those of the document's current version are as `wanted`. */
  diagnostics(name: string, wanted: (found: lsp.Diagnostic[]) => boolean = () => true): Promise<lsp.Diagnostic[]> {
    const uri = this.uriOf(name);
    return new Promise((resolve) => {
      this.#onPublished = () => {
        const latest = this.#published.get(uri);
        if (latest && latest.version === this.#versions.get(uri) && wanted(latest.diagnostics))
          resolve(latest.diagnostics);
      };
      this.#onPublished();
    });
  }

  save(name: string): Promise<void> {
    return this.connection.sendNotification(lsp.DidSaveTextDocumentNotification.type, {
      textDocument: { uri: this.uriOf(name) },
    });
  }

  close(name: string): Promise<void> {
    this.#versions.delete(this.uriOf(name));
    return this.connection.sendNotification(lsp.DidCloseTextDocumentNotification.type, {
      textDocument: { uri: this.uriOf(name) },
    });
  }

  request<T>(method: string, name: string, parameters: object = {}): Promise<T> {
    return this.connection.sendRequest(`textDocument/${method}`, {
      textDocument: { uri: this.uriOf(name) },
      ...parameters,
    });
  }
}
