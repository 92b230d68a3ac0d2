using System.Globalization;

namespace ModelLang.Data.Cells;

/// <summary>The decimal marks that a cell, a column or a file uses.</summary>
[Flags]
internal enum DecimalMarks
{
    None = 0,
    Point = 1,
    Comma = 2,
}

/// <summary>A cell read both ways. A reading that does not fit the text is NaN.</summary>
internal readonly record struct NumberText(double WithPoint, double WithComma)
{
    private const int LongestNumber = 400;

    private const NumberStyles Plain =
        NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;

    public bool IsNumber => !double.IsNaN(WithPoint) || !double.IsNaN(WithComma);

    /// <summary>Whether both readings fit and differ, as for 1,234.</summary>
    public bool IsAmbiguous => !double.IsNaN(WithPoint) && !double.IsNaN(WithComma) && WithPoint != WithComma;

    /// <summary>The mark that this cell proves, if it fits only one.</summary>
    public DecimalMarks Proves => double.IsNaN(WithPoint) == double.IsNaN(WithComma) ? DecimalMarks.None
        : double.IsNaN(WithComma) ? DecimalMarks.Point : DecimalMarks.Comma;

    public static NumberText Parse(ReadOnlySpan<char> text)
    {
        if (!double.TryParse(text, Plain, CultureInfo.InvariantCulture, out double plain) || !double.IsFinite(plain))
        {
            return new(Read(text, '.', ','), Read(text, ',', '.'));
        }

        int point = text.IndexOf('.');
        return new(plain, point < 0 ? plain : text.Length - point == 4 ? Read(text, ',', '.') : double.NaN);
    }

    private static double Read(ReadOnlySpan<char> text, char decimalMark, char groupMark)
    {
        if (text.IsEmpty || text.Length > LongestNumber)
        {
            return double.NaN;
        }

        bool percent = text[^1] == '%';
        text = percent ? text[..^1].TrimEnd() : text;
        bool negative = text.Length > 0 && IsMinus(text[0]);
        text = negative || text.StartsWith('+') ? text[1..] : text;

        int exponent = 0, e = text.IndexOfAny('e', 'E');
        if (e >= 0 && !TryExponent(text[(e + 1)..], out exponent))
        {
            return double.NaN;
        }

        text = e >= 0 ? text[..e] : text;
        int mark = text.IndexOf(decimalMark);
        ReadOnlySpan<char> whole = mark < 0 ? text : text[..mark], fraction = mark < 0 ? [] : text[(mark + 1)..];
        bool grouped = whole.ContainsAnyExceptInRange('0', '9');
        if (fraction.ContainsAnyExceptInRange('0', '9') || (fraction.IsEmpty && (whole.IsEmpty || mark >= 0))
            || (grouped && (e >= 0 || !IsGrouped(whole, groupMark))))
        {
            return double.NaN;
        }

        Span<char> digits = stackalloc char[text.Length + 16];
        int length = 0;
        foreach (char c in text)
        {
            if (char.IsAsciiDigit(c))
            {
                digits[length++] = c;
            }
        }

        // Moving the exponent, not dividing, makes 7% the very double that 0.07 is.
        exponent -= fraction.Length + (percent ? 2 : 0);
        digits[length..].TryWrite(CultureInfo.InvariantCulture, $"e{exponent}", out int written);
        double value = double.Parse(digits[..(length + written)], Plain, CultureInfo.InvariantCulture);
        return !double.IsFinite(value) ? double.NaN : negative ? -value : value;
    }

    private static bool IsMinus(char c) => c is '-' or '−' or '–' or '‐' or '‑';

    private static bool TryExponent(ReadOnlySpan<char> text, out int exponent)
    {
        bool negative = text.Length > 0 && IsMinus(text[0]);
        text = negative || text.StartsWith('+') ? text[1..] : text;
        bool parsed = short.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out short size);
        exponent = negative ? -size : size;
        return parsed;
    }

    // Groups of three digits, or the Indian 12,34,567, all parted by the same mark.
    private static bool IsGrouped(ReadOnlySpan<char> whole, char groupMark)
    {
        int first = whole.IndexOfAnyExceptInRange('0', '9');
        char mark = whole[first];
        if (first is 0 or > 3 || whole[0] == '0' || !(mark == groupMark || " '’\u00A0\u202F\u2009".Contains(mark)))
        {
            return false;
        }

        ReadOnlySpan<char> rest = whole[(first + 1)..];
        int size = mark == ',' && first < 3 && rest.IndexOf(mark) == 2 ? 2 : 3;
        foreach (Range range in rest.Split(mark))
        {
            ReadOnlySpan<char> group = rest[range];
            if (group.Length != (range.End.Value == rest.Length ? 3 : size) || group.ContainsAnyExceptInRange('0', '9'))
            {
                return false;
            }
        }

        return true;
    }
}
