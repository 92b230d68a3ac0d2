using System.Collections.Immutable;
using ModelLang.Compiler.Lowering;
using ModelLang.Symbolic;
using ModelLang.Symbolic.Printing;

namespace ModelLang.Compiler.Derivation;

/// <summary>An equation with its loops; or only part of one, where other lines add to the same elements.</summary>
internal sealed record LoopedEquation(ImmutableArray<Loop> Loops, Expr Target, Expr Value, bool IsPart);

/// <summary>Assembles equations from flows without unrolling, so that a large model reads as it was written.</summary>
internal static class LoopedEquations
{
    /// <summary>In the order of the states.</summary>
    public static List<LoopedEquation> Of(LoweredModel model)
    {
        ILookup<Symbol?, Assignment> equations = model.Equations.ToLookup(equation => equation.Target.Symbol);
        HashSet<Assignment> written = [.. model.Equations];
        ILookup<Symbol?, Assignment> terms = RateTerms.Of(model)
            .Where(term => !written.Contains(term))
            .ToLookup(term => term.Target.Symbol);
        return [.. model.States.SelectMany(state => equations[state.Symbol]
            .Select(equation => new LoopedEquation(equation.Loops, equation.Target, equation.Value, IsPart: false))
            .Concat(Assemble(terms[state.Symbol])))];
    }

    private static IEnumerable<LoopedEquation> Assemble(IEnumerable<Assignment> terms)
    {
        // Each statement has indices of its own, so those over the same range take the name of the first.
        var indices = new Dictionary<(int Place, Expr Low, Expr High), Symbol>();
        LoopedEquation[] lines = [.. terms.Select(Summed).Select(Renamed)
            .GroupBy(term => (term.Target, term.Loops.Length), (_, same) => new LoopedEquation(
                same.First().Loops,
                same.First().Target,
                same.First().Value.Pool.Total(same.Select(term => term.Value)),
                IsPart: false))];
        bool mayOverlap = lines.Length > 1 && lines.Any(line => !line.Loops.IsEmpty);
        return lines.Select(line => line with { IsPart = mayOverlap || !NamesEachOnce(line) });

        Assignment Renamed(Assignment term)
        {
            ExprPool pool = term.Value.Pool;
            var names = new Dictionary<Expr, Expr>();
            var loops = new List<Loop>();
            string[] bound = [.. Dag.PostOrder([term.Value])
                .Where(node => node.Op is Op.Sum or Op.Product or Op.Integral)
                .Select(node => node.Symbol!.Name)];
            foreach (Loop loop in term.Loops)
            {
                (Expr low, Expr high) = (Dag.Substitute(loop.Low, names), Dag.Substitute(loop.High, names));
                indices.TryAdd((loops.Count, low, high), loop.Index);
                Symbol index = indices[(loops.Count, low, high)];
                if (bound.Contains(index.Name) || loops.Exists(outer => outer.Index.Name == index.Name))
                {
                    return term;
                }

                names[pool.Reference(loop.Index)] = pool.Reference(index);
                loops.Add(new Loop(index, low, high));
            }

            return new([.. loops], Dag.Substitute(term.Target, names), Dag.Substitute(term.Value, names), term.Span);
        }
    }

    // A loop that the target does not use adds its turns up, as for all the moves out of one patch.
    private static Assignment Summed(Assignment term)
    {
        for (int i = term.Loops.Length - 1; i >= 0; i--)
        {
            Loop loop = term.Loops[i];
            if (!Dag.PostOrder([term.Target, .. term.Loops.SelectMany(other => new[] { other.Low, other.High })])
                .Exists(node => node.Symbol == loop.Index))
            {
                Expr? size = Signs.WithoutMinus(term.Value);
                Expr sum = term.Value.Pool.Reduce(Op.Sum, loop.Index, loop.Low, loop.High, size ?? term.Value);
                term = term with { Loops = term.Loops.RemoveAt(i), Value = size is null ? sum : -sum };
            }
        }

        return term;
    }

    private static bool NamesEachOnce(LoopedEquation line) =>
        line.Loops.All(loop => line.Target.Args.Any(index => index.Symbol == loop.Index && index.Op == Op.Reference));
}
