using ModelLang.Symbolic;
using ModelLang.Symbolic.Algebra;
using Sum = System.Collections.Generic.Dictionary<
    ModelLang.Symbolic.Algebra.Monomial, ModelLang.Compiler.Derivation.Conservation.RoundedWeight>;

namespace ModelLang.Compiler.Derivation.Conservation;

/// <summary>
/// Multiplies rates out into numbers times products of atoms, at a cost in proportion to their size. Denominators,
/// calls and whatever would grow too long are atoms, which can hide a total but never make one up.
/// </summary>
internal sealed class RateExpansion
{
    private const int MaxDepth = 100, MostProducts = 256, MostCopies = 100_000, LargestPower = 8;

    private static readonly RoundedWeight One = new(1, 0);

    private readonly Dictionary<Expr, int> uses;
    private readonly Dictionary<Expr, Sum> expanded = [];

    private RateExpansion(IReadOnlyList<Expr> rates) =>
        uses = Dag.PostOrder(rates).SelectMany(node => node.Args).Concat(rates).CountBy(node => node).ToDictionary();

    /// <summary>For each product of atoms, its coefficient in each rate that has it.</summary>
    public static List<Dictionary<int, RoundedWeight>> Columns(
        IReadOnlyList<Expr> rates, CancellationToken cancellation)
    {
        var expansion = new RateExpansion(rates);
        var columns = new Dictionary<Monomial, Dictionary<int, RoundedWeight>>();
        for (int row = 0; row < rates.Count; row++)
        {
            cancellation.ThrowIfCancellationRequested();
            foreach ((Monomial product, RoundedWeight weight) in expansion.Expand(rates[row], 0))
            {
                columns.TryAdd(product, []);
                columns[product][row] = weight;
            }
        }

        return [.. columns.Values];
    }

    private static Sum Atom(Expr node) => new() { [new Monomial([new Power(node.Id, 1)])] = One };

    private static Sum Number(double value) => value == 0 ? [] : new() { [Monomial.One] = new RoundedWeight(value) };

    private static Sum Multiply(Sum a, Sum b)
    {
        Sum product = [];
        foreach ((Monomial left, RoundedWeight times) in a)
        {
            NullSpace<RoundedWeight>.AddTo(
                product, times, b.Select(term => KeyValuePair.Create(left * term.Key, term.Value)));
        }

        return product;
    }

    private Sum Expand(Expr node, int depth)
    {
        if (!expanded.TryGetValue(node, out Sum? sum))
        {
            sum = depth > MaxDepth ? Atom(node) : Convert(node, depth + 1);
            int count = uses.GetValueOrDefault(node);
            expanded[node] = sum = count > 1 && sum.Count > LargestPower && (long)sum.Count * count > MostCopies
                ? Atom(node)
                : sum;
        }

        return sum;
    }

    private Sum Convert(Expr node, int depth)
    {
        return node.Op switch
        {
            Op.Number when double.IsFinite(node.Value) => Number(node.Value),
            Op.Add or Op.Subtract => Total(node, depth),
            Op.Negate => Multiply(Number(-1), Expand(node.Args[0], depth)),
            Op.Multiply => Product(node.Args[0], node.Args[1]),
            Op.Divide when !node.Args[1].IsZero && !node.Args[0].IsOne => Product(node.Args[0], 1 / node.Args[1]),
            Op.Power when node.Args[1] is { IsNumber: true, Value: >= 2 and <= LargestPower and var n }
                && double.IsInteger(n) =>
                Product(node.Args[0], node.Pool.Apply(Op.Power, node.Args[0], node.Args[1] - 1)),
            _ => Atom(node),
        };

        Sum Product(Expr left, Expr right)
        {
            (Sum a, Sum b) = (Expand(left, depth), Expand(right, depth));
            Sum product = Math.Min(a.Count, b.Count) <= 1 || (long)a.Count * b.Count <= MostProducts
                ? Multiply(a, b)
                : Multiply(Atom(left), Atom(right));

            // Repeated squaring would overflow an exponent.
            return product.Keys.Any(key => key.Powers.Any(power => power.Exponent > MostCopies)) ? Atom(node) : product;
        }
    }

    private Sum Total(Expr node, int depth)
    {
        Sum sum = [];
        do
        {
            NullSpace<RoundedWeight>.AddTo(sum, node.Op == Op.Add ? One : -One, Expand(node.Args[1], depth));
            node = node.Args[0];
        }
        while (node.Op is Op.Add or Op.Subtract && uses[node] == 1);

        NullSpace<RoundedWeight>.AddTo(sum, One, Expand(node, depth));
        return sum;
    }
}
