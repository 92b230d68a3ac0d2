using System.Globalization;
using System.Numerics;
using ModelLang.Symbolic.Printing;

namespace ModelLang.Symbolic.Algebra;

/// <summary>An exact rational number in lowest terms, with a positive denominator.</summary>
internal readonly record struct Ratio
{
    private const int MaxBits = 4096;
    private const double Rounding = 1e-15;

    public Ratio(BigInteger top, BigInteger bottom)
    {
        if (bottom.IsZero || top.GetBitLength() + bottom.GetBitLength() > MaxBits)
        {
            throw new NoClosedFormException();
        }

        BigInteger common = BigInteger.GreatestCommonDivisor(top, bottom) * bottom.Sign;
        (Top, Bottom) = (top / common, bottom / common);
    }

    public BigInteger Top { get; }

    public BigInteger Bottom { get; }

    public int Sign => Top.Sign;

    public Ratio Size => Sign < 0 ? -this : this;

    /// <summary>The number as a decimal of at most a dozen digits, if it is one.</summary>
    public double? Decimal => Numerals.Shorten((double)Top / (double)Bottom) is var value && Of(value) == this
        ? value
        : null;

    public static implicit operator Ratio(BigInteger whole) => new(whole, 1);

    public static implicit operator Ratio(int whole) => new(whole, 1);

    public static Ratio operator -(Ratio a) => new(-a.Top, a.Bottom);

    public static Ratio operator *(Ratio a, Ratio b) => new(a.Top * b.Top, a.Bottom * b.Bottom);

    public static Ratio operator /(Ratio a, Ratio b) => new(a.Top * b.Bottom, a.Bottom * b.Top);

    /// <summary>
    /// The short decimal or small fraction that a double stands for, allowing for the rounding of folded
    /// constants such as 1 − 0.7. Null for any other number.
    /// </summary>
    public static Ratio? Of(double value)
    {
        if (!double.IsFinite(value))
        {
            return null;
        }

        if (Numerals.Fraction(value) is var (top, bottom))
        {
            return new Ratio(top, bottom);
        }

        double shortened = Numerals.IsShort(value) ? value : Numerals.Shorten(value);
        if (!(Math.Abs(shortened - value) <= Rounding * Math.Abs(value)))
        {
            return null;
        }

        string[] parts = shortened.ToString("R", CultureInfo.InvariantCulture).Split('E');
        int point = parts[0].IndexOf('.');
        int power = (parts.Length > 1 ? int.Parse(parts[1], CultureInfo.InvariantCulture) : 0)
            - (point < 0 ? 0 : parts[0].Length - point - 1);
        return BigInteger.Parse(parts[0].Replace(".", ""), CultureInfo.InvariantCulture) * ((Ratio)10).Power(power);
    }

    public Ratio Power(int exponent) =>
        (Top.GetBitLength() + Bottom.GetBitLength() - 2) * Math.Abs((long)exponent) > MaxBits
            ? throw new NoClosedFormException()
            : exponent >= 0
                ? new(BigInteger.Pow(Top, exponent), BigInteger.Pow(Bottom, exponent))
                : new(BigInteger.Pow(Bottom, -exponent), BigInteger.Pow(Top, -exponent));
}
