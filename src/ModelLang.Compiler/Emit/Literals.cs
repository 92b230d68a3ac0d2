using System.Globalization;

namespace ModelLang.Compiler.Emit;

/// <summary>Values as C# source text.</summary>
internal static class Literals
{
    public static string Of(int value) => value.ToString(CultureInfo.InvariantCulture);

    public static string Of(bool value) => value ? "true" : "false";

    public static string Of(double value)
    {
        if (!double.IsFinite(value))
        {
            return double.IsNaN(value) ? "double.NaN" : value > 0 ? "double.PositiveInfinity"
                : "double.NegativeInfinity";
        }

        string text = value.ToString("R", CultureInfo.InvariantCulture);
        return text.AsSpan().ContainsAny('.', 'E') ? text : text + ".0";
    }

    /// <summary>A string literal on one line, whatever the text holds.</summary>
    public static string Of(string text) => "\"" + string.Concat(text.Select(c =>
        c is '"' or '\\' ? "\\" + c
        : c is >= ' ' and <= '~' || char.IsLetter(c) ? c.ToString()
        : string.Create(CultureInfo.InvariantCulture, $"\\u{(int)c:X4}"))) + "\"";

    public static string List(IEnumerable<string> items) => $"[{string.Join(", ", items)}]";
}
