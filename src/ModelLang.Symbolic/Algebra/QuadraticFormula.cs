namespace ModelLang.Symbolic.Algebra;

internal static class QuadraticFormula
{
    /// <summary>Both roots of a·x² + b·x + c, which does not factor. None when they are complex numbers.</summary>
    public static Expr[] Roots(RationalForm form, PaperForm paper, Fraction a, Fraction b, Fraction c)
    {
        ExprPool pool = form.Pool;
        if (a.Coefficient.Sign < 0)
        {
            (a, b, c) = (-a, -b, -c);
        }

        Fraction discriminant = (b * b) - (4 * a * c);
        if (discriminant is { IsNumber: true, Coefficient.Sign: < 0 })
        {
            return [];
        }

        if (b.IsZero)
        {
            Expr size = pool.Apply(Op.Sqrt, paper.Write(-c / a));
            return [size, -size];
        }

        Expr apart =
            pool.Apply(Op.Power, paper.Write(b.EvidentSign < 0 ? -b : b), pool.Number(2)) + paper.Write(-4 * a * c);
        Expr root = pool.Apply(Op.Sqrt, Simplifier.Shorter(apart, paper.Write(discriminant)));
        (Expr middle, Expr bottom) = (paper.Write(-b), paper.Write(2 * a));
        return [(middle + root) / bottom, (middle - root) / bottom];
    }
}
