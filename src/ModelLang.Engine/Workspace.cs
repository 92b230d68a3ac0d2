using System.Collections.Immutable;
using ModelLang.Compiler;
using ModelLang.Compiler.Assemblies;
using ModelLang.Compiler.Diagnostics;
using ModelLang.Compiler.Emit;
using ModelLang.Compiler.Lowering;
using ModelLang.Compiler.Syntax;
using ModelLang.Compiler.Text;
using ModelLang.Runtime.Hosting;
using ModelLang.Runtime.Kernels;
using ModelLang.Symbolic;

namespace ModelLang.Engine;

/// <summary>A model without errors and the values that a user set: where every question starts.</summary>
internal sealed class Workspace
{
    private readonly CompileCache cache;

    /// <exception cref="ModelException">The compilation has errors.</exception>
    /// <exception cref="UsageException">A setting names nothing that can be set.</exception>
    public Workspace(Compilation compilation, IEnumerable<(string Name, double Value)> given, CompileCache cache)
    {
        this.cache = cache;
        Compilation = compilation;
        Declared = compilation.Model ?? throw new ModelException(compilation.Diagnostics);
        Staged = StayExpansion.ToStages(Declared);
        Frame = new Frame(Staged);
        Names = new ModelNames([.. Frame.Variables]) { Constants = compilation.Constants.Keys, Closest = Spelling.Closest };
        Given = [.. given];
        Settings = new Settings([.. Given
            .Where(set => !compilation.Constants.ContainsKey(set.Name))
            .SelectMany(set => Names.Settable(set.Name).Select(quantity => (quantity.Slot, set.Value)))]);
    }

    public Compilation Compilation { get; }

    /// <summary>The model as it was written.</summary>
    public LoweredModel Declared { get; }

    /// <summary>With Erlang stays as stages. Its states and settings are those of every compiled form.</summary>
    public LoweredModel Staged { get; }

    /// <summary>With fixed stays as delay equations too.</summary>
    public LoweredModel Runnable => field ??= StayExpansion.ToDelays(Staged);

    /// <summary>The code that simulates the model.</summary>
    public CompiledModel Runner => field ??= Compile(Runnable);

    /// <summary>The slot of each setting.</summary>
    public Frame Frame { get; }

    public ModelNames Names { get; }

    /// <summary>What the user set, by name, constants included.</summary>
    public ImmutableArray<(string Name, double Value)> Given { get; }

    public Settings Settings { get; }

    /// <summary>The unit of time, as it was written.</summary>
    public string? TimeUnit => Compilation.Trees.SelectMany(tree => tree.Statements).OfType<TimeStatement>()
        .Select(statement => statement.Unit?.Expression.Span.Text).FirstOrDefault(unit => unit is not null);

    /// <summary>The unit that a state, a parameter or a <c>let</c> was declared with.</summary>
    public string? UnitOf(string name) =>
        Declared.Settings.Concat(Declared.Lets).FirstOrDefault(one => one.Symbol.Name == name && one.Unit is not null)?.Unit;

    /// <summary>Opens a <c>.model</c> file, or the model that a DLL carries.</summary>
    /// <exception cref="IOException">The file cannot be read.</exception>
    public static Workspace Open(
        string path,
        IEnumerable<(string Name, double Value)> given,
        IFileReader files,
        CompileCache cache,
        CancellationToken cancellation = default)
    {
        byte[] bytes = files.Read(path);
        files = new AlreadyRead(path, bytes, files);
        if (CarriedModel.IsDll(path, bytes))
        {
            var carried = CarriedModel.Extract(path, bytes);
            (path, files, given) = (carried.MainPath, carried, [.. carried.Settings, .. given]);
        }

        var values = new Dictionary<string, double>();
        foreach ((string name, double value) in given)
        {
            values[name] = value;
        }

        return new Workspace(Compilation.Create(path, files, values, cancellation), given, cache);
    }

    /// <summary>Compiles a form of this model that has no stays left, with the kernels of a split if one is given.</summary>
    public CompiledModel Compile(LoweredModel model, InfectionTerms? infection = null) =>
        ModelLoader.Load(ModelSource.Generate(model, infection), cache);

    /// <summary>Evaluates expressions in the settings, at the values in force, with nothing compiled.</summary>
    public Evaluator EvaluateSettings(Settings? settings = null)
    {
        double[] values = new double[Frame.SettingCount];
        bool[] given = new bool[values.Length];
        foreach ((int slot, double value) in (settings ?? Settings).Given)
        {
            (values[slot], given[slot]) = (value, true);
        }

        var evaluator = new Evaluator((symbol, position) => symbol.Role is Role.Parameter or Role.Initial or Role.Clock
            ? values[Frame.OffsetOf(symbol) + position]
            : double.NaN);
        foreach (Definition setting in Staged.Settings)
        {
            int slot = Frame.OffsetOf(setting.Symbol);
            foreach (Evaluator turn in LoopRunner.Turns(setting.Loops, evaluator))
            {
                values[slot] = given[slot] ? values[slot] : turn.Evaluate(setting.Value);
                slot++;
            }
        }

        return evaluator;
    }

    // A pipe can be read only once.
    private sealed class AlreadyRead(string main, byte[] bytes, IFileReader others) : IFileReader
    {
        public byte[] Read(string path) => path == main ? bytes : others.Read(path);
    }
}
