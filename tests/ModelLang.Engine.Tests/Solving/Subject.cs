using System.Collections.Concurrent;
using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Solving;
using ModelLang.Runtime.Sweeping;

namespace ModelLang.Engine.Tests.Solving;

/// <summary>A model handed straight to the solvers. Each text is compiled once for all tests.</summary>
internal sealed class Subject(Workspace workspace)
{
    private static readonly ConcurrentDictionary<string, Lazy<Subject>> Compiled = [];

    public CompiledModel Model { get; } = workspace.Runner;

    /// <summary>A semicolon stands for a line break.</summary>
    public static Subject Of(string text) =>
        Compiled.GetOrAdd(text, _ => new(() => new Subject(TestModel.Open(text.Replace(';', '\n'))))).Value;

    public Quantity this[string name] => workspace.Names.Readable(name).Single();

    public int SlotOf(string name) => workspace.Names.Settable(name).Single().Slot;

    public Settings Until(double end, params (string Name, double Value)[] values) => values.Aggregate(
        Settings.None.With(ModelLayout.EndSlot, end), (all, one) => all.With(SlotOf(one.Name), one.Value));

    /// <summary>A run that has reached its end.</summary>
    public Simulation Run(double end, SolverOptions? options = null, params (string Name, double Value)[] values)
    {
        var simulation = new Simulation(Model, Until(end, values), options ?? new());
        simulation.AdvanceTo(end);
        return simulation;
    }

    public double Final(string name, double end, SolverOptions? options = null) => Run(end, options).Read(this[name]);

    public SweepJob Job(
        double end, string varied, double[] values, params (MeasureKind Kind, string Name)[] all) => new(
        Model,
        Until(end),
        [SlotOf(varied)],
        (row, into) => into[0] = values[row],
        [.. all.Select(measure => new Measure(measure.Kind, this[measure.Name]))])
        {
            Count = values.Length,
        };

    /// <summary>The measures of each row, or its failure.</summary>
    public static List<(double[] Measures, string? Failure)> Rows(SweepJob job)
    {
        List<(double[], string?)> rows = [];
        Sweep.Run(job, block =>
        {
            Assert.Equal(job.First + rows.Count, block.First);
            for (int i = 0; i < block.Count; i++)
            {
                rows.Add((block.Row(i)[job.Slots.Length..].ToArray(), block.Failure(i)));
            }
        });
        return rows;
    }
}
