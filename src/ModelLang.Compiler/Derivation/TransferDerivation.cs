using ModelLang.Compiler.Lowering;
using ModelLang.Symbolic;
using ModelLang.Symbolic.Algebra;

namespace ModelLang.Compiler.Derivation;

/// <summary>
/// G(s) = C(s)·(s·I − A(s))⁻¹·B + D: how an output answers a small change of a parameter that varies like
/// exp(s·t), or for a map like z^t. A delay τ puts exp(−s·τ) into A and C.
/// </summary>
internal sealed class TransferDerivation
{
    private readonly Expr variable;
    private readonly Expr[][] slopes;
    private readonly Expr[] inputSlopes;

    /// <param name="unrolled">A model with constant coefficients.</param>
    /// <param name="input">A parameter's element.</param>
    /// <param name="output">An unrolled expression.</param>
    /// <param name="variable">What stands for s or z.</param>
    /// <param name="follows">Whether a parameter's element follows its definition, since no user has set it.</param>
    /// <exception cref="NoClosedFormException">An integral has no closed form.</exception>
    public TransferDerivation(Unroller unrolled, Expr input, Expr output, Expr variable, Func<Expr, bool> follows)
    {
        this.variable = variable;
        var dependents = new Dictionary<Expr, Expr>();
        foreach (Definition parameter in unrolled.Model.Settings.Where(s => s.Symbol.Role == Role.Parameter))
        {
            foreach ((int position, Expr definition) in unrolled.Elements(parameter).Index())
            {
                Expr element = input.Pool.Element(parameter.Symbol, position);
                Expr value = Dag.Substitute(definition, dependents);
                if (Dag.PostOrder([value]).Contains(input) && follows(element))
                {
                    dependents[element] = value;
                }
            }
        }

        Expr[] rows = [.. unrolled.Rates.Append(output).Select(row => Dag.Substitute(row, dependents))];
        slopes = [.. rows.Select(row => unrolled.States.Elements.Select(state => Slope(row, state)).ToArray())];
        inputSlopes = [.. rows.Select(row => Derivative.Of(SteadyForm.Require(row), input))];
    }

    /// <summary>The formula, with the slopes as <paramref name="read"/> gives them at an equilibrium.</summary>
    /// <exception cref="NoClosedFormException">It is too costly.</exception>
    public Expr? Solve(RationalForm form, Func<Expr, Fraction> read, Evaluator values)
    {
        Fraction[][] a = [.. slopes.Select(row => row.Select(read).ToArray())];
        Fraction[][] b = [.. inputSlopes.Select(slope => new[] { read(slope) })];
        if (FractionMatrix.Solve(FractionMatrix.Shifted(form.Read(variable), a[..^1]), b[..^1]) is not { } states)
        {
            return null;
        }

        Fraction gain = form.Field.Sum([b[^1][0], .. a[^1].Zip(states, (slope, state) => slope * state[0])]);
        return new PaperForm(form) { Main = form.AtomOf(variable), Values = values }.Write(gain);
    }

    // The change of an expression when one state has been changing like exp(s·t).
    private Expr Slope(Expr expression, Expr state)
    {
        Expr[] leaves = [.. Dag.PostOrder([expression], node => node.Op is not (Op.Past or Op.Integral)).Where(node =>
            node == state || node.Op == Op.Integral || (node.Op == Op.Past && SteadyForm.Require(node) == state))];
        return state.Pool.Total(Derivative.Jacobian([expression], leaves)
            .Select(partial => SteadyForm.Require(partial.Value) * Echo(leaves[partial.Column], state)));
    }

    private Expr Echo(Expr leaf, Expr state)
    {
        ExprPool pool = leaf.Pool;
        return leaf.Op switch
        {
            Op.Past =>
                pool.Apply(Op.Exp, Simplifier.Factor(variable * SteadyForm.Require(leaf.Args[0] - pool.Time))),
            Op.Integral when (leaf.Args[0] + leaf.Args[1]).Has(Traits.State | Traits.Past) =>
                throw new NoClosedFormException(),
            Op.Integral => SteadyForm.Integrate(leaf, Slope(leaf.Args[2], state)),
            _ => pool.One,
        };
    }
}
