using System.Collections.Immutable;
using ModelLang.Compiler.Diagnostics;
using ModelLang.Compiler.Lowering;
using ModelLang.Compiler.Text;
using ModelLang.Runtime.Kernels;

namespace ModelLang.Engine.Markov;

/// <summary>Reads the chances or rates of a chain off a model, however it is written, and checks them.</summary>
internal sealed class TransitionTable
{
    private const int MostStates = 3000, MostNamedRows = 10;
    private const double Tolerance = 1e-9, Rounding = 1e-15;

    private readonly LoweredModel model;
    private readonly StateTable states;
    private readonly Linearization kernel;

    public TransitionTable(Workspace workspace, CancellationToken cancellation)
    {
        model = workspace.Staged;
        states = new StateTable(model);
        CheckKind();
        kernel = new Linearization(workspace.Runner, workspace.Settings);
        if (kernel.Layout.LagCount > 0 || kernel.Layout.UsesTime)
        {
            throw NotAChain(model.Span, kernel.Layout.LagCount > 0
                ? "A Markov chain has no memory, but this model has a delay. Use 'run' or 'equilibria'."
                : "'markov' needs constant rates, but these change with time. Use 'run'"
                    + (model.IsDiscrete ? ", or 'growth' for the long-run shares in each season." : "."));
        }

        Start = kernel.InitialState.ToArray();
        Moves = new double[Count, Count];
        for (int from = 0; from < Count; from++)
        {
            cancellation.ThrowIfCancellationRequested();
            double[] alone = new double[Count];
            alone[from] = 1;
            foreach ((int to, double move) in Step(alone).Index())
            {
                // What stays is 1 less the flows out, which rounding can leave just beside 0.
                Moves[from, to] = to == from && model.IsDiscrete && Math.Abs(move) < Rounding ? 0 : move;
            }
        }

        CheckLinear();
        CheckRows();
    }

    public ImmutableArray<string> Names => states.Names;

    /// <summary>From row to column.</summary>
    public double[,] Moves { get; }

    public double[] Start { get; }

    private int Count => Names.Length;

    private IEnumerable<int> All => Enumerable.Range(0, Count);

    private static ModelException NotAChain(SourceSpan place, string message) =>
        new(MatrixModelRules.NotAChain.At(place, message));

    private double[] Step(double[] state)
    {
        double[] result = new double[Count];
        kernel.Evaluate(KernelMethod.Rates, 0, state, result);
        return result;
    }

    private void CheckKind()
    {
        if (model.Events is [ModelEvent first, ..])
        {
            throw NotAChain(first.Span, "A Markov chain has no events. Remove this one, or use 'run'.");
        }

        if (model.Stays is [Stay stay, ..])
        {
            throw NotAChain(stay.Span, "A Markov chain has no memory, but a fixed stay has. Use erlang(stages, mean).");
        }

        if (Count is 0 or > MostStates)
        {
            throw NotAChain(model.Span, $"'markov' takes from 1 to {MostStates} states, and this model has {Count}.");
        }
    }

    private void CheckLinear()
    {
        double[] mixed = [.. All.Select(i => (1.5 + Math.Sin(i + 1)) / (3 * Count))];
        double[][] trials = [new double[Count], mixed, [.. mixed.Select((x, i) => x * x * (i + 1))], Start];
        foreach (double[] trial in trials)
        {
            foreach ((int to, double actual) in Step(trial).Index())
            {
                double[] terms = [.. All.Select(from => trial[from] * Moves[from, to])];
                if (!(Math.Abs(actual - terms.Sum()) <= Tolerance * (terms.Sum(Math.Abs) + Math.Abs(trial[to]))))
                {
                    throw NotAChain(states.PlaceOf(to), $"The change in {Names[to]} is not a sum of finite constants "
                        + "times states, so this is not a Markov chain. 'equilibria' takes nonlinear models and "
                        + "inflows, and 'run --stochastic' simulates flows at random.");
                }
            }
        }
    }

    private void CheckRows()
    {
        ImmutableArray<Diagnostic> faults = [.. All.Select(from => (from, Fault: FaultOf(from)))
            .Where(row => row.Fault is not null).Take(MostNamedRows)
            .Select(row => MatrixModelRules.RowDoesNotSum.At(states.PlaceOf(row.from), row.Fault!))];
        if (!faults.IsEmpty)
        {
            throw new ModelException(faults);
        }
    }

    private string? FaultOf(int from)
    {
        string name = Names[from];
        int negative = All.FirstOrDefault(to => Moves[from, to] < 0 && (to != from || model.IsDiscrete), -1);
        if (negative >= 0)
        {
            return negative == from
                ? $"The chances of leaving {name} sum to {(1 - Moves[from, from]).Show(12)}. Make them at most 1."
                : $"The move from {name} to {Names[negative]} has the weight {Moves[from, negative].Show()}. "
                    + "It cannot be negative.";
        }

        double sum = All.Sum(to => Moves[from, to]);
        if (!model.IsDiscrete)
        {
            return Math.Abs(sum) <= Tolerance * Math.Abs(Moves[from, from]) ? null
                : $"{name} is left at the rate {(-Moves[from, from]).Show(12)}, but the other states gain from it at "
                    + $"{All.Where(to => to != from).Sum(to => Moves[from, to]).Show(12)}. "
                    + (sum < 0 ? "Give those who leave a state of their own." : "A Markov chain has no births.");
        }

        return Math.Abs(sum - 1) <= Tolerance ? null
            : $"The chances from {name} sum to {sum.Show(12)}, not 1. " + (IsTransposed()
                ? "Those into each state do, so the matrix is the wrong way round: swap the two sides of '@'."
                : sum < 1 ? "Mend the row, or give those who leave a state of their own."
                : "Mend the row; for a population that multiplies, use 'growth'.");
    }

    private bool IsTransposed() => All.All(to => Math.Abs(All.Sum(from => Moves[from, to]) - 1) <= Tolerance);
}
