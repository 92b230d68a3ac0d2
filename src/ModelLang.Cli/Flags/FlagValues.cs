using System.CommandLine;
using System.Globalization;

namespace ModelLang.Cli.Flags;

/// <summary>Reads the values of flags, whatever the locale. A bad one is a <see cref="UsageException"/>.</summary>
internal static class FlagValues
{
    public static Option<string?> Flag(string name, string valueName, string description) =>
        new(name) { HelpName = valueName, Description = description };

    public static Option<string[]> Repeatable(string name, string valueName, string description) =>
        new(name)
        {
            HelpName = valueName,
            Description = description + " May be repeated.",
            Arity = ArgumentArity.OneOrMore
        };

    /// <summary>A finite number, or a fraction such as 1/7.</summary>
    public static double Number(string text, string flag)
    {
        double[] parts = [.. text.Replace('−', '-').Split('/', 2).Select(part =>
            double.TryParse(part, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value
                : double.NaN)];
        double number = parts.Length == 1 ? parts[0] : parts[0] / parts[1];
        return double.IsFinite(number)
            ? number
            : throw new UsageException($"{flag} needs a number such as 0.25, 1e-3 or 1/7, not '{text}'");
    }

    public static long Count(string text, string flag, long least = 1, long most = long.MaxValue) =>
        Number(text, flag) is double count && double.IsInteger(count) && count >= least && count <= most
            ? (long)count
            : throw new UsageException(
                $"{flag} needs a whole number "
                + $"{(most == long.MaxValue ? $"of at least {least}" : $"from {least} to {most}")}, not '{text}'");

    public static double? Number(this ParseResult parsed, Option<string?> flag) =>
        parsed.GetValue(flag) is string text ? Number(text, flag.Name) : null;

    public static long? Count(
        this ParseResult parsed, Option<string?> flag, long least = 1, long most = long.MaxValue) =>
        parsed.GetValue(flag) is string text ? Count(text, flag.Name, least, most) : null;

    /// <summary>The member of an enum that a flag names: <c>negative-binomial</c> for NegativeBinomial.</summary>
    public static T? Choice<T>(this ParseResult parsed, Option<string?> flag)
        where T : struct, Enum => parsed.GetValue(flag) is not string text ? null
        : text.All(c => char.IsAsciiLetter(c) || c == '-')
            && Enum.TryParse(text.Replace("-", "", StringComparison.Ordinal), ignoreCase: true, out T choice) ? choice
        : throw new UsageException($"{flag.Name} takes {flag.HelpName}, not '{text}'");

    /// <summary>The items of a comma list. Commas inside brackets, as in S[1,2], belong to their item.</summary>
    public static List<string> List(string text, string flag)
    {
        var items = new List<string>();
        int depth = 0, start = 0;
        for (int i = 0; i <= text.Length; i++)
        {
            depth += i == text.Length ? -depth : text[i] is '[' or '(' ? 1 : text[i] is ']' or ')' ? -1 : 0;
            if (i == text.Length || (text[i] == ',' && depth == 0))
            {
                items.Add(text[start..i].Trim());
                start = i + 1;
            }
        }

        return items.Contains("") ? throw new UsageException($"{flag} has an empty item in '{text}'") : items;
    }

    public static double[] Numbers(string text, string flag) =>
        [.. List(text, flag).Select(item => Number(item, flag))];

    /// <summary>The two sides of <c>name=value</c>.</summary>
    public static (string Name, string Value) Pair(string text, string flag, string example) =>
        text.Split('=', 2, StringSplitOptions.TrimEntries) is [{ Length: > 0 } name, { Length: > 0 } value]
            ? (name, value)
            : throw new UsageException($"{flag} needs the form {example}, not '{text}'");
}
