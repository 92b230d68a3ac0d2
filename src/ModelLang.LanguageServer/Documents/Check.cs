namespace ModelLang.LanguageServer.Documents;

/// <summary>
/// The compiling of one version of a document. An edit stops it, unless a request still waits for it.
/// </summary>
internal sealed class Check : IDisposable
{
    private readonly CancellationTokenSource compiling = new();
    private readonly CancellationTokenSource outdated = new();

    // The editor counts as one user for as long as this version is the newest.
    private int users = 1;

    public Check(Document document, EditorFiles files)
    {
        (Document, Files) = (document, files);
        Result = OwnThread.Run(() => new Snapshot(document, files, compiling.Token), compiling.Token);
    }

    public Document Document { get; }

    public EditorFiles Files { get; }

    public Task<Snapshot> Result { get; }

    /// <summary>Cancelled once there is a newer version.</summary>
    public CancellationToken Outdated => outdated.Token;

    public async Task<Snapshot> AwaitAsync(CancellationToken request)
    {
        Interlocked.Increment(ref users);
        try
        {
            return await Result.WaitAsync(request);
        }
        finally
        {
            Leave();
        }
    }

    /// <summary>Marks the version as outdated. The sources hold no timer, and stay usable for work in flight.</summary>
    public void Dispose()
    {
        outdated.Cancel();
        Leave();
    }

    private void Leave()
    {
        if (Interlocked.Decrement(ref users) == 0)
        {
            compiling.Cancel();
        }
    }
}
