namespace ModelLang.LanguageServer.Documents;

internal static class OwnThread
{
    /// <summary>
    /// Keeps work of unknown length off the thread pool, which reads and answers the editor's messages.
    /// </summary>
    public static Task<T> Run<T>(Func<T> work, CancellationToken cancellation) =>
        Task.Factory.StartNew(work, cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default);
}
