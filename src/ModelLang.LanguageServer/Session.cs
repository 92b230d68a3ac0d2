using ModelLang.LanguageServer.Documents;
using ModelLang.LanguageServer.Features;
using ModelLang.LanguageServer.Protocol;
using StreamJsonRpc;

namespace ModelLang.LanguageServer;

/// <summary>The state of an initialized server, and what it tells the editor unasked.</summary>
internal sealed class Session : IDisposable
{
    private static readonly string[] Refreshable = ["codeLens", "semanticTokens"];

    // Looking at a few time stamps works with every editor, and for imports outside the workspace too.
    private readonly PeriodicTimer diskWatch = new(TimeSpan.FromMilliseconds(500));
    private readonly Lock publishing = new();
    private readonly JsonRpc rpc;
    private readonly string[] refreshes;

    public Session(JsonRpc rpc, InitializeParams client, R0Analysis.Method computeR0)
    {
        this.rpc = rpc;
        ServerOptions options = client.InitializationOptions ?? new ServerOptions();
        IEnumerable<string> roots = client.WorkspaceFolders?.Select(folder => folder.Uri) ?? [client.RootUri ?? ""];
        refreshes = [.. Refreshable
            .Where(feature => client.Supports($"workspace.{feature}.refreshSupport"))
            .Select(feature => $"workspace/{feature}/refresh")];
        Documents = new OpenDocuments(new GuardedDisk(options.NetworkPaths), (check, byOtherFile) =>
            Task.Run(() => PublishAsync(check, byOtherFile)));
        Neighbours = new Neighbours([.. roots.Select(FilePaths.FromUri).OfType<string>()]);
        R0 = new R0Analysis(options.Analyses ? computeR0 : null);
        _ = WatchDiskAsync();
    }

    public OpenDocuments Documents { get; }

    public Neighbours Neighbours { get; }

    public R0Analysis R0 { get; }

    public void Close(string uri)
    {
        Documents.Close(uri);
        Publish(new PublishedDiagnostics(uri, null, []), CancellationToken.None);
    }

    public void Dispose()
    {
        diskWatch.Dispose();
        Documents.CloseAll();
    }

    private async Task WatchDiskAsync()
    {
        while (await diskWatch.WaitForNextTickAsync())
        {
            Documents.Refresh();
        }
    }

    private async Task PublishAsync(Check check, bool byOtherFile)
    {
        Finding[] findings;
        try
        {
            findings = DiagnosticsFeature.Of(await check.Result.WaitAsync(check.Outdated));
        }
        catch (Exception problem) when (problem is not OperationCanceledException)
        {
            findings = [DiagnosticsFeature.Crash(problem)];
        }

        Publish(new PublishedDiagnostics(check.Document.Uri, check.Document.Version, findings), check.Outdated);

        // An editor asks again by itself only when the document's own text changes.
        await Task.WhenAll(byOtherFile ? refreshes.Select(method => rpc.InvokeWithParameterObjectAsync(method)) : []);
    }

    // The lock keeps the findings of an old version from overtaking those of a newer one.
    private void Publish(PublishedDiagnostics diagnostics, CancellationToken outdated)
    {
        lock (publishing)
        {
            if (!outdated.IsCancellationRequested)
            {
                _ = rpc.NotifyWithParameterObjectAsync("textDocument/publishDiagnostics", diagnostics);
            }
        }
    }
}
