using System.Numerics;

namespace ModelLang.Symbolic.Algebra;

/// <summary>The arithmetic of fractions that share their atoms and a budget. For one thread.</summary>
internal sealed class FractionField(Budget budget)
{
    private const int MaxExponent = 1000;

    private readonly Factoring factoring = new();
    private readonly Dictionary<Polynomial, Factor> factors = [];

    public Budget Budget => budget;

    public Fraction Zero => Number(0);

    public Fraction One => Number(1);

    public Fraction Number(Ratio value) => new(this, value, []);

    public Fraction Atom(int atom) => Of(Intern(Polynomial.Variable(budget, atom)));

    public Fraction Of(Factor factor) => new(this, 1, [(factor, 1)]);

    public Fraction Of(Polynomial polynomial) => polynomial.IsZero
        ? Zero
        : Product(polynomial.Content.Coefficient, factoring.Of(polynomial).Select(factor => (Intern(factor), 1)));

    public Fraction Of(Monomial monomial) => Of(Polynomial.Of(budget, [new Term(monomial, 1)]));

    public Fraction Product(IReadOnlyCollection<Fraction> parts) => Product(
        parts.Aggregate((Ratio)1, (product, part) => product * part.Coefficient),
        parts.SelectMany(part => part.Powers));

    public Fraction Product(Ratio coefficient, IEnumerable<(Factor Factor, int Exponent)> powers)
    {
        if (coefficient.Sign == 0)
        {
            return Zero;
        }

        (Factor Factor, int Exponent)[] merged = Merge(powers);
        while (HiddenCommonFactor(merged) is { } common)
        {
            merged = Merge(merged.SelectMany(power => power.Factor.Polynomial.Over(common) is { } rest
                ? factoring.Of(common).Concat(factoring.Of(rest)).Select(part => (Intern(part), power.Exponent))
                : [power]));
        }

        return new Fraction(this, coefficient, merged);
    }

    public Fraction Sum(IEnumerable<Fraction> summands)
    {
        Fraction[] terms = [.. summands.Where(term => !term.IsZero)];
        if (terms.Length < 2)
        {
            return terms.FirstOrDefault() ?? Zero;
        }

        (Fraction common, Polynomial[] rests) = TakeCommon(terms);
        return common * Of(Polynomial.Of(budget, rests.SelectMany(rest => rest.Terms)));
    }

    /// <summary>Writes fractions as the greatest common one times a polynomial each.</summary>
    public (Fraction Common, Polynomial[] Rests) TakeCommon(IReadOnlyList<Fraction> terms)
    {
        int count = terms.Count(term => !term.IsZero);
        (Factor Factor, int Exponent)[] shared = Merge(terms
            .SelectMany(term => term.Powers)
            .GroupBy(power => power.Factor, power => power.Exponent)
            .Select(all => (all.Key, all.Count() < count ? Math.Min(0, all.Min()) : all.Min())));
        BigInteger bottom = terms.Select(term => term.Coefficient.Bottom)
            .Aggregate(BigInteger.One, (a, b) => a / BigInteger.GreatestCommonDivisor(a, b) * b);
        return (new Fraction(this, new Ratio(1, bottom), shared), [.. terms.Select(Rest)]);

        Polynomial Rest(Fraction term) => term.IsZero
            ? Polynomial.Constant(budget, 0)
            : Merge(term.Powers.Concat(shared.Select(power => (power.Factor, -power.Exponent))))
                .SelectMany(power => Enumerable.Repeat(power.Factor.Polynomial, power.Exponent))
                .OrderBy(factor => factor.Terms.Length)
                .Aggregate(Polynomial.Constant(budget, (term.Coefficient * bottom).Top), (a, b) => a * b);
    }

    // Two different factors can share a divisor only where factoring gave up on one of them.
    private static Polynomial? HiddenCommonFactor((Factor Factor, int Exponent)[] powers)
    {
        IEnumerable<Polynomial> divisors =
            from hard in powers
            where !hard.Factor.IsIrreducible
            from other in powers
            where other.Exponent > 0 != hard.Exponent > 0 && other.Factor.Atom is null
                && other.Factor.Polynomial.Degrees.Keys.SequenceEqual(hard.Factor.Polynomial.Degrees.Keys)
                && !Modular.AreCoprime(
                    hard.Factor.Polynomial, other.Factor.Polynomial, hard.Factor.Polynomial.Degrees.Keys.First())
            select Gcd.Of(hard.Factor.Polynomial, other.Factor.Polynomial);
        return divisors.FirstOrDefault(divisor => !divisor.IsConstant);
    }

    private (Factor Factor, int Exponent)[] Merge(IEnumerable<(Factor Factor, int Exponent)> powers)
    {
        var merged = new List<(Factor Factor, int Exponent)>();
        budget.Spend(2);
        foreach ((Factor factor, int exponent) in powers.OrderBy(power => power.Factor.Id))
        {
            budget.Spend(1);
            if (merged.Count > 0 && merged[^1].Factor == factor)
            {
                merged[^1] = (factor, merged[^1].Exponent + exponent);
            }
            else
            {
                merged.Add((factor, exponent));
            }
        }

        return merged.Exists(power => Math.Abs(power.Exponent) > MaxExponent)
            ? throw new NoClosedFormException()
            : [.. merged.Where(power => power.Exponent != 0)];
    }

    private Factor Intern(Polynomial polynomial) =>
        factors.TryGetValue(polynomial, out Factor? factor)
            ? factor
            : factors[polynomial] = new(factors.Count, polynomial);
}
