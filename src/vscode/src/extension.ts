import * as vscode from "vscode";
import { Client } from "./client";
import { runModel } from "./run";

const client = new Client();

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  context.subscriptions.push(
    vscode.commands.registerCommand("modellang.run", (uri?: vscode.Uri) => runModel("run", uri)),
    vscode.commands.registerCommand("modellang.r0", (uri?: vscode.Uri) => runModel("r0", uri)),
    vscode.commands.registerCommand("modellang.restart", () => client.restart()),
    vscode.workspace.onDidGrantWorkspaceTrust(() => client.restart()),
    vscode.workspace.onDidChangeConfiguration(async (change) => {
      if (change.affectsConfiguration("modellang.path")) {
        await client.restart();
      }
    }),
  );
  await client.restart();
}

export function deactivate(): Promise<void> {
  return client.stop();
}
