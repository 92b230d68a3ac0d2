using ModelLang.Compiler.Assemblies;
using ModelLang.LanguageServer.Documents;
using ModelLang.LanguageServer.Features;
using ModelLang.LanguageServer.Protocol;
using StreamJsonRpc;

namespace ModelLang.LanguageServer;

/// <summary>
/// Routes the editor's messages. A handler only picks the version that its message is about, and the work is done
/// on another thread; so answers match the text that was asked about, and no request delays typing.
/// </summary>
internal sealed class Server(JsonRpc rpc, CompileCache cache, R0Analysis.Method computeR0)
{
    private readonly TaskCompletionSource exit = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private Session? session;
    private bool isShutDown;

    private Session Live =>
        isShutDown ? throw Connection.Refusal("The server was shut down.", Connection.InvalidRequest)
        : session ?? throw Connection.Refusal("The server is not initialized.", Connection.ServerNotInitialized);

    /// <summary>Serves until the editor leaves. True if it shut the server down first, as the protocol asks.</summary>
    public static async Task<bool> RunAsync(
        Stream input, Stream output, CompileCache cache, R0Analysis.Method? computeR0, CancellationToken cancellation)
    {
        using JsonRpc rpc = Connection.Open(input, output);
        var server = new Server(rpc, cache, computeR0 ?? R0Analysis.Compute);
        server.FollowEditor();
        server.OfferFeatures();
        rpc.StartListening();
        await Task.WhenAny(rpc.Completion, server.exit.Task).WaitAsync(cancellation);
        server.session?.Dispose();
        return server.isShutDown;
    }

    private static object Capabilities(InitializeParams client) => new
    {
        TextDocumentSync = new { OpenClose = true, Change = 2 },
        SemanticTokensProvider = new { SemanticTokensFeature.Legend, Full = true },
        HoverProvider = true,
        CompletionProvider = new { TriggerCharacters = new[] { "\"", "{" } },
        SignatureHelpProvider = new { TriggerCharacters = new[] { "(", "," } },
        DefinitionProvider = true,
        ReferencesProvider = true,
        DocumentHighlightProvider = true,
        RenameProvider = client.Supports("textDocument.rename.prepareSupport")
            ? new { PrepareProvider = true }
            : (object)true,
        DocumentSymbolProvider = true,
        DocumentFormattingProvider = true,
        CodeActionProvider = true,
        CodeLensProvider = new { ResolveProvider = true },
    };

    private void FollowEditor()
    {
        rpc.On("initialize", (InitializeParams client) =>
        {
            session = session is null
                ? new Session(rpc, client, computeR0)
                : throw Connection.Refusal("The server is already initialized.", Connection.InvalidRequest);
            var identity = new { Name = "ModelLang", Version = typeof(Server).Assembly.GetName().Version?.ToString(3) };
            return new { Capabilities = Capabilities(client), ServerInfo = identity };
        });
        rpc.On("shutdown", (object? _ = null) => { isShutDown = true; });
        rpc.On("exit", (object? _ = null) => { exit.TrySetResult(); });
        rpc.On("textDocument/didOpen", (OpenParams open) => Live.Documents.Open(
            Document.Open(open.TextDocument.Uri, open.TextDocument.Version, open.TextDocument.Text)));
        rpc.On("textDocument/didChange", (ChangeParams change) => Live.Documents.Change(change));
        rpc.On("textDocument/didClose", (DocumentParams closed) => Live.Close(closed.TextDocument.Uri));
        rpc.On("workspace/didChangeWatchedFiles", (object? _ = null) => Task.Run(Live.Documents.Refresh));
    }

    private void OfferFeatures()
    {
        Offer<DocumentParams>("semanticTokens/full", (model, _, _) => SemanticTokensFeature.Answer(model));
        Offer<DocumentParams>("documentSymbol", (model, _, _) => DocumentSymbolsFeature.Answer(model));
        Offer<DocumentParams>("formatting", (model, _, _) => FormattingFeature.Answer(model.Document.Text));
        Offer<DocumentParams>("codeLens", (model, _, _) => CodeLensFeature.Answer(model));
        Offer<RangeParams>(
            "codeAction", (model, asked, _) => QuickFixFeature.Answer(model, asked.Range.SpanIn(model.Source)));
        OfferAt("completion", CompletionFeature.Answer);
        OfferAt("signatureHelp", SignatureFeature.Answer);
        OfferAt("definition", (model, offset) => DefinitionFeature.Answer(model, offset, cache));
        OfferAt("documentHighlight", ReferencesFeature.Highlight);
        OfferAt("prepareRename", (model, offset) => RenameFeature.Prepare(model, offset));
        Offer<ReferenceParams>("references", (model, asked, stop) => ReferencesFeature.Answer(
            model,
            asked.Position.OffsetIn(model.Source),
            asked.Context?.IncludeDeclaration ?? true,
            Live.Neighbours,
            stop));
        Offer<RenameParams>("rename", (model, asked, stop) => RenameFeature.Answer(
            model, asked.Position.OffsetIn(model.Source), asked.NewName, Live.Neighbours, stop));
        rpc.On("textDocument/hover", (PositionParams asked, CancellationToken stop) => AnswerAsync(
            asked.TextDocument.Uri,
            (check, model) => HoverFeature.AnswerAsync(
                model, asked.Position.OffsetIn(model.Source), () => Live.R0.OfAsync(check, model), stop),
            stop));
        rpc.On("codeLens/resolve", (CodeLens lens, CancellationToken stop) => AnswerAsync<CodeLens>(
            lens.Data,
            async (check, model) => CodeLensFeature.Resolve(lens, await Live.R0.OfAsync(check, model)),
            stop));
    }

    private void OfferAt(string method, Func<Snapshot, int, object?> feature) =>
        Offer<PositionParams>(method, (model, asked, _) => feature(model, asked.Position.OffsetIn(model.Source)));

    private void Offer<T>(string method, Func<Snapshot, T, CancellationToken, object?> feature)
        where T : DocumentParams =>
        rpc.On($"textDocument/{method}", (T asked, CancellationToken stop) => AnswerAsync(
            asked.TextDocument.Uri, (_, model) => OwnThread.Run(() => feature(model, asked, stop), stop), stop));

    /// <summary>Null for a document that is not open.</summary>
    private async Task<T?> AnswerAsync<T>(string uri, Func<Check, Snapshot, Task<T?>> feature, CancellationToken stop)
        where T : class
    {
        try
        {
            return Live.Documents.Find(uri) is { } check
                ? await feature(check, await check.AwaitAsync(stop)).WaitAsync(stop)
                : null;
        }
        catch (OperationCanceledException) when (!stop.IsCancellationRequested)
        {
            throw Connection.Refusal("The model has changed.", Connection.ContentModified);
        }
    }
}
