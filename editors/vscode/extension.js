// Starts `trussdsl lsp`, which does all the work.
const path = require("node:path");
const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;
let turn = Promise.resolve(); // restarts wait for each other

function command() {
  const given = vscode.workspace.getConfiguration("trussdsl").get("command") || "trussdsl";
  const folder = vscode.workspace.workspaceFolders?.[0];
  return folder && /[\\/]/.test(given) ? path.resolve(folder.uri.fsPath, given) : given;
}

async function start() {
  // A folder could bring its own program, or a setting that names one.
  if (!vscode.workspace.isTrusted) return;
  const program = command();
  const documentSelector = ["file", "untitled"].map((scheme) => ({ scheme, language: "truss" }));
  client = new LanguageClient(
    "trussdsl",
    "trussdsl",
    { command: program, args: ["lsp", "--stdio"] },
    { documentSelector },
  );
  try {
    await client.start();
  } catch {
    explain(program);
  }
}

async function explain(program) {
  const message = `Cannot start "${program} lsp". Install trussdsl with its lsp extra, or say where it is.`;
  if (await vscode.window.showErrorMessage(message, "Open the Setting")) {
    vscode.commands.executeCommand("workbench.action.openSettings", "trussdsl.command");
  }
}

async function stop() {
  const last = client;
  client = undefined;
  await last?.dispose().catch(() => {}); // one that never started refuses
}

function restart() {
  turn = turn.then(stop).then(start);
  return turn;
}

exports.activate = (context) => {
  context.subscriptions.push(
    vscode.commands.registerCommand("trussdsl.restart", restart),
    vscode.workspace.onDidGrantWorkspaceTrust(restart),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("trussdsl.command")) restart();
    }),
  );
  return restart();
};

exports.deactivate = () => turn.then(stop);
