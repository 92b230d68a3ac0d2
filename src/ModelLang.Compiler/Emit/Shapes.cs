using ModelLang.Compiler.Lowering;
using ModelLang.Symbolic;

namespace ModelLang.Compiler.Emit;

/// <summary>What the form of an expression says about how it varies with the state.</summary>
internal sealed class Shapes
{
    private readonly Dictionary<Symbol, Shape> lets = [];
    private readonly Dictionary<Expr, Shape> known = [];

    public Shapes(IEnumerable<Definition> definitions)
    {
        foreach (Definition let in definitions)
        {
            lets[let.Symbol] = Of(let.Value);
        }
    }

    /// <summary>Whether it is a sum of multiples of the present states and of time.</summary>
    public bool IsLinear(Expr value) => Of(value).IsLinear;

    /// <summary>The factors of a divisor that may pass through zero while no state does.</summary>
    public IEnumerable<Expr> VanishingFactors(Expr divisor) =>
        Dag.PostOrder([divisor], IsProduct).Where(factor => !IsProduct(factor) && factor.Has(Traits.State)
            && !factor.Has(Traits.Integral) && Of(factor).MayBeNegative);

    /// <summary>For a bell curve of the state, such as exp(−u²) or 1/cosh(u), how many widths u is from 0.</summary>
    public Expr? DistanceFromPeak(Expr node)
    {
        ExprPool pool = node.Pool;
        if (node.Op is not (Op.Exp or Op.Cosh) || !node.Has(Traits.State) || node.Has(Traits.Integral))
        {
            return null;
        }

        Expr? centred = node.Op == Op.Cosh ? node.Args[0]
            : Dag.PostOrder([node.Args[0]], IsScaling).Find(part => part.Has(Traits.State) && IsEven(part))?.Args[0];
        return centred is null || !Of(centred).MayBeNegative ? null
            : pool.Apply(Op.Sign, centred) * pool.Apply(Op.Sqrt, pool.Apply(Op.Abs, node.Args[0]));

        static bool IsScaling(Expr part) => part.Op is Op.Multiply or Op.Divide or Op.Negate && !IsEven(part);

        static bool IsEven(Expr part) => part.Op == Op.Abs || (part.Op == Op.Multiply && part.Args[0] == part.Args[1])
            || (part.Op == Op.Power && part.Args[1].IsNumber && double.IsEvenInteger(part.Args[1].Value));
    }

    private static bool IsProduct(Expr node) => node.Op is Op.Multiply or Op.Negate
        || (node.Op == Op.Power && !node.Args[1].Has(Traits.Varying));

    private Shape Of(Expr root)
    {
        foreach (Expr node in Dag.PostOrder([root], node => !known.ContainsKey(node)))
        {
            known[node] = known.TryGetValue(node, out Shape shape) ? shape : Classify(node);
        }

        return known[root];
    }

    private Shape Classify(Expr node)
    {
        if (node is { Op: Op.Reference, Symbol.Role: Role.Let })
        {
            return lets.GetValueOrDefault(node.Symbol, new Shape(IsLinear: false, MayBeNegative: true));
        }

        bool isLinear = !node.Has(Traits.Varying) || node.Op switch
        {
            Op.Reference or Op.New or Op.Add or Op.Subtract or Op.Negate or Op.Sum => true,
            Op.Multiply => node.Args.Count(factor => factor.Has(Traits.Varying)) == 1,
            Op.Divide => !node.Args[1].Has(Traits.Varying),
            _ => false,
        } && node.Args.All(part => known[part].IsLinear);
        bool mayBeNegative = node.Op switch
        {
            Op.Number => node.Value < 0,
            Op.Pi or Op.Reference or Op.Past or Op.Series or Op.Exp or Op.Sqrt or Op.Abs or Op.Cosh => false,
            Op.Power => known[node.Args[0]].MayBeNegative
                && node.Args[1] is not { Op: Op.Number, Value: 2 or 4 or 0.5 },
            Op.Sum or Op.Product => known[node.Args[2]].MayBeNegative,
            Op.If => node.Args[1..].Any(part => known[part].MayBeNegative),
            Op.New or Op.Add or Op.Multiply or Op.Divide or Op.Min or Op.Max or Op.Saturate =>
                node.Args.Any(part => known[part].MayBeNegative),
            _ => node.Has(Traits.Varying),
        };
        return new Shape(isLinear, mayBeNegative);
    }

    private readonly record struct Shape(bool IsLinear, bool MayBeNegative);
}
