using ModelLang.Compiler.Lowering;
using ModelLang.Symbolic;

namespace ModelLang.Compiler.Stochastic;

/// <summary>Finds the forward and the backward rate in the net rate of a reversible reaction.</summary>
internal sealed class Directions
{
    private readonly Flow flow;
    private readonly Dictionary<Expr, (Expr Gain, Expr Loss)> parts = [];

    private Directions(Flow flow) => this.flow = flow;

    private Expr Zero => flow.Rate.Pool.Zero;

    /// <summary>A flow for each direction that the rate has; null if they cannot be told apart.</summary>
    /// <param name="flow">A flow with no <c>let</c> in its rate.</param>
    public static Flow[]? Of(Flow flow) => new Directions(flow).Split();

    private static double Count(IEnumerable<Species> side, Expr state) =>
        side.Where(one => one.State == state).Sum(one => one.Count);

    // The power with which a rate vanishes as a state does. A Hill coefficient that is a parameter counts as 1.
    private static double Order(Expr rate, Expr state)
    {
        var orders = new Dictionary<Expr, double>();
        foreach (Expr node in Dag.PostOrder([rate]))
        {
            orders[node] = node == state ? 1 : node.IsZero ? double.PositiveInfinity : node.Op switch
            {
                Op.Multiply => orders[node.Args[0]] + orders[node.Args[1]],
                Op.Divide => orders[node.Args[0]] - orders[node.Args[1]],
                Op.Add or Op.Subtract or Op.If => Math.Min(orders[node.Args[^2]], orders[node.Args[^1]]),
                Op.Power => orders[node.Args[0]] * (node.Args[1].IsNumber ? node.Args[1].Value : 1),
                Op.Sqrt => orders[node.Args[0]] / 2,
                Op.Negate or Op.New => orders[node.Args[0]],
                _ => 0,
            };
        }

        return orders[rate];
    }

    private Flow[]? Split()
    {
        foreach (Expr node in Dag.PostOrder([flow.Rate]))
        {
            parts[node] = Parts(node);
        }

        (Expr gain, Expr loss) = parts[flow.Rate];
        Flow forward = flow with { Rate = gain };
        Flow backward = flow with { Sources = flow.Products, Products = flow.Sources, Rate = loss };
        if (loss.IsZero || gain.IsZero)
        {
            return [loss.IsZero ? flow : backward];
        }

        // A difference is two reactions if each side stops with its own reactants, and not with those of the other.
        // One in which they play no part, as in beta * S * I * (1 - closed), is a single reaction.
        (double Own, double Other, double Given)[] reactants =
            [.. Reactants(forward, backward), .. Reactants(backward, forward)];
        return !reactants.Any(one => one.Own > one.Other) ? [flow]
            : reactants.All(one => one.Other <= one.Given) ? [forward, backward]
            : null;
    }

    // For each state that a direction uses up: its order there, its order in the other, and how many come back.
    private static IEnumerable<(double, double, double)> Reactants(Flow one, Flow other) => RateTerms.NetChanges(one)
        .Where(change => change.Count < 0).Select(change => change.State)
        .Select(state => (Order(one.Rate, state), Order(other.Rate, state), Count(one.Products, state)));

    // A difference that has no state in it, such as 1 - p, is a factor like any other.
    private (Expr Gain, Expr Loss) Parts(Expr node)
    {
        if (node.IsNumber && node.Value < 0)
        {
            return (Zero, -node);
        }

        if (node.Args.IsEmpty || IsFallingFactor(node))
        {
            return (node, Zero);
        }

        ((Expr a, Expr notA), (Expr b, Expr notB)) = (parts[node.Args[0]], parts[node.Args[^1]]);
        (Expr Gain, Expr Loss) split = node.Op switch
        {
            Op.Negate => (notA, a),
            Op.New => (a, notA),
            Op.Add => (a + b, notA + notB),
            Op.Subtract => (a + notB, notA + b),
            Op.Multiply => ((a * b) + (notA * notB), (a * notB) + (notA * b)),
            Op.Divide => (a / node.Args[1], notA / node.Args[1]),
            Op.If => (
                node.Pool.Apply(Op.If, node.Args[0], parts[node.Args[1]].Gain, b),
                node.Pool.Apply(Op.If, node.Args[0], parts[node.Args[1]].Loss, notB)),
            _ => (node, Zero),
        };
        return split.Loss.IsZero || !(split.Gain.IsZero || node.Has(Traits.State)) ? (node, Zero) : split;
    }

    // X - 1 counts the partners of a molecule where a jump needs two.
    private bool IsFallingFactor(Expr node) =>
        node is { Op: Op.Subtract or Op.Add, Args: [var state, { IsNumber: true } number] }
        && (node.Op == Op.Add ? -number.Value : number.Value) is > 0 and var less
        && less <= Math.Max(Count(flow.Sources, state), Count(flow.Products, state)) - 1;
}
