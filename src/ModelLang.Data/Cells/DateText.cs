using System.Globalization;
using System.Text.RegularExpressions;

namespace ModelLang.Data.Cells;

/// <summary>
/// A date read in each order of its fields. An order that does not fit is null, and a spelling that leaves no doubt
/// has the same moment in all three. A moment with a time zone is in UTC, and has that kind.
/// </summary>
internal readonly partial record struct DateText(DateTime? DayFirst, DateTime? MonthFirst, DateTime? YearFirst)
{
    private const int LongestDate = 64;
    private const RegexOptions Options = RegexOptions.IgnoreCase | RegexOptions.ExplicitCapture;

    public bool IsDate => (DayFirst ?? MonthFirst ?? YearFirst) is not null;

    public bool HasShortYear { get; private init; }

    /// <summary>Whether it is written 03.04.2020, the form of countries that put the day first.</summary>
    public bool IsDotted { get; private init; }

    public static DateText Parse(ReadOnlySpan<char> cell)
    {
        if (cell.Length is < 6 or > LongestDate || !cell.ContainsAnyInRange('0', '9'))
        {
            return default;
        }

        string text = cell.ToString();
        Match clock = Clock().Match(text);
        DateText date = ParseDay(Weekday().Replace(clock.Success ? text[..clock.Index] : text, ""));
        return !clock.Success ? date : date with
        {
            DayFirst = At(date.DayFirst, clock),
            MonthFirst = At(date.MonthFirst, clock),
            YearFirst = At(date.YearFirst, clock),
        };
    }

    /// <summary>The date that a number such as 20200131 spells, if it does.</summary>
    public static DateTime? FromDigits(double number) => number is >= 1600_00_00 and < 2300_00_00 && number % 1 == 0
        ? Day((int)number / 10000, (int)number / 100 % 100, (int)number % 100)
        : null;

    private static DateText ParseDay(string text)
    {
        if (Numeric().Match(text) is { Success: true } numeric)
        {
            return FromNumbers(numeric);
        }

        if (YearAndMonth().Match(text) is { Success: true } month)
        {
            return Certain(Day(Field(month, "year"), Field(month, "month"), 1));
        }

        if (Week().Match(text) is { Success: true } week)
        {
            int year = Field(week, "year"), number = Field(week, "week");
            var day = (DayOfWeek)(Field(week, "day", absent: 1) % 7);
            return number >= 1 && number <= ISOWeek.GetWeeksInYear(year)
                ? Certain(ISOWeek.ToDateTime(year, number, day))
                : default;
        }

        return Worded().Match(text) is { Success: true } worded ? FromWords(worded) : default;
    }

    private static DateText FromNumbers(Match match)
    {
        int a = Field(match, "a"), b = Field(match, "b"), c = Field(match, "c");
        int firstLength = match.Groups["a"].Length, lastLength = match.Groups["c"].Length;
        if (firstLength == 4 || lastLength == 1)
        {
            return firstLength == 4 && lastLength <= 2 ? Certain(Day(a, b, c)) : default;
        }

        bool shortYear = lastLength == 2;
        int year = shortYear ? FullYear(c) : c;
        DateTime? yearFirst = shortYear && firstLength == 2 ? Day(FullYear(a), b, c) : null;
        return new(Day(year, b, a), Day(year, a, b), yearFirst)
        {
            HasShortYear = shortYear,
            IsDotted = match.Groups["mark"].Value == ".",
        };
    }

    private static DateText FromWords(Match match)
    {
        string word = match.Groups["month"].Value;
        int month = 1 + Array.FindIndex(
            CultureInfo.InvariantCulture.DateTimeFormat.MonthNames,
            name => name.StartsWith(word, StringComparison.OrdinalIgnoreCase));
        bool shortYear = match.Groups["year"].Length == 2;
        int year = shortYear ? FullYear(Field(match, "year")) : Field(match, "year");
        return Certain(Day(year, month, Field(match, "day", absent: 1))) with { HasShortYear = shortYear };
    }

    private static DateTime? At(DateTime? day, Match clock)
    {
        int hour = Field(clock, "hour"), minute = Field(clock, "minute");
        double second = clock.Groups["second"] is { Success: true } seconds
            ? double.Parse(seconds.Value.Replace(',', '.'), CultureInfo.InvariantCulture)
            : 0;
        Group half = clock.Groups["half"];
        if (day is not { Year: > 1 and < 9999 } date || hour > (half.Success ? 12 : 24) || minute > 59 || second >= 61)
        {
            return null;
        }

        hour = half.Success ? (hour % 12) + (half.Value is "p" or "P" ? 12 : 0) : hour;
        int ahead = (60 * Field(clock, "zoneHour")) + Field(clock, "zoneMinute");
        minute += clock.Groups["sign"].Value == "-" ? ahead : -ahead;
        DateTime moment = date.AddMinutes((60 * hour) + minute).AddSeconds(second);
        return clock.Groups["zone"].Success ? DateTime.SpecifyKind(moment, DateTimeKind.Utc) : moment;
    }

    private static DateText Certain(DateTime? moment) => new(moment, moment, moment);

    // The rule of spreadsheets. Only differences of dates are used, and a column that it stretches is refused.
    private static int FullYear(int year) => year + (year < 30 ? 2000 : 1900);

    private static DateTime? Day(int year, int month, int day) =>
        year >= 1 && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month)
            ? new DateTime(year, month, day)
            : null;

    private static int Field(Match match, string name, int absent = 0) => match.Groups[name] is { Success: true } group
        ? int.Parse(group.ValueSpan, CultureInfo.InvariantCulture)
        : absent;

    [GeneratedRegex(
        @"(T|,?\s+)(?<hour>[0-9]{1,2}):(?<minute>[0-9]{2})(:(?<second>[0-9]{2}([.,][0-9]+)?))?"
        + @"(\s*(?<half>[ap])\.?m\.?)?"
        + @"\s*(?<zone>Z|UTC|GMT|(?<sign>[-+])(?<zoneHour>[01][0-9])(:?(?<zoneMinute>[0-5][0-9]))?)?$",
        Options)]
    private static partial Regex Clock();

    [GeneratedRegex(@"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+", Options)]
    private static partial Regex Weekday();

    [GeneratedRegex(
        @"^(?<a>[0-9]{4}|[0-9]{1,2})(?<mark>[-/.–]) ?(?<b>[0-9]{1,2})\k<mark> ?(?<c>[0-9]{4}|[0-9]{1,2})\.?$", Options)]
    private static partial Regex Numeric();

    [GeneratedRegex(@"^((?<year>[0-9]{4})[-/M](?<month>[0-9]{2})|(?<month>[0-9]{1,2})/(?<year>[0-9]{4}))$", Options)]
    private static partial Regex YearAndMonth();

    [GeneratedRegex(@"^(?<year>[12][0-9]{3})-?W(?<week>[0-9]{2})(-?(?<day>[1-7]))?$", Options)]
    private static partial Regex Week();

    // 5 Jan 2020, 05-Jan-20, 05JAN2020; January 5th, 2020; Jan 2020; 2020-Jan-05.
    [GeneratedRegex(
        @"^((?<day>[0-9]{1,2})(st|nd|rd|th)?[-/. ]*(?<month>[a-z]{3,9})[-/., ]*(?<year>[0-9]{4}|[0-9]{2})"
        + @"|(?<month>[a-z]{3,9})[-/. ]+(?<day>[0-9]{1,2})(st|nd|rd|th)?[-/, ]+(?<year>[0-9]{4}|[0-9]{2})"
        + @"|(?<month>[a-z]{3,9})[-/., ]+(?<year>[0-9]{4})"
        + @"|(?<year>[0-9]{4})[-/. ](?<month>[a-z]{3,9})([-/. ](?<day>[0-9]{1,2}))?)$",
        Options)]
    private static partial Regex Worded();
}
