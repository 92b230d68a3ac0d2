using System.Collections.Immutable;
using ModelLang.LanguageServer.Protocol;

namespace ModelLang.LanguageServer.Documents;

/// <summary>The documents in the editor, each with a check that starts anew when any file it reads changes.</summary>
/// <param name="disk">Where files that are not open come from.</param>
/// <param name="started">Hears of each new check, and whether a file other than its own was the cause.</param>
internal sealed class OpenDocuments(GuardedDisk disk, Action<Check, bool> started)
{
    private readonly Lock gate = new();
    private readonly Dictionary<string, Check> checks = new(FilePaths.Comparer);
    private ImmutableDictionary<string, Document> open = EditorFiles.NoneOpen;

    public Check? Find(string uri)
    {
        lock (gate)
        {
            return checks.GetValueOrDefault(PathOf(uri));
        }
    }

    public void Open(Document document)
    {
        lock (gate)
        {
            open = open.SetItem(document.Path, document);
            Start(document, byOtherFile: false);
            StartUsersOf(document.Path);
        }
    }

    public void Change(ChangeParams change)
    {
        lock (gate)
        {
            if (Find(change.TextDocument.Uri) is { } check)
            {
                Open(check.Document.Apply(change.ContentChanges, change.TextDocument.Version));
            }
        }
    }

    public void Close(string uri)
    {
        lock (gate)
        {
            if (checks.Remove(PathOf(uri), out Check? check))
            {
                check.Dispose();
                open = open.Remove(check.Document.Path);
                StartUsersOf(check.Document.Path);
            }
        }
    }

    public void CloseAll()
    {
        lock (gate)
        {
            checks.Values.ToList().ForEach(check => check.Dispose());
            checks.Clear();
        }
    }

    /// <summary>Checks anew the documents whose imports or tables have changed on the disk.</summary>
    public void Refresh()
    {
        Check[] current;
        lock (gate)
        {
            current = [.. checks.Values];
        }

        // A slow disk must not hold the lock that typing needs.
        foreach (Check check in current.Where(check => check.Files.ChangedOnDisk()))
        {
            lock (gate)
            {
                if (!check.Outdated.IsCancellationRequested)
                {
                    Start(check.Document, byOtherFile: true);
                }
            }
        }
    }

    private static string PathOf(string uri) => Document.Open(uri, null, "").Path;

    // A check that has not finished may yet read the file, in its old version.
    private void StartUsersOf(string path) => checks.Values
        .Where(check => !FilePaths.Comparer.Equals(check.Document.Path, path))
        .Where(check => !check.Result.IsCompleted || check.Files.Uses(path))
        .ToList().ForEach(check => Start(check.Document, byOtherFile: true));

    private void Start(Document document, bool byOtherFile)
    {
        checks.GetValueOrDefault(document.Path)?.Dispose();
        started(checks[document.Path] = new Check(document, new EditorFiles(open, disk)), byOtherFile);
    }
}
