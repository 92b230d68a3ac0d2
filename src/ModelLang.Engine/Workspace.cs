using System.Collections.Immutable;
using ModelLang.Compiler;
using ModelLang.Compiler.Assemblies;
using ModelLang.Compiler.Diagnostics;
using ModelLang.Compiler.Emit;
using ModelLang.Compiler.Lowering;
using ModelLang.Compiler.Stochastic;
using ModelLang.Compiler.Syntax;
using ModelLang.Compiler.Text;
using ModelLang.Engine.Reproduction;
using ModelLang.Runtime.Hosting;
using ModelLang.Runtime.Kernels;
using ModelLang.Symbolic;

namespace ModelLang.Engine;

/// <summary>A model without errors and the values that a user set: where every question starts.</summary>
internal sealed class Workspace
{
    private readonly CompileCache cache;
    private readonly RunnerShortcut shortcut;
    private readonly Dictionary<string, double> byName = [];
    private readonly Lazy<Compilation> compilation;
    private readonly CompiledModel? cached;
    private readonly LoweredModel? form;
    private readonly Func<IEnumerable<(string, double)>, Workspace> reopen;

    /// <summary>By source text, so that a question asked again, or at other values, compiles nothing.</summary>
    private readonly Dictionary<string, CompiledModel> loaded = [];

    private Workspace(
        string path,
        IFileReader files,
        IEnumerable<(string Name, double Value)> given,
        CompileCache cache,
        CancellationToken cancellation)
    {
        this.cache = cache;
        reopen = others => new Workspace(path, files, others, cache, cancellation);
        Given = [.. given];
        foreach ((string name, double value) in Given)
        {
            byName[name] = value;
        }

        // With its code at hand, the model's text is bound only if a question needs more than that code.
        compilation = new(() => Compilation.Create(path, files, byName, cancellation));
        shortcut = new RunnerShortcut(cache, path, files.Read(path));
        if (shortcut.Find(files, byName) is (byte[] image, string[] constants))
        {
            cached = ModelLoader.Load(image);
            Names = NamesOf(cached.Layout.Variables, constants);
        }
        else
        {
            cache.OnMiss?.Invoke();
            Names = BoundNames();
        }

        Settings = GivenSettings();
    }

    private Workspace(Workspace written, LoweredModel form)
    {
        (cache, shortcut, compilation, reopen) = (written.cache, written.shortcut, written.compilation, written.reopen);
        (this.form, loaded, Given) = (form, written.loaded, written.Given);
        Names = BoundNames();
        Settings = GivenSettings();
    }

    public Compilation Compilation => compilation.Value;

    public ImmutableArray<Diagnostic> Warnings => cached is null ? Compilation.Diagnostics : [];

    /// <summary>The model as it was written.</summary>
    public LoweredModel Declared => form ?? Compilation.Model ?? throw new ModelException(Compilation.Diagnostics);

    /// <summary>With Erlang stays as stages. Its states and settings are those of every compiled form.</summary>
    public LoweredModel Staged => field ??= StayExpansion.ToStages(Declared);

    /// <summary>With fixed stays as delay equations too.</summary>
    public LoweredModel Delayed => field ??= StayExpansion.ToDelays(Staged);

    /// <summary>The same, with the events that keep those equations accurate in a run.</summary>
    public LoweredModel Runnable => field ??= StayExpansion.ToRunnable(Staged);

    /// <summary>The code that simulates the model.</summary>
    public CompiledModel Runner => field ??= cached ?? (form is null ? CompileRunner() : Compile(Runnable));

    /// <summary>The slot of each setting.</summary>
    public Frame Frame => field ??= new Frame(Staged);

    public ModelNames Names { get; }

    /// <summary>What the user set, by name, constants included.</summary>
    public ImmutableArray<(string Name, double Value)> Given { get; private set; }

    public Settings Settings { get; private set; }

    /// <summary>The unit of time, as it was written.</summary>
    public string? TimeUnit => Compilation.Trees.SelectMany(tree => tree.Statements).OfType<TimeStatement>()
        .Select(statement => statement.Unit?.Expression.Span.Text).FirstOrDefault(unit => unit is not null);

    /// <summary>The unit that a state, a parameter or a <c>let</c> was declared with.</summary>
    public string? UnitOf(string name) =>
        Declared.Settings.Concat(Declared.Lets)
            .FirstOrDefault(one => one.Symbol.Name == name && one.Unit is not null)?.Unit;

    /// <summary>
    /// The model for questions about a rare infection or population; see <see cref="StayExpansion.ToRates"/>.
    /// </summary>
    public LoweredModel Rates(bool withGrowthRate) =>
        StayExpansion.ToRates(Staged, withGrowthRate) with { Surroundings = Surroundings.Of(this) };

    /// <summary>Opens a <c>.model</c> file, or the model that a DLL carries.</summary>
    /// <exception cref="IOException">The file cannot be read.</exception>
    /// <exception cref="ModelException">The model has errors.</exception>
    /// <exception cref="UsageException">A setting names nothing that can be set.</exception>
    public static Workspace Open(
        string path,
        IEnumerable<(string Name, double Value)> given,
        IFileReader files,
        CompileCache cache,
        CancellationToken cancellation = default)
    {
        files = new ReadOnce(files);
        byte[] bytes = files.Read(path);
        if (CarriedModel.IsDll(path, bytes))
        {
            var carried = CarriedModel.Extract(path, bytes);
            (path, files, given) = (carried.MainPath, carried, [.. carried.Settings, .. given]);
        }
        else
        {
            Parser.CheckLength(path, bytes);
        }

        return new Workspace(path, files, given, cache, cancellation);
    }

    /// <summary>
    /// The same model with one more value set. Unless that is a constant, the two share all compiled code.
    /// </summary>
    public Workspace With(string name, double value)
    {
        if (Names.Constants.Contains(name))
        {
            return reopen([.. Given, (name, value)]);
        }

        _ = Runner;
        var other = (Workspace)MemberwiseClone();
        other.Given = Given.Add((name, value));
        other.Settings = Names.Settable(name).Aggregate(Settings, (all, one) => all.With(one.Slot, value));
        return other;
    }

    /// <summary>The model for stochastic runs, in which reactions move molecules. Its slots are its own.</summary>
    public Workspace Counted() => Declared.Flows.All(flow => flow.Reaction is null)
        ? this
        : new Workspace(this, new CountedForm(Declared, EvaluateSettings()).Build());

    /// <summary>
    /// Compiles a form of this model that has no stays left, with the kernels of a split if one is given.
    /// </summary>
    public CompiledModel Compile(LoweredModel model, InfectionTerms? infection = null) =>
        Compile(ModelSource.Generate(model, infection));

    public CompiledModel Compile(ModelSource source) =>
        loaded.GetValueOrDefault(source.Text) ?? (loaded[source.Text] = ModelLoader.Load(cache.GetOrCompile(source)));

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

    private static ModelNames NamesOf(ImmutableArray<Variable> variables, IEnumerable<string> constants) =>
        new(variables) { Constants = constants, Closest = Spelling.Closest };

    private Settings GivenSettings() => Given.IsEmpty ? Settings.None : new Settings([.. Given
        .Where(set => !Names.Constants.Contains(set.Name))
        .SelectMany(set => Names.Settable(set.Name).Select(quantity => (quantity.Slot, set.Value)))]);

    private ModelNames BoundNames() => NamesOf([.. Frame.Variables], Compilation.Constants.Keys);

    private CompiledModel CompileRunner()
    {
        byte[] image = cache.GetOrCompile(ModelSource.Generate(Runnable));
        shortcut.Keep(Compilation, byName, image);
        return ModelLoader.Load(image);
    }
}
