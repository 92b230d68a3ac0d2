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

    /// <summary>Evaluates unrolled expressions at a state vector.</summary>
    public static Evaluator At(Unroller unrolled, Evaluator settings, IReadOnlyList<double> state) =>
        new((symbol, position) => symbol.Role == Role.State
            ? state[unrolled.States.OffsetOf(symbol) + position]
            : settings.Evaluate(unrolled.Model.Pool.Element(symbol, position)));
}
