using ModelLang.Engine;
using ModelLang.Engine.Fitting;
using ModelLang.Reporting.Plots;

namespace ModelLang.Reporting.Figures;

internal static class FitFigures
{
    /// <summary>Up to this many columns have a panel each, since their sizes may differ widely.</summary>
    private const int MostPanels = 3;

    /// <summary>The data and the fitted model, above the residuals.</summary>
    public static Figure Of(Workspace workspace, FitResult fit)
    {
        Scale time = fit.Origin is DateTime origin
            ? new Scale(FormattableString.Invariant($"days from {origin:yyyy-MM-dd}"))
            : AxisNames.Time(workspace);
        bool isSeveral = fit.Columns.Length > 1;
        IEnumerable<Panel> fits = fit.Columns.Length <= MostPanels
            ? fit.Columns.Select((column, i) =>
                new Panel(time, new(column.Column), [.. Marks(column, i, column.Target, "data")]))
            : [new Panel(time, new("value"), [.. fit.Columns.SelectMany((column, i) =>
                Marks(column, i, null, Legend(column)))])];
        IEnumerable<Mark> residuals = fit.Columns.Select((column, i) =>
            Dots(column, i, column.Residuals, isSeveral ? Legend(column) : null));
        var scatter = new Scale(fit.Likelihood == Likelihood.Gaussian ? "residual" : "deviance residual");
        return new Figure(
            fit.Converged ? $"{fit.Model} fitted to data" : $"{fit.Model}: the fit did not converge",
            [.. fits, new Panel(time, scatter, [new Guide(0) { Colour = Colour.Faint }, .. residuals])]);

        string? Legend(FittedColumn column) => fit.Columns.Length <= Colour.SeriesCount ? column.Column : null;
    }

    private static Mark[] Marks(FittedColumn column, int index, string? model, string? data) =>
    [
        new Line([.. column.Curve.Select(point => point.Time)], [.. column.Curve.Select(point => point.Value)])
        {
            Label = model is null ? null : $"fitted {model}",
            Colour = Colour.Series(index),
        },
        Dots(column, index, column.Observed, data),
    ];

    private static Points Dots(FittedColumn column, int index, IReadOnlyList<double> values, string? label) =>
        new(column.Times, values)
        {
            Label = label,
            Colour = Colour.Series(index),
            Shape = (Shape)(index % Enum.GetValues<Shape>().Length),
            Size = values.Count > 150 ? 2 : 4,
            IsHollow = true,
        };
}
