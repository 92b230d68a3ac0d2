// Runs the extension's own code against a stand-in for VS Code that records what it is asked to do.
import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join, relative } from "node:path";
import process from "node:process";
import { after, test } from "node:test";
import { buildSync } from "esbuild";

const { contributes } = JSON.parse(readFileSync("package.json", "utf8"));
const folder = mkdtempSync(join(tmpdir(), "modèle test "));
const tool = join(folder, process.platform === "win32" ? "modellang.exe" : "modellang");
writeFileSync(tool, "", { mode: 0o755 });
after(() => rmSync(folder, { recursive: true }));

const [{ text: code }] = buildSync({
  entryPoints: ["src/extension.ts"],
  platform: "node",
  packages: "external",
  bundle: true,
  write: false,
}).outputFiles;

async function activate({ trusted = true, setting = tool, path = "", file = "a $HOME; b.model" } = {}) {
  process.env.PATH = path;
  const seen = { commands: {}, servers: [], tasks: [], messages: [], saves: 0 };
  const uri = { scheme: "file", fsPath: join(folder, file) };
  const document = { languageId: "modellang", uri, isDirty: true, save: async () => ++seen.saves > 0 };
  const say = async (message) => void seen.messages.push(message);
  const vscode = {
    commands: { registerCommand: (name, action) => (seen.commands[name] = action) },
    window: { activeTextEditor: { document }, showErrorMessage: say, showWarningMessage: say },
    tasks: { executeTask: async (task) => seen.tasks.push(task.parts[4].parts) },
    workspace: {
      isTrusted: trusted,
      textDocuments: [document],
      getConfiguration: () => ({ get: () => setting }),
      getWorkspaceFolder: () => ({}),
      onDidChangeConfiguration: () => {},
      onDidGrantWorkspaceTrust: (action) => (seen.trust = () => ((vscode.workspace.isTrusted = true), action())),
    },
    Task: Recorded,
    ProcessExecution: Recorded,
  };
  class LanguageClient extends Recorded {
    start = async () => seen.servers.push(this);
    isRunning = () => seen.servers.includes(this);
    dispose = async () => seen.servers.splice(seen.servers.indexOf(this), 1);
  }

  const standIns = { vscode, "vscode-languageclient/node": { LanguageClient }, "node:os": { homedir: () => folder } };
  const module = {};
  new Function("module", "require", code)(module, (name) => standIns[name] ?? createRequire(import.meta.url)(name));
  await module.exports.activate({ subscriptions: [] });
  return seen;
}

class Recorded {
  constructor(...parts) {
    this.parts = parts;
  }
}

test("the commands of the manifest exist, and restarts leave one server", async () => {
  const seen = await activate({ setting: "", path: folder });
  assert.deepEqual(Object.keys(seen.commands), contributes.commands.map(({ command }) => command));
  await Promise.all([seen.commands["modellang.restart"](), seen.commands["modellang.restart"]()]);
  assert.deepEqual(seen.servers.map(({ parts }) => [parts[2].command, ...parts[2].args]), [[tool, "lsp"]]);
});

test("a model is saved and run, with its path as one argument", async () => {
  const seen = await activate();
  await seen.commands["modellang.run"]();
  assert.equal(seen.saves, 1);
  assert.deepEqual(seen.tasks, [[tool, ["run", join(folder, "a $HOME; b.model")], { cwd: folder }]]);
});

test("a path that a task would expand is not run", async () => {
  const seen = await activate({ file: "${userHome}.model" });
  await seen.commands["modellang.run"]();
  assert.deepEqual(seen.tasks, []);
  assert.match(seen.messages[0], /Rename it/);
});

test("nothing of a workspace runs until it is trusted", async () => {
  const seen = await activate({ trusted: false });
  await seen.commands["modellang.run"]();
  assert.deepEqual(seen.tasks, []);
  assert.deepEqual(seen.servers[0].parts[3].initializationOptions, { analyses: false, networkPaths: false });
  await seen.trust();
  assert.deepEqual(seen.servers[0].parts[3].initializationOptions, { analyses: true, networkPaths: true });
});

test("a workspace cannot choose the program", async () => {
  assert.equal(contributes.configuration.properties["modellang.path"].scope, "machine");
  for (const place of [{ setting: relative(".", tool) }, { setting: "", path: relative(".", folder) }]) {
    const seen = await activate(place);
    assert.deepEqual(seen.servers, []);
    assert.match(seen.messages[0], /full path/);
  }
});
