using System.Collections.Immutable;
using ModelLang.Compiler.Emit;
using ModelLang.Compiler.Lowering;
using ModelLang.Symbolic;

namespace ModelLang.Compiler.Stochastic;

/// <summary>
/// A model arranged for jumps. Its <c>let</c>s are those that rates use, and each depends on states or on time but
/// not on both. So a jump leaves the functions of time as they are, and time leaves the sums of states.
/// </summary>
internal sealed class JumpForm
{
    private readonly Dictionary<Symbol, Definition> timedLets = [];
    private readonly Dictionary<Expr, Expr> inlined = [], renamed = [];
    private readonly List<Definition> forcings = [];

    private JumpForm()
    {
    }

    /// <summary>Erlang stays become stages; fixed ones remain.</summary>
    /// <returns>The model, and the states whose earlier values the outputs that it leaves out read.</returns>
    public static (LoweredModel Model, Symbol[] Remembered) Of(LoweredModel declared)
    {
        JumpRules.Check(declared);
        LoweredModel staged = StayExpansion.ToStages(WithStagedNeeds(declared));
        LoweredModel model = new JumpForm().Separate(staged);
        JumpRules.CheckSize(model);
        List<Expr> reads = Dag.PostOrder(staged.Lets.Select(let => let.Value), node => node.Has(Traits.Past));
        return (model, [.. reads.Where(node => node.Op == Op.Past).Select(node => node.Symbol!).Distinct()]);
    }

    // A reactant that is not used up has no stage to be drawn from, so the need for it moves into the rate.
    private static LoweredModel WithStagedNeeds(LoweredModel model)
    {
        ExprPool pool = model.Pool;
        HashSet<Symbol?> staged = [.. model.Stays.Where(s => s.Kind == StayKind.Erlang).Select(s => s.Source.Symbol)];
        Expr Guarded(Flow flow) => flow.Sources
            .Where(source => staged.Contains(source.State.Symbol) && flow.Products.Any(p => p.State == source.State))
            .GroupBy(source => source.State, (state, all) =>
                pool.Apply(Op.Less, state, pool.Number(all.Sum(s => s.Count))))
            .Aggregate(flow.Rate, (rate, lacks) => pool.Apply(Op.If, lacks, pool.Zero, rate));
        return model with { Flows = [.. model.Flows.Select(flow => flow with { Rate = Guarded(flow) })] };
    }

    private static bool IsForcing(Expr node) =>
        node.Has(Traits.Time) && !node.Has(Traits.State) && node.Op != Op.List && FreeIndices.Of(node).Count == 0;

    private LoweredModel Separate(LoweredModel model)
    {
        foreach (Definition let in model.Lets.Where(let => let.Value.Has(Traits.Time)))
        {
            timedLets[let.Symbol] = let with { Value = Inline(let.Value) };
        }

        ImmutableArray<Flow> flows = [.. model.Flows.Select(flow => flow with { Rate = NameForcings(flow) })];
        HashSet<Symbol> needed = [.. Dag.Symbols(flows.Select(flow => flow.Rate))];
        var lets = new Stack<Definition>();
        foreach (Definition let in model.Lets.Reverse()
            .Where(let => needed.Contains(let.Symbol) || !let.Value.Has(Traits.Varying)))
        {
            lets.Push(let);
            needed.UnionWith(Dag.Symbols([let.Value]));
        }

        return model with { Flows = flows, Lets = [.. lets, .. forcings], Columns = [] };
    }

    private Expr Inline(Expr value) => Dag.Rewrite(
        value,
        Traits.Time,
        node => node.Op == Op.Reference && timedLets.TryGetValue(node.Symbol!, out Definition? let)
            ? let.At(node.Indices) : node,
        inlined);

    private Expr NameForcings(Flow flow)
    {
        Expr rate = Inline(flow.Rate);
        ExprPool pool = rate.Pool;
        foreach (Expr part in Dag.PostOrder([rate], node => node.Has(Traits.Time) && !IsForcing(node)))
        {
            if (IsForcing(part) && !renamed.ContainsKey(part))
            {
                var name = new Symbol("forcing", Role.Let) { Carries = part.Traits & ~(Traits.Index | Traits.New) };
                forcings.Add(new Definition(name, [], part, flow.Span));
                renamed[part] = pool.Reference(name);
            }
        }

        return Dag.Rewrite(rate, Traits.Time, node => node, renamed);
    }
}
