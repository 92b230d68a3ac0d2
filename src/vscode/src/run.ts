import { basename, dirname } from "node:path";
import * as vscode from "vscode";
import { findTool, isBatchFile } from "./tool";

/** Saves a model and runs one of the tool's commands on it in a terminal. */
export async function runModel(command: "run" | "r0", uri?: vscode.Uri): Promise<void> {
  if (!vscode.workspace.isTrusted) {
    void vscode.window.showWarningMessage("Trust this workspace to run its models.");
    return;
  }

  const document = uri ? await vscode.workspace.openTextDocument(uri) : vscode.window.activeTextEditor?.document;
  if (document?.languageId !== "modellang" || document.uri.scheme !== "file") {
    void vscode.window.showWarningMessage("Open a model and save it as a .model file first.");
    return;
  }

  const tool = findTool();
  if (tool === undefined) {
    return;
  }

  // A task puts values in the place of ${...}, some by running commands, and cmd.exe acts on signs of its own.
  const path = document.uri.fsPath;
  const sign = (isBatchFile(tool) ? /\$\{|[&%^!]/ : /\$\{/).exec(path)?.[0];
  if (sign !== undefined) {
    void vscode.window.showWarningMessage(`A model with '${sign}' in its path cannot be run from here. Rename it.`);
    return;
  }

  if (!(await saveModels())) {
    return;
  }

  const task = new vscode.Task(
    { type: "process" },
    vscode.workspace.getWorkspaceFolder(document.uri) ?? vscode.TaskScope.Workspace,
    `${command} ${basename(path)}`,
    "modellang",
    new vscode.ProcessExecution(tool, [command, path], { cwd: dirname(path) }),
    [],
  );
  task.presentationOptions = { clear: true };
  await vscode.tasks.executeTask(task);
}

// The tool reads from the disk, and the model may import any of the others.
async function saveModels(): Promise<boolean> {
  const unsaved = vscode.workspace.textDocuments.filter(
    (document) => document.languageId === "modellang" && document.isDirty && !document.isUntitled,
  );
  return (await Promise.all(unsaved.map((document) => document.save()))).every(Boolean);
}
