using ModelLang.Data.Cells;
using ModelLang.Data.Rows;

namespace ModelLang.Data;

/// <summary>A column of times, read as a whole: one date may settle the order of all the others.</summary>
internal sealed class TimeColumn(Sheet sheet, NumberReader reader, int column)
{
    private const string UseIso = "Write dates as year-month-day, like 2020-12-31.";
    private const double LongestSpanOfShortYears = 50 * 365.25;

    private readonly List<double> numbers = [];
    private readonly List<Dated> dates = [];

    public void Add(Cursor row)
    {
        ReadOnlySpan<char> text = row.Text(column);
        if (row.Number(column).IsNumber)
        {
            numbers.Add(reader.Required(row, column));
        }
        else if (DateText.Parse(text) is { IsDate: true } date)
        {
            dates.Add(new Dated(row.Line, text.ToString(), date));
        }
        else
        {
            throw sheet.Error(row.Line, column, CellText.IsGap(text)
                ? "This row has no time. Fill it in, or remove the row."
                : $"{CellText.Quote(text)} is not a number or a valid date, and the first column holds the times. "
                    + "Write a number, or a date like 2020-12-31 or 2020-12-31 14:30.");
        }

        if (numbers.Count > 0 && dates.Count > 0)
        {
            throw sheet.Error(
                row.Line, column, $"With {CellText.Quote(text)}, the times mix numbers and dates. Use one kind.");
        }
    }

    /// <summary>The times in file order and, if they were dates, the earliest, from which they count in days.</summary>
    public (double[] Times, DateTime? Origin) Finish()
    {
        if (dates.Count == 0 && !numbers.TrueForAll(number => DateText.FromDigits(number) is not null))
        {
            return ([.. numbers], null);
        }

        DateTime[] moments = dates.Count > 0 ? Moments() : [.. numbers.Select(n => DateText.FromDigits(n)!.Value)];
        DateTime origin = moments.Min();
        return ([.. moments.Select(moment => (moment - origin).TotalDays)], origin);
    }

    private static double Span(DateTime[] moments) => (moments.Max() - moments.Min()).TotalDays;

    private DateTime[] Moments()
    {
        DateTime[]? dayFirst = InOrder(date => date.DayFirst), monthFirst = InOrder(date => date.MonthFirst);
        DateTime[]? yearFirst = InOrder(date => date.YearFirst);
        DateTime[] moments = dayFirst ?? monthFirst ?? yearFirst ?? throw MixedOrders();
        if (dayFirst is not null && monthFirst is not null)
        {
            RefuseDifference(dayFirst, monthFirst, date => !date.IsDotted);
        }

        // 20-01-22, 20-01-23 are also the 20th of January in two years. The rarer order counts only if it is tighter.
        if (yearFirst is not null && Span(yearFirst) < Span(moments))
        {
            RefuseDifference(moments, yearFirst, _ => true);
        }

        if (dates.Find(date => date.Date.HasShortYear) is { } brief && Span(moments) > LongestSpanOfShortYears)
        {
            throw Error(brief, $"does not give its century, and the dates span more than 50 years. {UseIso}");
        }

        int odd = Array.FindIndex(moments, moment => moment.Kind != moments[0].Kind);
        return odd < 0 ? moments : throw Error(dates[odd], $"and the date in row {dates[0].Line} cannot be compared, "
            + "since only one has a time zone. Give every date a zone, or none.");
    }

    private DateTime[]? InOrder(Func<DateText, DateTime?> order) =>
        dates.TrueForAll(date => order(date.Date) is not null) ? [.. dates.Select(d => order(d.Date)!.Value)] : null;

    private void RefuseDifference(DateTime[] one, DateTime[] other, Func<DateText, bool> isDoubtful)
    {
        for (int i = 0; i < one.Length; i++)
        {
            if (one[i] != other[i] && isDoubtful(dates[i].Date))
            {
                throw Error(dates[i], FormattableString.Invariant(
                    $"is ambiguous: it may be {one[i]:d MMMM yyyy} or {other[i]:d MMMM yyyy}, ")
                    + $"and no other row settles the order of day and month. {UseIso}");
            }
        }
    }

    private TableException MixedOrders()
    {
        Dated one = dates.Find(date => date.Date.DayFirst is null)!;
        Dated other = dates.Find(d => d.Date.MonthFirst is null)!;
        (one, other) = one.Line > other.Line ? (one, other) : (other, one);
        return Error(one, $"does not put day, month and year in the same order as the dates above it. {UseIso}");
    }

    private TableException Error(Dated date, string reason) =>
        sheet.Error(date.Line, column, $"{CellText.Quote(date.Text)} {reason}");

    private sealed record Dated(int Line, string Text, DateText Date);
}
