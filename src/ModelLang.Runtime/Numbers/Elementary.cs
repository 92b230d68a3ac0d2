using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace ModelLang.Runtime.Numbers;

/// <summary>
/// Elementary functions on lanes, good to a few ulp: Cody and Waite's argument reduction, then Taylor series.
/// A lane outside the reduced range goes to the scalar library alone, so its neighbours keep their bits.
/// </summary>
internal static unsafe class Elementary<V>
    where V : unmanaged, ILanes<V>
{
    // Adding 1.5·2^52 rounds to a whole number and leaves it in the lowest bits.
    private const double Rounder = 6755399441055744;
    private const double TwoTo52 = 4503599627370496;
    private const double SmallestNormal = 2.2250738585072014e-308;

    // Each leading part ends in 20 or more zero bits, so its product with a whole number below 2^20 is exact.
    private const double Ln2High = 6.93147180369123816490e-01;
    private const double Ln2Low = 1.90821492927058770002e-10;
    private const double HalfPi1 = 1.57079632673412561417e+00;
    private const double HalfPi2 = 6.07710050630396597660e-11;
    private const double HalfPi3 = 2.02226624871116645580e-21;
    private const double HalfPi4 = 8.47842766036889956997e-32;
    private const double LargestAngle = 1.6e6;

    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static V Exp(in V x) => ExpOfSum(V.Smaller(V.Of(710), V.Larger(V.Of(-746), x)), default);

    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static V Expm1(in V x)
    {
        V x2 = x * x, x4 = x2 * x2;
        V series = Cubic(x, x2, 1 / 87178291200.0, 1 / 1307674368000.0, 1 / 20922789888000.0, 1 / 355687428096000.0);
        series = V.MultiplyAdd(
            series, x4, Cubic(x, x2, 1 / 3628800.0, 1 / 39916800.0, 1 / 479001600.0, 1 / 6227020800.0));
        series = V.MultiplyAdd(series, x4, Cubic(x, x2, 1 / 720.0, 1 / 5040.0, 1 / 40320.0, 1 / 362880.0));
        series = V.MultiplyAdd(series, x4, Cubic(x, x2, 1 / 2.0, 1 / 6.0, 1 / 24.0, 1 / 120.0));
        V small = V.Below(V.Abs(x), V.Of(0.7)), result = V.MultiplyAdd(series, x2, x);
        return Lanes.All(small) ? result : V.Select(small, result, V.Exp(x) - V.Of(1));
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static V Log(in V x)
    {
        V f = Mantissa(x, out V exponent) - V.Of(1);
        V s = f / (f + V.Of(2));

        // 2s = f − s·f, which keeps the rounding error of s out of the leading term.
        V rest = V.MultiplyAdd(exponent, V.Of(Ln2Low), s * (LogTail(s * s) - f));
        V result = V.MultiplyAdd(exponent, V.Of(Ln2High), f + rest);
        V usual = IsPositiveNormal(x);
        return Lanes.All(usual) ? result : V.Select(usual, result, Each(x, &Math.Log));
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static V Power(in V x, in V y)
    {
        // The logarithm is carried in two parts, because the exponential magnifies its error.
        V m = Mantissa(x, out V exponent);
        V f = m - V.Of(1), divisor = m + V.Of(1), inverse = V.Of(1) / divisor;
        V s = Head(f * inverse), divisorHead = Head(divisor);
        V sLow = (f - (s * divisorHead) - (s * (m - (divisorHead - V.Of(1))))) * inverse;
        V whole = s + sLow;
        V rest = V.MultiplyAdd(exponent, V.Of(Ln2Low), V.MultiplyAdd(whole, LogTail(whole * whole), sLow + sLow));
        V octaves = exponent * V.Of(Ln2High);
        V log = Head(octaves + (s + s) + rest);
        V logLow = octaves - log + (s + s) + rest;
        V yHead = Head(y);
        V high = yHead * log;
        V result = ExpOfSum(high, V.MultiplyAdd(y - yHead, log, y * logLow));
        V accurate = V.And(V.Below(V.Abs(high), V.Of(700)), V.Below(V.Abs(y * rest), V.Of(0.25)));
        V usual = V.And(IsPositiveNormal(x), accurate);
        return Lanes.All(usual) ? result : PowerOfOthers(x, y, result, V.Bits(usual));
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static V Sin(in V x)
    {
        V result = V.Select(V.Same(x, default), x, Wave(x, 0));
        V large = V.Below(V.Of(LargestAngle), V.Abs(x));
        return Lanes.Any(large) ? V.Select(large, Each(x, &Math.Sin), result) : result;
    }

    [MethodImpl(NoInlining | AggressiveOptimization)]
    public static V Cos(in V x)
    {
        V result = Wave(x, 1);
        V large = V.Below(V.Of(LargestAngle), V.Abs(x));
        return Lanes.Any(large) ? V.Select(large, Each(x, &Math.Cos), result) : result;
    }

    [MethodImpl(NoInlining)]
    public static V Each(V x, delegate*<double, double> function)
    {
        foreach (ref double lane in Lanes.AsSpan(ref x))
        {
            lane = function(lane);
        }

        return x;
    }

    [MethodImpl(NoInlining)]
    private static V PowerOfOthers(V x, V y, V result, uint done)
    {
        for (int lane = 0; lane < V.Count; lane++)
        {
            if (((done >> lane) & 1) == 0)
            {
                Lanes.Set(ref result, lane, Math.Pow(Lanes.Get(x, lane), Lanes.Get(y, lane)));
            }
        }

        return result;
    }

    [MethodImpl(AggressiveInlining)]
    private static V ExpOfSum(V high, V low)
    {
        V k = V.MultiplyAdd(high + low, V.Of(1.4426950408889634), V.Of(Rounder)) - V.Of(Rounder);
        V r = V.MultiplyAdd(k, V.Of(-Ln2High), high) + V.MultiplyAdd(k, V.Of(-Ln2Low), low);
        V r2 = r * r, r4 = r2 * r2;
        V series = Cubic(r, r2, 1 / 3628800.0, 1 / 39916800.0, 1 / 479001600.0, 1 / 6227020800.0);
        series = V.MultiplyAdd(series, r4, Cubic(r, r2, 1 / 720.0, 1 / 5040.0, 1 / 40320.0, 1 / 362880.0));
        series = V.MultiplyAdd(series, r4, Cubic(r, r2, 1 / 2.0, 1 / 6.0, 1 / 24.0, 1 / 120.0));

        // Scaling in two halves lets the result overflow or become subnormal as it should.
        V half = V.MultiplyAdd(k, V.Of(0.5), V.Of(Rounder + 1023));
        V otherHalf = k + V.Of(Rounder + 1023) - (half - V.Of(Rounder + 1023));
        return (V.MultiplyAdd(series, r2, r) + V.Of(1)) * V.ShiftLeft(half, 52) * V.ShiftLeft(otherHalf, 52);
    }

    /// <summary>The sine, a number of quarter turns on.</summary>
    [MethodImpl(AggressiveInlining)]
    private static V Wave(V x, double quarters)
    {
        V turn = V.MultiplyAdd(x, V.Of(2 / Math.PI), V.Of(Rounder + quarters));
        V k = turn - V.Of(Rounder + quarters);
        V r = V.MultiplyAdd(k, V.Of(-HalfPi2), V.MultiplyAdd(k, V.Of(-HalfPi1), x));
        r = V.MultiplyAdd(k, V.Of(-HalfPi4), V.MultiplyAdd(k, V.Of(-HalfPi3), r));
        V z = r * r, z2 = z * z, z4 = z2 * z2;
        V sine = V.MultiplyAdd(
            Cubic(z, z2, -1 / 39916800.0, 1 / 6227020800.0, -1 / 1307674368000.0, 1 / 355687428096000.0),
            z4,
            Cubic(z, z2, -1 / 6.0, 1 / 120.0, -1 / 5040.0, 1 / 362880.0));
        V cosine = V.MultiplyAdd(
            Cubic(z, z2, -1 / 3628800.0, 1 / 479001600.0, -1 / 87178291200.0, 1 / 20922789888000.0),
            z4,
            Cubic(z, z2, -1 / 2.0, 1 / 24.0, -1 / 720.0, 1 / 40320.0));

        // The quadrant's two bits land on the sign, and on the one bit that is set in 2.0.
        V quadrant = V.ShiftLeft(turn, 62);
        V even = V.Same(V.And(quadrant, V.Of(2)), default);
        V size = V.Select(even, V.MultiplyAdd(sine, z * r, r), V.MultiplyAdd(cosine, z, V.Of(1)));
        return V.Xor(size, V.And(quadrant, V.Of(-0.0)));
    }

    /// <summary>Splits a positive normal number into m·2^exponent, with m between √½ and √2.</summary>
    [MethodImpl(AggressiveInlining)]
    private static V Mantissa(V x, out V exponent)
    {
        V m = V.Or(V.AndNot(x, V.Of(double.NegativeInfinity)), V.Of(1));
        V high = V.Below(V.Of(1.4142135623730951), m);
        exponent = V.Or(V.ShiftRight(x, 52), V.Of(TwoTo52)) - V.Of(TwoTo52 + 1023) + V.And(high, V.Of(1));
        return V.Select(high, m * V.Of(0.5), m);
    }

    /// <summary>log((1 + s)/(1 − s))/s − 2, where z = s².</summary>
    [MethodImpl(AggressiveInlining)]
    private static V LogTail(V z)
    {
        V z2 = z * z, z4 = z2 * z2;
        V series = Cubic(z, z2, 2 / 19.0, 2 / 21.0, 2 / 23.0, 2 / 25.0);
        series = V.MultiplyAdd(series, z4, Cubic(z, z2, 2 / 11.0, 2 / 13.0, 2 / 15.0, 2 / 17.0));
        return z * V.MultiplyAdd(series, z4, Cubic(z, z2, 2 / 3.0, 2 / 5.0, 2 / 7.0, 2 / 9.0));
    }

    [MethodImpl(AggressiveInlining)]
    private static V Cubic(V x, V square, double c0, double c1, double c2, double c3) =>
        V.MultiplyAdd(V.MultiplyAdd(x, V.Of(c3), V.Of(c2)), square, V.MultiplyAdd(x, V.Of(c1), V.Of(c0)));

    /// <summary>The leading 26 bits, so that the product of two heads is exact.</summary>
    [MethodImpl(AggressiveInlining)]
    private static V Head(V x) => V.And(x, V.Of(BitConverter.Int64BitsToDouble(-1L << 27)));

    [MethodImpl(AggressiveInlining)]
    private static V IsPositiveNormal(V x) =>
        V.And(V.AtMost(V.Of(SmallestNormal), x), V.AtMost(x, V.Of(double.MaxValue)));
}
