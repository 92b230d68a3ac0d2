using System.Collections.Immutable;
using ModelLang.Compiler.Lowering;
using ModelLang.Compiler.Text;
using ModelLang.Symbolic;

namespace ModelLang.Compiler.Binding;

/// <summary>
/// Makes a difference equation first order: <c>x(t-1)</c>, <c>x(t-2)</c>, ... become states of those names.
/// </summary>
internal sealed class DiscreteLags(Binder binder)
{
    // Each chain starts with a declared state, and goes back one step at a time.
    private readonly OrderedDictionary<Symbol, List<Symbol>> chains = [];
    private readonly Dictionary<Symbol, (Symbol Declared, int Steps)> added = [];

    private ExprPool Pool => binder.Pool;

    /// <summary>Replaces each earlier value in an expression, which was moved to <paramref name="time"/>.</summary>
    public Expr? Replace(Expr expression, Expr time, SourceSpan span)
    {
        const string What = "a lag in discrete time, which sets the number of states";
        Expr? offset = DelayBinder.Offset(time);
        if (offset is not null && binder.Timing.Static(new Value(offset), span, What) is null)
        {
            return null;
        }

        Interval steps = offset is null ? Interval.Unknown : binder.Intervals.Of(-offset);
        if (!steps.IsWholeWithin(0, Limits.WrittenOut))
        {
            binder.Fail(DynamicsRules.BadDelay, span, "In discrete time, an earlier time is t minus a whole number of "
                + $"steps from 0 to {Limits.WrittenOut}, as in x(t - 2).");
            return null;
        }

        return Dag.Rewrite(expression, Traits.Past, node =>
        {
            if (node.Op != Op.Past)
            {
                return node;
            }

            Expr[] choices = [.. Enumerable.Range((int)steps.Low, (int)(steps.High - steps.Low) + 1)
                .Select(step => Pool.Reference(Earlier(node.Symbol!, step, span), node.Indices))];
            return Pool.Apply(Op.Pick, Pool.Apply(Op.List, choices), (-offset!).Shifted(-(int)steps.Low));
        });
    }

    /// <summary>Gives the added states their initial values, from the histories, and returns their equations.</summary>
    public List<Assignment> Finish(IEnumerable<Assignment> histories)
    {
        ILookup<Symbol?, Assignment> historyOf = histories.ToLookup(history => history.Target.Symbol);
        var equations = new List<Assignment>();
        foreach ((Symbol declared, List<Symbol> chain) in chains)
        {
            Value past = History(binder.Declarations.States[declared], [.. historyOf[declared]]);
            for (int steps = 1; steps < chain.Count; steps++)
            {
                State state = binder.Declarations.States[chain[steps]];
                Expr initial = binder.Timing.At(past.Body, Pool.Reference(binder.Clock.Symbols.Start) - steps);
                binder.Declarations.Settings.Add(new Definition(state.Initial, past.Indices, initial, state.Span));
                Value target = binder.Shapes.Whole(state.Symbol);
                Expr later = Pool.Reference(chain[steps - 1], target.IndexReferences);
                equations.Add(new Assignment(target.Loops, target.Body, later, state.Span));
            }
        }

        return equations;
    }

    private Symbol Earlier(Symbol state, int steps, SourceSpan span)
    {
        (Symbol declared, int already) = added.GetValueOrDefault(state, (state, 0));
        chains.TryAdd(declared, [declared]);
        List<Symbol> chain = chains[declared];
        while (chain.Count <= already + steps)
        {
            string name = $"{declared.Name}(t-{Problems.Show(chain.Count)})";
            var symbol = new Symbol(name, Role.State, declared.Axes);
            added[symbol] = (declared, chain.Count);
            chain.Add(symbol);
            binder.Declarations.Add(
                new State(symbol, new Symbol(name, Role.Initial, declared.Axes), span) { Serves = declared });
        }

        return chain[already + steps];
    }

    // The value of each element before the start, as a function of t.
    private Value History(State state, ImmutableArray<Assignment> histories)
    {
        Value initial = binder.Shapes.Whole(state.Initial);
        if (histories.IsEmpty)
        {
            return initial;
        }

        if (histories is [var only]
            && only.Target.Args.SequenceEqual(only.Loops.Select(loop => Pool.Reference(loop.Index)))
            && only.Loops.TurnMoreThan(state.Symbol.Length - 1))
        {
            return new Value(only.Value, initial.Axes, [.. only.Loops.Select(loop => loop.Index)]);
        }

        Expr[] elements = [.. initial.Elements()];
        foreach (Assignment history in histories)
        {
            foreach (Func<Expr, Expr> turn in history.Loops.WriteOut())
            {
                elements[new Evaluator().Position(turn(history.Target))] = turn(history.Value);
            }
        }

        return binder.Shapes.FromElements(initial.Axes, elements);
    }
}
