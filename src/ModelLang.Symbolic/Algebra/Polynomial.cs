using System.Numerics;
using System.Runtime.InteropServices;

namespace ModelLang.Symbolic.Algebra;

internal readonly record struct Term(Monomial Monomial, BigInteger Coefficient);

/// <summary>
/// A sparse polynomial with whole coefficients, leading term first. Its arithmetic draws on a budget.
/// </summary>
internal sealed class Polynomial : IEquatable<Polynomial>
{
    private Polynomial(Budget budget, Term[] terms) => (Budget, Terms) = (budget, terms);

    public Budget Budget { get; }

    public Term[] Terms { get; }

    public bool IsZero => Terms.Length == 0;

    public bool IsConstant => IsZero || Terms[0].Monomial.IsOne;

    public bool HasOneSign => Terms.All(term => term.Coefficient.Sign == Terms[0].Coefficient.Sign);

    /// <summary>The degree in each variable that occurs, by rising variable.</summary>
    public SortedDictionary<int, int> Degrees => field ??= new(Terms
        .SelectMany(term => term.Monomial.Powers)
        .AggregateBy(power => power.Variable, 0, (most, power) => Math.Max(most, power.Exponent))
        .ToDictionary());

    /// <summary>The greatest term that divides every term, with the sign of the leading one. Not for zero.</summary>
    public Term Content => new(
        Terms.Aggregate(Terms[0].Monomial, (common, term) => common.IsOne ? common : common.Gcd(term.Monomial)),
        Terms[0].Coefficient.Sign
            * Terms.Aggregate(BigInteger.Zero, (common, term) =>
                BigInteger.GreatestCommonDivisor(common, term.Coefficient)));

    // What one operation on each term costs.
    private long Weight => Terms.Sum(term =>
        1 + (term.Monomial.Powers.Length / 8) + (term.Coefficient.GetBitLength() / 64));

    public static Polynomial operator +(Polynomial a, Polynomial b) => Of(a.Budget, a.Terms.Concat(b.Terms));

    public static Polynomial operator -(Polynomial a, Polynomial b) => a + b.Times(new Term(Monomial.One, -1));

    public static Polynomial operator *(Polynomial a, Polynomial b)
    {
        a.Budget.Spend(a.Weight * b.Weight);
        return a.Terms is [Term left] ? b.Times(left)
            : b.Terms is [Term right] ? a.Times(right)
            : Of(a.Budget, a.Terms.SelectMany(term => b.Times(term).Terms));
    }

    /// <summary>The sum of any terms.</summary>
    public static Polynomial Of(Budget budget, IEnumerable<Term> terms)
    {
        var sums = new Dictionary<Monomial, BigInteger>();
        foreach (Term term in terms)
        {
            budget.Spend(1);
            CollectionsMarshal.GetValueRefOrAddDefault(sums, term.Monomial, out _) += term.Coefficient;
        }

        Term[] sorted = [.. sums.Where(sum => !sum.Value.IsZero).Select(sum => new Term(sum.Key, sum.Value))];
        Array.Sort(sorted, (a, b) => b.Monomial.CompareTo(a.Monomial));
        return new Polynomial(budget, sorted);
    }

    public static Polynomial Constant(Budget budget, BigInteger value) =>
        new(budget, value.IsZero ? [] : [new Term(Monomial.One, value)]);

    public static Polynomial Variable(Budget budget, int variable, int exponent = 1) =>
        new(budget, [new Term(exponent == 0 ? Monomial.One : new Monomial([new Power(variable, exponent)]), 1)]);

    public int Degree(int variable) => Degrees.GetValueOrDefault(variable);

    /// <summary>The polynomial divided by its <see cref="Content"/>.</summary>
    public Polynomial Primitive()
    {
        (Monomial monomial, BigInteger whole) = Content;
        Budget.Spend(Terms.Length);
        return new(
            Budget, [.. Terms.Select(term => new Term(term.Monomial.Over(monomial)!.Value, term.Coefficient / whole))]);
    }

    /// <summary>The nonzero coefficient of each monomial in the chosen variables.</summary>
    public IEnumerable<(Monomial Monomial, Polynomial Coefficient)> Collect(Func<int, bool> isChosen)
    {
        Budget.Spend(Weight);
        return Terms.GroupBy(term => term.Monomial.Where(isChosen), (common, terms) => (common, new Polynomial(
            Budget, [.. terms.Select(term => term with { Monomial = term.Monomial.Over(common)!.Value })])));
    }

    /// <summary>The coefficient of each power of a variable, from the power 0 up.</summary>
    public Polynomial[] Coefficients(int variable)
    {
        Polynomial[] coefficients = [.. Enumerable.Repeat(Constant(Budget, 0), Degree(variable) + 1)];
        foreach ((Monomial power, Polynomial coefficient) in Collect(other => other == variable))
        {
            coefficients[power.Degree(variable)] = coefficient;
        }

        return coefficients;
    }

    public Polynomial Derivative(int variable)
    {
        var once = new Monomial([new Power(variable, 1)]);
        return Of(Budget, Terms.Where(term => term.Monomial.Degree(variable) > 0).Select(term =>
            new Term(term.Monomial.Over(once)!.Value, term.Coefficient * term.Monomial.Degree(variable))));
    }

    /// <summary>The exact quotient, or null when the divisor, which is not zero, leaves a remainder.</summary>
    public Polynomial? Over(Polynomial divisor)
    {
        if (!IsZero && Quotient(Terms[^1], divisor.Terms[^1]) is null)
        {
            return null;
        }

        Budget.Spend(Terms.Length);
        var rest = Terms.ToDictionary(term => term.Monomial, term => term.Coefficient);
        var leading = new PriorityQueue<Monomial, Monomial>(
            rest.Keys.Select(key => (key, key)), Comparer<Monomial>.Create((a, b) => b.CompareTo(a)));
        var quotient = new List<Term>();
        while (leading.TryDequeue(out Monomial top, out _))
        {
            if (rest[top].IsZero)
            {
                continue;
            }

            if (Quotient(new Term(top, rest[top]), divisor.Terms[0]) is not Term next
                || next.Monomial.Powers.Any(power =>
                    power.Exponent + divisor.Degree(power.Variable) > Degree(power.Variable)))
            {
                return null;
            }

            Budget.Spend(divisor.Terms.Length);
            quotient.Add(next);
            foreach (Term term in divisor.Times(next).Terms)
            {
                CollectionsMarshal.GetValueRefOrAddDefault(rest, term.Monomial, out bool known) -= term.Coefficient;
                if (!known)
                {
                    leading.Enqueue(term.Monomial, term.Monomial);
                }
            }
        }

        return new Polynomial(Budget, [.. quotient]);
    }

    public bool Equals(Polynomial? other) => other is not null && Terms.AsSpan().SequenceEqual(other.Terms);

    public override bool Equals(object? obj) => Equals(obj as Polynomial);

    public override int GetHashCode() => Terms.Aggregate(0, HashCode.Combine);

    private static Term? Quotient(Term a, Term b) =>
        (a.Coefficient % b.Coefficient).IsZero && a.Monomial.Over(b.Monomial) is Monomial monomial
            ? new Term(monomial, a.Coefficient / b.Coefficient)
            : null;

    private Polynomial Times(Term factor) => new(Budget, Array.ConvertAll(Terms, term =>
        new Term(term.Monomial * factor.Monomial, term.Coefficient * factor.Coefficient)));
}
