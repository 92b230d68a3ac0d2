using System.Text;
using ModelLang.Compiler.Assemblies;
using ModelLang.Compiler.Diagnostics;
using ModelLang.Compiler.Text;
using ModelLang.Data;
using ModelLang.Engine;

namespace ModelLang;

/// <summary>
/// A model with values for its parameters. It is immutable and safe to use from many threads. Its compiled code is
/// unloaded once nothing refers to it.
/// </summary>
/// <remarks>
/// A question that the model does not allow throws <see cref="InvalidModelException"/>, a computation that cannot be
/// trusted <see cref="ArithmeticException"/>, and a name that the model lacks <see cref="ArgumentException"/>.
/// </remarks>
public sealed class Model
{
    private readonly Workspace workspace;

    private Model(Workspace workspace) => this.workspace = workspace;

    /// <summary>The name in its <c>model</c> statement, or else its file's.</summary>
    public string Name => workspace.Declared.Name;

    /// <summary>What the compiler warns of.</summary>
    public IReadOnlyList<ModelDiagnostic> Warnings => Published(workspace.Warnings);

    /// <summary>Compiles a model's text.</summary>
    /// <param name="text">The model.</param>
    /// <param name="path">
    /// The file that the text stands for; its imports and tables are read relative to that. Without it the model
    /// can read no file, and imports standard modules alone.
    /// </param>
    /// <exception cref="InvalidModelException">The model has errors.</exception>
    public static Model Compile(string text, string? path = null) =>
        Open(path ?? TextFiles.Nameless, new TextFiles(text, path));

    /// <summary>
    /// Compiles a <c>.model</c> file, or the model that a built DLL carries. The DLL's code is not run.
    /// </summary>
    /// <exception cref="InvalidModelException">The model has errors.</exception>
    /// <exception cref="IOException">The file cannot be read.</exception>
    public static Model Load(string path) => Open(path, DiskReader.Instance);

    /// <summary>Every error and warning in a model's text. The arguments are those of <see cref="Compile"/>.</summary>
    public static IReadOnlyList<ModelDiagnostic> Check(string text, string? path = null)
    {
        try
        {
            return Compile(text, path).Warnings;
        }
        catch (InvalidModelException problem)
        {
            return problem.Diagnostics;
        }
    }

    /// <summary>
    /// The same model with a parameter, a constant or an initial value set. Only a constant recompiles.
    /// </summary>
    public Model With(string name, double value) => Ask(open => new Model(open.With(name, value)));

    /// <summary>Symbolic work shares one pool of expressions, so a model and its variants take turns at it.</summary>
    internal T Ask<T>(Func<Workspace, T> question)
    {
        lock (workspace.Compilation)
        {
            return Translated(() => question(workspace));
        }
    }

    private static Model Open(string path, IFileReader files) => Translated(() =>
    {
        var workspace = Workspace.Open(path, [], files, CompileCache.None);
        _ = workspace.Runnable;
        return new Model(workspace);
    });

    private static ModelDiagnostic[] Published(IEnumerable<Diagnostic> diagnostics) =>
        [.. diagnostics.Select(one => new ModelDiagnostic(one))];

    private static T Translated<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (ModelException problem)
        {
            throw new InvalidModelException(Published(problem.Diagnostics));
        }
        catch (TableException problem)
        {
            throw new InvalidDataException(problem.Message);
        }
    }

    private sealed class TextFiles(string text, string? main) : IFileReader
    {
        public const string Nameless = "Model.model";

        public byte[] Read(string path) => path == (main ?? Nameless) ? Encoding.UTF8.GetBytes(text)
            : main is not null ? DiskReader.Instance.Read(path)
            : throw new IOException($"'{path}' is not read, since this model was compiled with no path");
    }
}
