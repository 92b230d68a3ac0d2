using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.Json;
using System.Threading.Channels;
using ModelLang.Compiler.Assemblies;
using ModelLang.LanguageServer.Features;
using ModelLang.Tests;
using Nerdbank.Streams;
using StreamJsonRpc;

namespace ModelLang.LanguageServer.Tests;

/// <summary>A client that speaks plain JSON to a server, and shares none of its types or position arithmetic.</summary>
internal sealed class Editor : IDisposable
{
    /// <summary>Only a hang takes this long.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    private readonly ConcurrentDictionary<string, Channel<JsonElement>> published = [];
    private Process? process;

    public ScratchFolder Folder { get; } = new();

    public JsonRpc Rpc { get; private set; } = null!;

    public JsonElement Capabilities { get; private set; }

    /// <summary>Whether the server ended in good order.</summary>
    public Task<bool> Ended { get; private set; } = null!;

    public static async Task<Editor> StartAsync(object? options = null, R0Analysis.Method? r0 = null)
    {
        var editor = new Editor();
        var (near, far) = FullDuplexStream.CreatePair();
        var cache = new CompileCache(editor.Folder.PathOf(".cache"));
        editor.Ended = Task.Run(() => Server.RunAsync(far, far, cache, r0, CancellationToken.None));
        return await editor.ConnectAsync(near, near, options);
    }

    /// <summary>Starts <c>modellang lsp</c> as an editor does.</summary>
    public static async Task<Editor> StartProcessAsync()
    {
        var editor = new Editor();
        var start = new ProcessStartInfo(
            Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
            [Path.Combine(AppContext.BaseDirectory, "ModelLang.Cli.dll"), "lsp", "--stdio"])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            Environment = { ["MODELLANG_CACHE"] = editor.Folder.PathOf(".cache") },
        };
        Process server = editor.process = Process.Start(start)!;
        editor.Ended = server.WaitForExitAsync().ContinueWith(_ => server.ExitCode == 0, TaskScheduler.Default);
        return await editor.ConnectAsync(server.StandardInput.BaseStream, server.StandardOutput.BaseStream, null);
    }

    /// <summary>Opens a text in which <c>|</c> marks the cursor.</summary>
    public async Task<Buffer> OpenAsync(string marked, string name = "my model.model")
    {
        string uri = name.Contains(':', StringComparison.Ordinal) ? name : UriOf(name);
        var buffer = new Buffer(this, uri, marked);
        await NotifyAsync(
            "didOpen", new { textDocument = new { uri, languageId = "modellang", version = 1, text = buffer.Text } });
        return buffer;
    }

    public string UriOf(string name) => new Uri(Folder.PathOf(name)).AbsoluteUri;

    public Task NotifyAsync(string method, object message) =>
        Rpc.NotifyWithParameterObjectAsync($"textDocument/{method}", message);

    public Task<JsonElement> AskAsync(string method, object? message, CancellationToken cancellation = default) =>
        Rpc.InvokeWithParameterObjectAsync<JsonElement>(method, message, cancellation)
            .WaitAsync(Patience, CancellationToken.None);

    public Task<JsonElement> NextDiagnosticsAsync(string uri) =>
        Inbox(uri).Reader.ReadAsync().AsTask().WaitAsync(Patience);

    public void Dispose()
    {
        Rpc.Dispose();
        if (process is not null && !process.WaitForExit(Patience))
        {
            process.Kill();
        }

        // Windows does not delete the read-only copies of standard modules.
        foreach (string file
            in OperatingSystem.IsWindows() ? Directory.GetFiles(Folder.Root, "*", SearchOption.AllDirectories) : [])
        {
            File.SetAttributes(file, FileAttributes.Normal);
        }

        Folder.Dispose();
    }

    private Channel<JsonElement> Inbox(string uri) =>
        published.GetOrAdd(uri, _ => Channel.CreateUnbounded<JsonElement>());

    private async Task<Editor> ConnectAsync(Stream toServer, Stream fromServer, object? options)
    {
        Rpc = new JsonRpc(new HeaderDelimitedMessageHandler(toServer, fromServer, new SystemTextJsonFormatter()));
        Action<JsonElement> receive = message => Inbox(message.Text("uri")).Writer.TryWrite(message.Clone());
        Rpc.AddLocalRpcMethod(
            receive.Method,
            receive.Target,
            new("textDocument/publishDiagnostics") { UseSingleObjectParameterDeserialization = true });
        Rpc.StartListening();
        JsonElement answer = await AskAsync(
            "initialize", new { rootUri = UriOf(""), capabilities = new { }, initializationOptions = options });
        Capabilities = answer.At("capabilities");
        await Rpc.NotifyWithParameterObjectAsync("initialized", new { });
        return this;
    }
}
