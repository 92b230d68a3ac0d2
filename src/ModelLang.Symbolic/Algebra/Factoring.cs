using System.Collections.Immutable;
using System.Numerics;

namespace ModelLang.Symbolic.Algebra;

/// <summary>
/// Factors polynomials over the integers, as far as models need: it finds the factors that lack one of the
/// variables, those that are linear in one, and repeated ones. So (x² + 1)(x² + 2), multiplied out, stays whole.
/// </summary>
internal sealed class Factoring
{
    private const int MaxCandidates = 20_000, LargestTrialPrime = 1000, MaxDepth = 200;

    private readonly Dictionary<Polynomial, Polynomial[]> known = [];
    private int depth;

    /// <summary>
    /// The factors of a polynomial that is not zero, each as often as it divides. They are primitive, with a
    /// positive leading coefficient, and their product times the whole number of the content is the polynomial.
    /// </summary>
    public Polynomial[] Of(Polynomial polynomial) =>
    [
        .. polynomial.Content.Monomial.Powers.SelectMany(power =>
            Enumerable.Repeat(Polynomial.Variable(polynomial.Budget, power.Variable), power.Exponent)),
        .. OfPrimitive(polynomial.Primitive()),
    ];

    /// <summary>Whether a factor that <see cref="Of"/> gave is known to have no factors itself.</summary>
    public static bool IsIrreducible(Polynomial factor) => factor.Degrees.ContainsValue(1);

    private static IEnumerable<BigInteger> Primes(BigInteger whole)
    {
        for (int prime = 2; prime <= LargestTrialPrime && prime * prime <= whole; prime++)
        {
            for (; (whole % prime).IsZero; whole /= prime)
            {
                yield return prime;
            }
        }

        if (whole > 1)
        {
            yield return whole;
        }
    }

    private static Polynomial? RepeatedPart(Polynomial polynomial)
    {
        int x = polynomial.Degrees.MinBy(degree => degree.Value).Key;
        Polynomial slope = polynomial.Derivative(x);
        return Modular.AreCoprime(polynomial, slope, x) || Gcd.Of(polynomial, slope) is not { IsConstant: false } common
            ? null
            : common;
    }

    private Polynomial[] OfPrimitive(Polynomial polynomial)
    {
        if (polynomial.IsConstant)
        {
            return [];
        }

        if (known.TryGetValue(polynomial, out Polynomial[]? factors))
        {
            return factors;
        }

        try
        {
            return known[polynomial] = ++depth > MaxDepth ? throw new NoClosedFormException()
                : Divisor(polynomial) is { } divisor
                    ? [.. OfPrimitive(divisor), .. OfPrimitive(polynomial.Over(divisor)!)]
                : [polynomial];
        }
        finally
        {
            depth--;
        }
    }

    private Polynomial? Divisor(Polynomial polynomial)
    {
        // If it is linear in x, then at most one factor holds x.
        KeyValuePair<int, int>[] linear = [.. polynomial.Terms
            .SelectMany(term => term.Monomial.Powers)
            .Where(power => polynomial.Degree(power.Variable) == 1)
            .CountBy(power => power.Variable)];
        return linear.Length > 0
            ? FactorWithout(polynomial, linear.MinBy(x => Math.Min(x.Value, polynomial.Terms.Length - x.Value)).Key)
            : First(FactorWithout) ?? First(FactorLinearIn) ?? RepeatedPart(polynomial);

        Polynomial? First(Func<Polynomial, int, Polynomial?> find) =>
            polynomial.Degrees.Keys.Select(x => find(polynomial, x)).FirstOrDefault(factor => factor is not null);
    }

    // A factor without x divides the coefficient of each power of x, and the shortest is cheap to factor.
    private Polynomial? FactorWithout(Polynomial polynomial, int x) =>
        OfPrimitive(polynomial.Coefficients(x).Where(c => !c.IsZero).MinBy(c => c.Terms.Length)!.Primitive())
            .Distinct()
            .FirstOrDefault(factor => polynomial.Over(factor) is not null);

    // The rational root theorem: in a factor a·x + b, a divides the leading coefficient and b the last.
    private Polynomial? FactorLinearIn(Polynomial polynomial, int x)
    {
        Budget budget = polynomial.Budget;
        Polynomial[] coefficients = polynomial.Coefficients(x);
        var (slopes, constants) = (Divisors(coefficients[^1]), Divisors(coefficients[0]));
        if ((long)slopes.Count * constants.Count > MaxCandidates)
        {
            return null;
        }

        long[] image = Modular.Image(polynomial, x);
        budget.Spend((long)slopes.Count * constants.Count * image.Length / 8);
        IEnumerable<Polynomial> candidates =
            from a in slopes
            from b in constants
            from sign in (int[])[1, -1]
            where Modular.IsRoot(image, sign > 0 ? Modular.Prime - b.Image : b.Image, a.Image)
            select (a.Parts.Aggregate(Polynomial.Variable(budget, x), (product, part) => product * part)
                + b.Parts.Aggregate(Polynomial.Constant(budget, sign), (product, part) => product * part)).Primitive();
        return candidates.FirstOrDefault(candidate => polynomial.Over(candidate) is not null);
    }

    private List<(long Image, ImmutableStack<Polynomial> Parts)> Divisors(Polynomial polynomial)
    {
        List<(long Image, ImmutableStack<Polynomial> Parts)> divisors = [(1, [])];
        IEnumerable<Polynomial> primes = Primes(BigInteger.Abs(polynomial.Content.Coefficient))
            .Select(prime => Polynomial.Constant(polynomial.Budget, prime));
        foreach ((Polynomial factor, int count) in Of(polynomial).Concat(primes).CountBy(factor => factor))
        {
            long image = Modular.Image(factor), made = (long)divisors.Count * count;
            for (int i = 0; i < made && divisors.Count <= MaxCandidates; i++)
            {
                divisors.Add((divisors[i].Image * image % Modular.Prime, divisors[i].Parts.Push(factor)));
            }
        }

        polynomial.Budget.Spend(divisors.Count / 4);
        return divisors;
    }
}
