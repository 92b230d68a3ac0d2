using System.Numerics;

namespace ModelLang.Symbolic.Algebra;

/// <summary>
/// Values of polynomials at one fixed, irregular point modulo a prime: a quick way to rule a factor out.
/// </summary>
internal static class Modular
{
    public const long Prime = int.MaxValue;

    public static long Image(Polynomial polynomial)
    {
        polynomial.Budget.Spend(polynomial.Terms.Length);
        return polynomial.Terms.Aggregate(0L, (sum, term) => (sum + term.Monomial.Powers.Aggregate(
            Image(term.Coefficient),
            (product, power) => product * Raise(Point(power.Variable), power.Exponent) % Prime)) % Prime);
    }

    /// <summary>The image with one variable left free, from the power 0 up.</summary>
    public static long[] Image(Polynomial polynomial, int variable) =>
        Array.ConvertAll(polynomial.Coefficients(variable), Image);

    /// <summary>True only when no common factor of the two holds the variable; false may be chance.</summary>
    public static bool AreCoprime(Polynomial first, Polynomial second, int variable)
    {
        long[] a = Image(first, variable), b = Image(second, variable);
        if (a[^1] == 0 || b[^1] == 0)
        {
            return false;
        }

        first.Budget.Spend((long)a.Length * b.Length / 8);
        while (b.Length > 0)
        {
            (a, b) = (b, Remainder(a, b));
        }

        return a.Length == 1;
    }

    /// <summary>Whether the homogeneous form of a polynomial vanishes at top/bottom.</summary>
    public static bool IsRoot(long[] coefficients, long top, long bottom)
    {
        long sum = 0, scale = 1;
        for (int k = coefficients.Length - 1; k >= 0; k--, scale = scale * bottom % Prime)
        {
            sum = ((sum * top % Prime) + (coefficients[k] * scale)) % Prime;
        }

        return sum == 0;
    }

    private static long Image(BigInteger whole) => ((long)(whole % Prime) + Prime) % Prime;

    private static long Point(int variable)
    {
        ulong mixed = (ulong)(variable + 1) * 0x9E3779B97F4A7C15;
        return (long)((mixed ^ (mixed >> 29)) * 0xBF58476D1CE4E5B9 % Prime);
    }

    private static long Raise(long value, long exponent)
    {
        long result = 1;
        for (; exponent > 0; exponent >>= 1, value = value * value % Prime)
        {
            result = exponent % 2 == 1 ? result * value % Prime : result;
        }

        return result;
    }

    private static long[] Remainder(long[] a, long[] b)
    {
        long inverse = Raise(b[^1], Prime - 2);
        for (int shift = a.Length - b.Length; shift >= 0; shift--)
        {
            long multiple = Prime - (a[shift + b.Length - 1] * inverse % Prime);
            for (int k = 0; k < b.Length; k++)
            {
                a[shift + k] = (a[shift + k] + (multiple * b[k])) % Prime;
            }
        }

        return a[..(Array.FindLastIndex(a, value => value != 0) + 1)];
    }
}
