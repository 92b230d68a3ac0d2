using System.Collections.Immutable;
using System.Globalization;
using ModelLang.Compiler.Diagnostics;
using ModelLang.Compiler.Lowering;
using ModelLang.Compiler.Syntax;
using ModelLang.Compiler.Text;
using ModelLang.Data;
using ModelLang.Runtime.Curves;
using ModelLang.Symbolic;

namespace ModelLang.Compiler.Binding;

/// <summary><c>table(...)</c> and <c>series(...)</c>, which are read when the model is compiled.</summary>
internal sealed class DataBinder(Binder binder)
{
    private static readonly string[] Interpolations = ["step", "linear", "spline"];

    private readonly Dictionary<byte[], Table> tables = [];
    private readonly Dictionary<SourceSpan, Value?> read = [];
    private (string File, DateTime Date)? origin;

    public List<DataSeries> AllSeries { get; } = [];

    private ExprPool Pool => binder.Pool;

    public Value? Table(CallSyntax call, Scope scope)
    {
        StringSyntax? file = Text(call.Arguments[0], "file");
        StringSyntax? column = call.Arguments.Length > 1 ? Text(call.Arguments[1], "column") : null;
        ImmutableArray<Axis> axes = scope.Declared;
        if (file is null || (column is null && call.Arguments.Length > 1) || axes.IsDefault)
        {
            return null;
        }

        if (axes.Length is not (1 or 2) || (axes.Length == 2 && column is not null))
        {
            return binder.Fail(NameRules.Arguments, call.Span, "A table fills a declared array: a matrix, as in "
                + "parameter C[age, age] = table(\"c.csv\"), or a vector, as in parameter N[age] = table(\"n.csv\", "
                + "\"size\").");
        }

        TableAxis[] labels = [.. axes.Select(axis =>
            new TableAxis(
                RangeBinder.Describe(axis), [.. Enumerable.Range(axis.Low, axis.Length).Select(axis.Label)]))];
        double[]? numbers = Read(file, table =>
            labels is [var only] ? table.Vector(only, column?.Value) : table.Matrix(labels[0], labels[1]));
        return numbers is null ? null : binder.Shapes.FromElements(axes, numbers.Select(Pool.Number));
    }

    // A function's body is bound many times, and its series is still one.
    public Value? Series(CallSyntax call) =>
        read.TryGetValue(call.Span, out Value? known) ? known : read[call.Span] = NewSeries(call);

    private Value? NewSeries(CallSyntax call)
    {
        ImmutableArray<ExpressionSyntax> arguments = call.Arguments;
        StringSyntax? file = Text(arguments[0], "file"), column = Text(arguments[1], "column");
        string? kind = arguments.Length > 2 ? Word(arguments[2], Interpolations) : "linear";
        bool repeats = arguments.Length > 3;
        double? period = !repeats ? 0
            : Word(arguments[3], ["repeat"]) is null ? null : binder.Clock.ConstantPeriod(arguments[3].Span);
        if (file is null || column is null || kind is null || period is null
            || Read(file, table => table.Series(column.Value)) is not { } data)
        {
            return null;
        }

        CompareOrigin(file, data.Origin);
        var series = new DataSeries(
            new Symbol(column.Value, Role.Series),
            file.Value,
            column.Value,
            [.. data.Times],
            [.. data.Values],
            Enum.Parse<Interpolation>(kind, ignoreCase: true),
            repeats,
            call.Span);
        if ((repeats ? Close(series, period.Value) : series) is not { } closed)
        {
            return null;
        }

        AllSeries.Add(closed);
        double first = data.Times[0];
        Expr time = repeats ? Pool.Apply(Op.Mod, Pool.Time - first, Pool.Number(period.Value)) + first : Pool.Time;
        return new Value(Pool.Series(closed.Symbol, time));
    }

    private DataSeries? Close(DataSeries series, double period)
    {
        double first = series.Times[0], last = series.Times[^1], end = first + period, slack = 1e-9 * period;
        if (last < end - slack)
        {
            return series with { Times = series.Times.Add(end), Values = series.Values.Add(series.Values[0]) };
        }

        string covers = $"'{series.File}' runs from {Problems.Show(first)} to {Problems.Show(last)}";
        if (last > end + slack || series.Times.Length == 1 || series.Times[^2] >= end)
        {
            binder.Fail(NameRules.BadData, series.Span, $"{covers}, which is more than the period of "
                + $"{Problems.Show(period)}. Keep the rows of one period, or leave out 'repeat'.");
            return null;
        }

        if (series.Values[^1] != series.Values[0] && series.Interpolation != Interpolation.Step)
        {
            binder.Fail(
                series.Interpolation == Interpolation.Spline ? NameRules.BadData : NameRules.DoubtfulData,
                series.Span,
                $"{covers}, the same moment of the period, but its first and last values differ. To join the ends "
                + "without a jump, make them equal or remove the last row.");
        }

        return series with { Times = series.Times.SetItem(series.Times.Length - 1, end) };
    }

    private void CompareOrigin(StringSyntax file, DateTime? date)
    {
        origin ??= date is null ? null : (file.Value, date.Value);
        if (date is not null && origin is var (other, start) && start != date)
        {
            string own = date.Value.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture);
            string theirs = start.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture);
            binder.Fail(NameRules.DoubtfulData, file.Span, $"t = 0 is {own} in this file, but {theirs} in '{other}'. "
                + "Start both on one date.");
        }
    }

    private T? Read<T>(StringSyntax file, Func<Table, T> extract)
        where T : class
    {
        try
        {
            if (binder.Sources.Read(file) is not var (path, bytes))
            {
                return null;
            }

            return extract(
                tables.TryGetValue(bytes, out Table? table) ? table : tables[bytes] = Data.Table.Read(path, bytes));
        }
        catch (TableException failure)
        {
            binder.Fail(NameRules.BadData, file.Span, failure.Message);
            return null;
        }
    }

    private StringSyntax? Text(ExpressionSyntax argument, string what)
    {
        if (argument is not StringSyntax)
        {
            binder.Fail(NameRules.Arguments, argument.Span, $"This is the name of a {what}. Write it in double "
                + "quotes.");
        }

        return argument as StringSyntax;
    }

    private string? Word(ExpressionSyntax argument, string[] choices)
    {
        string written = argument.Span.Text;
        if (choices.Contains(written))
        {
            return written;
        }

        string? near = Spelling.Closest(written, choices) ?? Array.Find(choices, choice => written == $"\"{choice}\"");
        string message = $"Write {string.Join(" or ", choices)} here, without quotes.";
        binder.Problems.Add(NameRules.Arguments, argument.Span, message, near);
        return null;
    }
}
