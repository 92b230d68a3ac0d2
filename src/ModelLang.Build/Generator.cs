using System.Text;
using ModelLang.Compiler;
using ModelLang.Compiler.Assemblies;
using ModelLang.Compiler.Diagnostics;
using ModelLang.Compiler.Emit;
using ModelLang.Compiler.Lowering;
using ModelLang.Compiler.Text;

namespace ModelLang.Build;

/// <summary>Writes one C# file for each of a project's models into a folder.</summary>
internal sealed class Generator(string folder, string space, TextWriter output)
{
    private const string Suffix = ".g.cs";

    /// <summary>Every file that was read. It is written last, and so also marks the folder as up to date.</summary>
    private const string Reads = "reads.txt";

    private readonly Dictionary<string, string> pathOfClass = [];
    private readonly HashSet<string> written = [];
    private readonly HashSet<string> reported = [];
    private bool failed;

    /// <returns>Whether all the models compiled.</returns>
    public bool Run(string[] paths)
    {
        File.Delete(Path.Combine(folder, Reads));
        Compilation[] all =
            [.. paths.Select(path => Compilation.Create(path, DiskReader.Instance, new Dictionary<string, double>()))];

        // A file that another imports is a part of that model, and need not stand alone.
        HashSet<string> imported =
            [.. all.SelectMany(one => one.Files.Skip(1)).Select(file => Path.GetFullPath(file.Path))];
        HashSet<string> covered = [.. all.Where(one => !imported.Contains(one.Files[0].Path))
            .SelectMany(one => one.Files.Skip(1)).Select(file => Path.GetFullPath(file.Path))];
        foreach ((string path, Compilation compilation) in paths.Zip(all))
        {
            if (!covered.Contains(path) || compilation.Model is { Columns.IsEmpty: false })
            {
                Generate(path, compilation);
            }
        }

        if (failed)
        {
            return false;
        }

        foreach (string stale in Directory.GetFiles(folder, "*" + Suffix).Where(file => !written.Contains(file)))
        {
            File.Delete(stale);
        }

        File.WriteAllLines(Path.Combine(folder, Reads), imported.Order(StringComparer.Ordinal));
        return true;
    }

    private void Generate(string path, Compilation compilation)
    {
        Report(compilation.Diagnostics);
        if (compilation.Model is not LoweredModel model)
        {
            return;
        }

        try
        {
            LoweredModel runnable = StayExpansion.ToRunnable(model);
            Keep(path, TypedClass.NameOf(model), ModelSource.GenerateTyped(runnable, TypedSplit.Of(runnable), space));
        }
        catch (ModelException problem)
        {
            Report(problem.Diagnostics);
        }
    }

    private void Keep(string path, string name, ModelSource source)
    {
        if (!pathOfClass.TryAdd(name, path))
        {
            failed = true;
            output.WriteLine($"{path}(1,1): error : '{pathOfClass[name]}' also makes the class {name}; "
                + "give one of them another name with 'model Name'");
            return;
        }

        // Names that differ only in case must not share a file.
        int twins = pathOfClass.Keys.Count(other => other.Equals(name, StringComparison.OrdinalIgnoreCase));
        string file = Path.Combine(folder, name + (twins > 1 ? $".{twins}" : "") + Suffix);
        written.Add(file);

        // An untouched file lets the C# compiler skip its own work.
        if (!File.Exists(file) || File.ReadAllText(file) != source.Text)
        {
            AtomicFile.Write(file, stream => stream.Write(Encoding.UTF8.GetBytes(source.Text)));
        }
    }

    // The marked line is left out: MSBuild would read a model's text as further messages.
    private void Report(IEnumerable<Diagnostic> diagnostics)
    {
        foreach (Diagnostic diagnostic in diagnostics)
        {
            failed |= diagnostic.IsError;
            string heading = DiagnosticFormatter.Format(diagnostic).Split('\n')[0];
            if (reported.Add(heading))
            {
                output.WriteLine(heading);
            }
        }
    }
}
