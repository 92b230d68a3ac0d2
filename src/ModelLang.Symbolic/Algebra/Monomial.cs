using System.Runtime.InteropServices;

namespace ModelLang.Symbolic.Algebra;

internal readonly record struct Power(int Variable, int Exponent);

/// <summary>
/// A product of positive powers of variables, by rising variable. Monomials compare lexicographically.
/// </summary>
internal readonly struct Monomial(Power[] powers) : IEquatable<Monomial>, IComparable<Monomial>
{
    public static Monomial One { get; } = new([]);

    public Power[] Powers { get; } = powers;

    public bool IsOne => Powers.Length == 0;

    public static Monomial operator *(Monomial a, Monomial b) => a.IsOne ? b : b.IsOne ? a : Merge(a, b, 1)!.Value;

    /// <summary>The quotient, or null when the divisor does not divide this.</summary>
    public Monomial? Over(Monomial divisor) => Merge(this, divisor, -1);

    public int Degree(int variable) => Array.Find(Powers, power => power.Variable == variable).Exponent;

    public Monomial Where(Func<int, bool> keeps) => new(Array.FindAll(Powers, power => keeps(power.Variable)));

    public Monomial Gcd(Monomial other) => new([.. Powers
        .Select(power => power with { Exponent = Math.Min(power.Exponent, other.Degree(power.Variable)) })
        .Where(power => power.Exponent > 0)]);

    public int CompareTo(Monomial other)
    {
        for (int i = 0; i < Powers.Length && i < other.Powers.Length; i++)
        {
            (Power a, Power b) = (Powers[i], other.Powers[i]);
            if (a != b)
            {
                return a.Variable != b.Variable ? b.Variable - a.Variable : a.Exponent - b.Exponent;
            }
        }

        return Powers.Length - other.Powers.Length;
    }

    public bool Equals(Monomial other) => CompareTo(other) == 0;

    public override bool Equals(object? obj) => obj is Monomial other && Equals(other);

    public override int GetHashCode()
    {
        var hash = new HashCode();
        hash.AddBytes(MemoryMarshal.AsBytes(Powers.AsSpan()));
        return hash.ToHashCode();
    }

    private static Monomial? Merge(Monomial a, Monomial b, int sign)
    {
        var merged = new Power[a.Powers.Length + b.Powers.Length];
        int i = 0, j = 0, count = 0;
        while (i < a.Powers.Length || j < b.Powers.Length)
        {
            int left = i < a.Powers.Length ? a.Powers[i].Variable : int.MaxValue;
            int right = j < b.Powers.Length ? b.Powers[j].Variable : int.MaxValue;
            int exponent = (left <= right ? a.Powers[i++].Exponent : 0)
                + (right <= left ? sign * b.Powers[j++].Exponent : 0);
            if (exponent < 0)
            {
                return null;
            }

            if (exponent > 0)
            {
                merged[count++] = new Power(Math.Min(left, right), exponent);
            }
        }

        return new Monomial(count == merged.Length ? merged : merged[..count]);
    }
}
