using ModelLang.Compiler.Lowering;
using ModelLang.Symbolic;

namespace ModelLang.Compiler.Derivation;

/// <summary>The equation of each state element, and what follows from it by differentiation.</summary>
internal static class StateEquations
{
    /// <summary>Each element's derivative, or in discrete time its next value less its present one.</summary>
    public static IReadOnlyList<Expr> Changes(Unroller unrolled) => unrolled.Model.IsDiscrete
        ? [.. unrolled.Rates.Zip(unrolled.States.Elements, (next, now) => next - now)]
        : unrolled.Rates;

    /// <summary>The Jacobian with its zeros written out.</summary>
    public static Expr[][] DenseJacobian(IReadOnlyList<Expr> rows, IReadOnlyList<Expr> leaves)
    {
        Expr[][] matrix = [.. rows.Select(row => Enumerable.Repeat(row.Pool.Zero, leaves.Count).ToArray())];
        foreach ((int row, int column, Expr value) in Derivative.Jacobian(rows, leaves))
        {
            matrix[row][column] = value;
        }

        return matrix;
    }

    /// <summary>The present state elements that unrolled expressions name.</summary>
    public static IEnumerable<Expr> StatesIn(IEnumerable<Expr> roots) =>
        Dag.PostOrder(roots, node => node.Has(Traits.State))
            .Where(node => node is { Op: Op.Reference, Symbol.Role: Role.State } && node.Position() >= 0);

    /// <summary>The delayed states, and the integrals over states, that unrolled expressions use directly.</summary>
    public static IEnumerable<Expr> Memories(IEnumerable<Expr> roots) =>
        Dag.PostOrder(roots, node => !IsMemory(node))
            .Where(node => IsMemory(node) && node.Has(Traits.State | Traits.Past));

    /// <summary>
    /// A bound on the operations that a Jacobian with so many columns takes, found without taking them.
    /// </summary>
    public static double JacobianCost(IEnumerable<Expr> rows, int columns)
    {
        var leavesBelow = new Dictionary<Expr, double>();
        foreach (Expr node in Dag.PostOrder(rows, node => !IsMemory(node)))
        {
            leavesBelow[node] = IsMemory(node) || node.Symbol?.Role == Role.State
                ? 1
                : Math.Min(columns, node.Args.Sum(arg => leavesBelow[arg]));
        }

        return leavesBelow.Values.Sum();
    }

    /// <summary>Evaluates unrolled expressions at a state vector.</summary>
    public static Evaluator At(Unroller unrolled, Evaluator settings, IReadOnlyList<double> state) =>
        new((symbol, position) => symbol.Role == Role.State
            ? state[unrolled.States.OffsetOf(symbol) + position]
            : settings.Evaluate(unrolled.Model.Pool.Element(symbol, position)));

    private static bool IsMemory(Expr node) => node.Op is Op.Past or Op.Integral;
}
