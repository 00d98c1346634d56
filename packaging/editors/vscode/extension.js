"use strict";

const os = require("node:os");
const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

/** @type {LanguageClient | undefined} */
let client;

/** @returns {Promise<void>} */
async function activate() {
  // A workspace may be untrusted. So it cannot set `hoarex.path`, and the server starts in the home
  // folder, where no program of the workspace can be mistaken for hoarex.
  const command = vscode.workspace.getConfiguration("hoarex").get("path", "hoarex");
  const server = { command, args: ["lsp"], options: { cwd: os.homedir() } };
  const synchronize = { fileEvents: vscode.workspace.createFileSystemWatcher("**/*.hoare") };
  client = new LanguageClient("hoarex", server, {
    documentSelector: [{ language: "hoarex" }],
    synchronize,
  });
  try {
    await client.start();
  } catch {
    client = undefined;
    vscode.window.showErrorMessage(
      `Could not start "${command} lsp". Install hoarex, or set "hoarex.path".`,
    );
  }
}

/** @returns {Promise<void> | undefined} */
function deactivate() {
  return client?.stop();
}

module.exports = { activate, deactivate };
