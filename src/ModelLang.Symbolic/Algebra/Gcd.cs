using System.Numerics;

namespace ModelLang.Symbolic.Algebra;

/// <summary>Multivariate greatest common divisors, by primitive remainder sequences (Knuth, section 4.6.1).</summary>
internal static class Gcd
{
    private const int MaxVariables = 200;

    /// <summary>The divisor with a positive leading coefficient. At most one argument may be zero.</summary>
    public static Polynomial Of(Polynomial a, Polynomial b)
    {
        if (a.IsZero || b.IsZero)
        {
            Polynomial other = a.IsZero ? b : a;
            return other * Polynomial.Constant(a.Budget, other.Terms[0].Coefficient.Sign);
        }

        if (a.Terms.Length == 1 || b.Terms.Length == 1)
        {
            (Term left, Term right) = (a.Content, b.Content);
            BigInteger whole = BigInteger.GreatestCommonDivisor(left.Coefficient, right.Coefficient);
            return Polynomial.Of(a.Budget, [new Term(left.Monomial.Gcd(right.Monomial), whole)]);
        }

        // Each level of the recursion removes a variable.
        if (a.Degrees.Count + b.Degrees.Count > MaxVariables)
        {
            throw new NoClosedFormException();
        }

        int x = a.Degrees.MinBy(degree => degree.Value).Key;
        Polynomial first = Content(a, x), second = Content(b, x), common = Of(first, second);
        if (Modular.AreCoprime(a, b, x))
        {
            return common;
        }

        (a, b) = (a.Over(first)!, b.Over(second)!);
        while (!b.IsZero)
        {
            Polynomial rest = PseudoRemainder(a, b, x);
            (a, b) = (b, rest.IsZero ? rest : rest.Over(Content(rest, x))!);
        }

        return Of(common * a, b);
    }

    private static Polynomial Content(Polynomial polynomial, int x) => polynomial.Coefficients(x)
        .Where(coefficient => !coefficient.IsZero)
        .OrderBy(coefficient => coefficient.Terms.Length)
        .Aggregate(Polynomial.Constant(polynomial.Budget, 0), Of);

    private static Polynomial PseudoRemainder(Polynomial a, Polynomial b, int x)
    {
        Polynomial leading = b.Coefficients(x)[^1];
        while (!a.IsZero && a.Degree(x) >= b.Degree(x))
        {
            var shift = Polynomial.Variable(a.Budget, x, a.Degree(x) - b.Degree(x));
            a = (leading * a) - (a.Coefficients(x)[^1] * shift * b);
        }

        return a;
    }
}
