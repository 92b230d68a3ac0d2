using System.Globalization;
using System.Runtime.CompilerServices;

namespace ModelLang.Cli.Output;

/// <summary>
/// A number as the shortest text that reads back the same. A sweep of a small model would spend a tenth of its time
/// in the library's routine, so numbers from about 1e-11 to 1e15 use Giulietti's Schubfach method, in exact integers.
/// </summary>
internal static class NumberBytes
{
    public const int Longest = 32;

    private static readonly ulong[] PowersOfFive = MakePowersOfFive();

    /// <returns>The number of bytes written.</returns>
    public static int Write(double value, Span<byte> text)
    {
        // The value is mantissa·2^exponent. At a power of two, the gap below it is narrower than the gap above.
        ulong bits = BitConverter.DoubleToUInt64Bits(value), fraction = bits & ((1UL << 52) - 1);
        int exponent = (int)((bits >> 52) & 2047) - 1075;
        if (exponent is < -89 or > -4 || fraction == 0)
        {
            value.TryFormat(text, out int length, default, CultureInfo.InvariantCulture);
            return length;
        }

        int decimals = -((exponent * 1262611) >> 22);
        ulong digits = Shortest(fraction | (1UL << 52), PowersOfFive[decimals], -exponent - decimals);
        for (; digits % 10000 == 0; decimals -= 4)
        {
            digits /= 10000;
        }

        for (; digits % 10 == 0; decimals--)
        {
            digits /= 10;
        }

        text[0] = (byte)'-';
        int sign = (int)(bits >> 63);
        return sign + Lay(digits, decimals, text[sign..]);
    }

    /// <summary>The roundest whole number within half a unit of the mantissa, scaled by five/2^shift.</summary>
    private static ulong Shortest(ulong mantissa, ulong five, int shift)
    {
        ulong open = mantissa & 1, middle = Scale(4 * mantissa, five, shift);
        ulong low = Scale((4 * mantissa) - 2, five, shift) + open, high = Scale((4 * mantissa) + 2, five, shift) - open;
        ulong below = middle / 4, tens = below / 10 * 10;
        if (low <= 4 * tens != 4 * (tens + 10) <= high)
        {
            return low <= 4 * tens ? tens : tens + 10;
        }

        bool belowFits = low <= 4 * below, aboveFits = 4 * (below + 1) <= high;
        return (belowFits != aboveFits ? belowFits : (middle % 4) + (below % 2) <= 2) ? below : below + 1;
    }

    // An inexact result is made odd, which keeps every comparison with an even number exact.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Scale(ulong value, ulong five, int shift)
    {
        ulong upper = Math.BigMul(value, five, out ulong lower);
        return (upper << (64 - shift)) | (lower >> shift) | (lower << (64 - shift) == 0 ? 0UL : 1);
    }

    /// <summary>Writes digits·10^−decimals in the library's general format.</summary>
    private static int Lay(ulong digits, int decimals, Span<byte> text)
    {
        digits.TryFormat(text, out int count, default, CultureInfo.InvariantCulture);
        int whole = count - decimals;
        if (decimals <= 0)
        {
            text[count..whole].Fill((byte)'0');
            return whole;
        }

        if (whole is <= 0 and > -4)
        {
            text[..count].CopyTo(text[(2 - whole)..]);
            "0.000"u8[..(2 - whole)].CopyTo(text);
            return 2 + decimals;
        }

        int point = Math.Max(whole, 1), length = count > 1 ? count + 1 : 1;
        text[point..count].CopyTo(text[(point + 1)..]);
        text[point] = (byte)'.';
        if (whole > 0)
        {
            return length;
        }

        (text[length], text[length + 1]) = ((byte)'E', (byte)'-');
        (text[length + 2], text[length + 3]) = ((byte)('0' + ((1 - whole) / 10)), (byte)('0' + ((1 - whole) % 10)));
        return length + 4;
    }

    private static ulong[] MakePowersOfFive()
    {
        ulong[] powers = new ulong[28];
        for (int i = 0; i < powers.Length; i++)
        {
            powers[i] = i == 0 ? 1 : 5 * powers[i - 1];
        }

        return powers;
    }
}
