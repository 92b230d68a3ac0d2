import { accessSync, constants, statSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, isAbsolute, join } from "node:path";
import * as vscode from "vscode";

/**
 * The full path of the tool, or undefined after telling the user how to get it. A bare or relative name is never
 * run: the system could resolve it to a program in the workspace.
 */
export function findTool(): string | undefined {
  const configured = vscode.workspace.getConfiguration("modellang").get("path", "").trim();
  const candidates = configured === "" ? usualPlaces() : [configured.replace(/^~(?=[\\/])/, homedir)];
  const tool = candidates.filter((path) => isAbsolute(path)).find(isProgram);
  if (tool === undefined) {
    void advise(
      configured === ""
        ? "The modellang tool was not found. Install it, or give its full path in the setting modellang.path."
        : "The setting modellang.path must be the full path of the modellang tool.",
    );
  }

  return tool;
}

/** Whether the tool is the launcher that .NET may install on Windows, which only cmd.exe can run. */
export function isBatchFile(tool: string): boolean {
  return /\.(cmd|bat)$/i.test(tool);
}

function usualPlaces(): string[] {
  const names = process.platform === "win32" ? ["modellang.exe", "modellang.cmd"] : ["modellang"];
  const folders = [...(process.env.PATH ?? "").split(delimiter), join(homedir(), ".dotnet", "tools")];
  return folders.flatMap((folder) => names.map((name) => join(folder, name)));
}

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

async function advise(message: string): Promise<void> {
  if (await vscode.window.showErrorMessage(message, "Open Settings")) {
    await vscode.commands.executeCommand("workbench.action.openSettings", "modellang.path");
  }
}
