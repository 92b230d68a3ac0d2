using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using ModelLang.Compiler.Lowering;
using ModelLang.Runtime.Curves;
using ModelLang.Symbolic;

namespace ModelLang.Sbml.Exporting;

/// <summary>
/// Proves that a rate cannot be negative, at the exported values. A state is never negative if it does not start
/// so, is not set so, and does not fall while it is 0, given the same of the other such states.
/// </summary>
internal sealed class RateSigns
{
    // Beyond this many operations nothing more is proved.
    private const int MostWork = 5_000_000;

    private readonly Evaluator settings;
    private readonly Dictionary<Symbol, Definition> lets;
    private readonly Dictionary<Symbol, Bounds> fixedBounds = [];
    private readonly Dictionary<Expr, Bounds> known = [];
    private readonly HashSet<Symbol> neverNegative;
    private int work;

    public RateSigns(LoweredModel model, Evaluator settings)
    {
        this.settings = settings;
        lets = model.Lets.ToDictionary(let => let.Symbol);
        foreach (Definition setting in model.Settings)
        {
            fixedBounds[setting.Symbol] = Hull(setting.Loops, setting.Target);
        }

        fixedBounds[model.Pool.Time.Symbol!] = fixedBounds[model.Clock.Start] with { High = double.PositiveInfinity };
        foreach (DataSeries data in model.Series.Where(data => data.Interpolation != Interpolation.Spline))
        {
            fixedBounds[data.Symbol] = new(data.Values.Min(), data.Values.Max());
        }

        neverNegative = [.. model.States.Where(one => fixedBounds[one.Initial].Low >= 0).Select(one => one.Symbol)];
        Assignment[] values = [.. model.Events.SelectMany(one => one.Assignments), .. model.Histories];
        Assignment[] changes = [.. RateTerms.Of(model)];
        for (int before = -1; before != neverNegative.Count;)
        {
            before = neverNegative.Count;
            Strike(values, one => Of(one.Value, known, null));
            Strike(changes, one => Of(one.Value, [], one.Target));
            known.Clear();
        }
    }

    public bool MayBeNegative(Expr rate) => !(Of(rate, known, null).Low >= 0);

    private void Strike(Assignment[] assignments, Func<Assignment, Bounds> bounds)
    {
        foreach (Assignment one in assignments.Where(one => neverNegative.Contains(one.Target.Symbol!)))
        {
            if (!(bounds(one).Low >= 0))
            {
                neverNegative.Remove(one.Target.Symbol!);
            }
        }
    }

    private Bounds Hull(ImmutableArray<Loop> loops, Expr value) =>
        LoopRunner.Turns(loops, settings).Select(turn => Bounds.Of(turn.Evaluate(value)))
            .DefaultIfEmpty(Bounds.Any).Aggregate(Bounds.Hull);

    // The bounds of an expression while the state element 'empty' is 0.
    private Bounds Of(Expr root, Dictionary<Expr, Bounds> done, Expr? empty)
    {
        if (work > MostWork || !RuntimeHelpers.TryEnsureSufficientExecutionStack())
        {
            return Bounds.Any;
        }

        foreach (Expr node in Dag.PostOrder([root], one => !done.ContainsKey(one)).Where(one => !done.ContainsKey(one)))
        {
            work++;
            done[node] = node switch
            {
                _ when node == empty => Bounds.Of(0),
                { Op: Op.Number or Op.Pi } => Bounds.Of(settings.Evaluate(node)),
                { Op: Op.Reference, Symbol.Role: Role.Let } => Of(lets[node.Symbol].At(node.Indices), done, empty),
                { Op: Op.Reference or Op.Past or Op.Series } => neverNegative.Contains(node.Symbol!)
                    ? Bounds.NotNegative
                    : fixedBounds.GetValueOrDefault(node.Symbol!, Bounds.Any),
                _ => Bounds.Apply(node, [.. node.Args.Select(arg => done[arg])]),
            };
        }

        return done[root];
    }
}
