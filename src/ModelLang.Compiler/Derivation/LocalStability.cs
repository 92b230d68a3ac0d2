using ModelLang.Symbolic;
using ModelLang.Symbolic.Algebra;

namespace ModelLang.Compiler.Derivation;

/// <summary>
/// Expressions that are all positive exactly when a linear system is asymptotically stable: the Routh-Hurwitz
/// conditions for a flow, and Jury's for a map. Each factor of the characteristic polynomial gives its own.
/// </summary>
internal static class LocalStability
{
    public const int MostStates = 4;

    /// <summary>The Jacobian on the set where the totals keep their values, without the totals' pivots.</summary>
    public static Expr[][] Restrict(Expr[][] jacobian, IReadOnlyList<ConservedTotal<Expr>> totals)
    {
        int[] kept = [.. Enumerable.Range(0, jacobian.Length).Except(totals.Select(total => total.Pivot))];
        return [.. kept.Select(i => kept.Select(j => jacobian[i][j] - jacobian[i][j].Pool.Total(
            from total in totals
            from term in total.Terms
            where term.State == j
            select term.Weight * jacobian[i][total.Pivot])).ToArray())];
    }

    /// <summary>The conditions for a matrix of at most <see cref="MostStates"/> rows.</summary>
    /// <exception cref="NoClosedFormException">They are too costly.</exception>
    public static Fraction[] Conditions(RationalForm form, Fraction[][] matrix, bool isDiscrete)
    {
        FractionField field = form.Field;
        int root = form.AtomOf(form.Pool.Reference(new Symbol("root", Role.Parameter)));
        return [.. FractionMatrix.Determinant(field, FractionMatrix.Shifted(field.Atom(root), matrix)).Above
            .Where(factor => factor.Polynomial.Degree(root) > 0)
            .Select(factor => factor.Polynomial.Coefficients(root).Select(field.Of).Reverse().ToArray())
            .Select(falling => falling.Select(coefficient => coefficient / falling[0]).ToArray())
            .SelectMany(monic => isDiscrete ? Jury(field, monic) : RouthHurwitz(monic))
            .Distinct()];
    }

    // For λ^n + a[1]·λ^(n−1) + ... + a[n].
    private static Fraction[] RouthHurwitz(Fraction[] a) => a.Length switch
    {
        2 or 3 => a[1..],
        4 => [a[1], a[3], (a[1] * a[2]) - a[3]],
        _ => [a[1], a[3], a[4], (a[3] * ((a[1] * a[2]) - a[3])) - (a[1] * a[1] * a[4])],
    };

    // p(1), ±p(−1), and the inner determinants of X ± Y, with X Toeplitz and Y Hankel in the coefficients.
    private static IEnumerable<Fraction> Jury(FractionField field, Fraction[] a)
    {
        int n = a.Length - 1;
        yield return field.Sum(a);
        yield return field.Sum(a.Select((coefficient, k) => k % 2 == 0 ? coefficient : -coefficient));
        for (int skipped = 0; 2 * skipped < n - 1; skipped++)
        {
            int[] inner = [.. Enumerable.Range(skipped, n - 1 - (2 * skipped))];

            // In the plane, 1 + a[2] > 0 follows from the first two.
            foreach (int sign in n == 2 ? [-1] : (int[])[-1, 1])
            {
                yield return FractionMatrix.Determinant(field, [.. inner.Select(i => inner
                    .Select(j => At(j - i) + (sign * At((2 * n) - 2 - i - j)))
                    .ToArray())]);
            }
        }

        Fraction At(int k) => k >= 0 && k <= n ? a[k] : field.Zero;
    }
}
