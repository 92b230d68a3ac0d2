import { homedir } from "node:os";
import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";
import { findTool, isBatchFile } from "./tool";

/** Keeps at most one language server running, however fast restarts are asked for. */
export class Client {
  private running: LanguageClient | undefined;
  private queue = Promise.resolve();

  restart(): Promise<void> {
    return this.enqueue(async () => {
      await this.end();
      await this.begin();
    });
  }

  stop(): Promise<void> {
    return this.enqueue(() => this.end());
  }

  // The library has already shown the user why a server failed, and a failure must not block the next start.
  private enqueue(step: () => Promise<void>): Promise<void> {
    this.queue = this.queue.then(step).catch(console.error);
    return this.queue;
  }

  private async begin(): Promise<void> {
    const tool = findTool();
    if (tool === undefined) {
      return;
    }

    const trusted = vscode.workspace.isTrusted;
    const shell = isBatchFile(tool);
    this.running = new LanguageClient(
      "modellang",
      "ModelLang",
      { command: shell ? `"${tool}"` : tool, args: ["lsp"], options: { cwd: homedir(), shell } },
      {
        documentSelector: ["file", "untitled"].map((scheme) => ({ scheme, language: "modellang" })),
        initializationOptions: { analyses: trusted, networkPaths: trusted },
      },
    );
    await this.running.start();
  }

  private async end(): Promise<void> {
    const client = this.running;
    this.running = undefined;
    if (client?.isRunning()) {
      await client.dispose();
    }
  }
}
