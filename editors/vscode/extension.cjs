// Starts `cbang lsp`. It prefers the workspace's own compiler, so that the editor and the build agree.
const { existsSync } = require("node:fs");
const path = require("node:path");
const { workspace } = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

const INSTALLED_AT = [
  "node_modules/@cbang/compiler/bin/cbang.js",
  "node_modules/@cbang/hardhat-plugin/packages/compiler/bin/cbang.js",
];
const PROJECT_NODE = `node_modules/node/bin/node${process.platform === "win32" ? ".exe" : ""}`;

/** @type {LanguageClient | undefined} */
let client;

/** @returns {string[]} */
function defaultCommand() {
  for (const { uri } of workspace.workspaceFolders ?? []) {
    const script = INSTALLED_AT.map((name) => path.join(uri.fsPath, name)).find(existsSync);
    const node = path.join(uri.fsPath, PROJECT_NODE);
    if (script !== undefined) return [existsSync(node) ? node : "node", script];
  }
  return ["cbang"];
}

/** @param {import("vscode").FileSystemWatcher} fileEvents */
async function restart(fileEvents) {
  await deactivate();
  if (!workspace.isTrusted) return;
  const settings = workspace.getConfiguration("cbang");
  const chosen = settings.get("command", []);
  const [command, ...args] = chosen.length > 0 ? chosen : defaultCommand();
  const options = {
    documentSelector: ["file", "untitled"].map((scheme) => ({ scheme, language: "cbang" })),
    initializationOptions: { sourceRoot: settings.get("sourceRoot") },
    synchronize: { fileEvents },
  };
  client = new LanguageClient("cbang", "C!", { command, args: [...args, "lsp"] }, options);
  await client.start();
}

/** @param {import("vscode").ExtensionContext} context */
function activate(context) {
  const watcher = workspace.createFileSystemWatcher("**/*.cb");
  context.subscriptions.push(
    watcher,
    workspace.onDidGrantWorkspaceTrust(() => restart(watcher)),
    workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("cbang") && restart(watcher)),
  );
  return restart(watcher);
}

async function deactivate() {
  if (client?.isRunning()) await client.stop();
  client = undefined;
}

module.exports = { activate, deactivate };
