using System.Globalization;
using System.Text.Json;
using ModelLang.Engine;
using ModelLang.Engine.Fitting;

namespace ModelLang.Cli.Output;

/// <summary>A fit, for a person and as JSON.</summary>
internal static class FitOutput
{
    private const int MostCorrelations = 10;

    public static void Write(TextWriter text, FitResult fit)
    {
        string method = fit.Likelihood switch
        {
            Likelihood.Gaussian => "least squares",
            Likelihood.Poisson => "Poisson likelihood",
            _ => "negative binomial likelihood",
        };
        text.WriteLine($"{fit.Model} fitted to {fit.ObservationCount} observations by {method}"
            + (fit.Converged ? "" : ": NOT CONVERGED"));
        text.WriteLine();
        text.Table(
            [
                ["", "estimate", "standard error", fit.IsProfiled ? "95% profile interval" : "95% interval"],
                .. fit.Estimates.Select(estimate => Row(estimate, fit.Unidentifiable.Contains(estimate.Name))),
                .. fit.R0 is { } r0
                    ? [[.. Row(r0, false), fit.IsProfiled ? "(from its standard error)" : ""]]
                    : Array.Empty<string[]>(),
            ],
            most: int.MaxValue);
        WriteCorrelations(text, fit);
        text.WriteLine();
        text.Table(Measures(fit));
        text.WriteLine();
        IEnumerable<string> observed = fit.Columns.Select(column =>
            column.Column == column.Target ? column.Column : $"{column.Column} = {column.Target}");
        text.WriteLine($"Observed: {string.Join(", ", observed)}. The run starts at t = {fit.Start.Show()}.");
        foreach (string remark in fit.Remarks)
        {
            text.WriteLine(remark);
        }

        text.WriteLine($"{fit.AgreeingSearches} of {fit.Searches} searches reached this fit.");
    }

    public static void Write(Utf8JsonWriter json, FitResult fit)
    {
        json.Field("estimates", fit.Estimates.Select(estimate => (estimate.Name, estimate.Value)));
        json.Field("standard_errors", fit.Estimates.Select(estimate => (estimate.Name, estimate.StandardError)));
        json.WriteStartObject("intervals");
        foreach (Estimate estimate in fit.Estimates)
        {
            json.Field(estimate.Name, new[] { estimate.Low, estimate.High });
        }

        json.WriteEndObject();
        json.WriteString("interval_method", fit.IsProfiled ? "profile" : "standard-error");
        json.Field("correlations", fit.Correlations.Select(row => row.AsEnumerable()));
        json.Field("unidentifiable", fit.Unidentifiable);
        json.Field("r0", fit.R0?.Value);
        json.Field("r0_standard_error", fit.R0?.StandardError);
        json.Field("r0_interval", new[] { fit.R0?.Low ?? double.NaN, fit.R0?.High ?? double.NaN });
        json.Field("dispersion", fit.Dispersion);
        json.Field("rss", fit.Rss);
        json.Field("log_likelihood", fit.LogLikelihood);
        json.Field("aic", fit.Aic);
        json.WriteBoolean("converged", fit.Converged);
        json.WriteNumber("observations", fit.ObservationCount);
        json.Field("from", fit.Start);
        json.WriteString("derivatives", fit.UsedDifferences ? "differences" : "sensitivities");
        json.WriteStartObject("columns");
        foreach (FittedColumn column in fit.Columns)
        {
            json.WriteStartObject(column.Column);
            json.WriteString("observes", column.Target);
            json.Field("t", column.Times);
            json.Field("observed", column.Observed);
            json.Field("fitted", column.Fitted);
            json.Field("residuals", column.Residuals);
            json.WriteEndObject();
        }

        json.WriteEndObject();
        json.Field("remarks", fit.Remarks);
        json.Field("warnings", fit.Warnings);
    }

    private static string[] Row(Estimate estimate, bool isUnidentifiable)
    {
        // A year known to within a day needs more digits than a rate known to within a tenth.
        double sharpness = Math.Log10(Math.Abs(estimate.Value) / (estimate.High - estimate.Low));
        int digits = sharpness > 1 ? (int)Math.Min(sharpness + 4, 10) : 4;
        return
        [
            estimate.Name,
            estimate.Value.Show(Math.Max(digits, 8)),
            isUnidentifiable ? "not identifiable" : Known(estimate.StandardError, 3),
            double.IsNaN(estimate.Low) && double.IsNaN(estimate.High)
                ? "-"
                : $"{Known(estimate.Low, digits)} to {Known(estimate.High, digits)}",
        ];

        static string Known(double value, int digits) =>
            double.IsNaN(value) ? "-" : double.IsInfinity(value) ? "no limit" : value.Show(digits);
    }

    private static void WriteCorrelations(TextWriter text, FitResult fit)
    {
        int[] known = [.. Enumerable.Range(0, fit.Estimates.Length).Where(i => !double.IsNaN(fit.Correlations[i][i]))];
        if (known.Length is < 2 or > MostCorrelations)
        {
            return;
        }

        text.WriteLine();
        text.Table(known.Skip(1)
            .Select(i => known.Where(j => j < i)
                .Select(j => fit.Correlations[i][j].ToString(" 0.000;-0.000", CultureInfo.InvariantCulture))
                .Prepend(fit.Estimates[i].Name))
            .Prepend(known.SkipLast(1).Select(j => $" {fit.Estimates[j].Name}").Prepend("correlation")));
    }

    private static IEnumerable<string[]> Measures(FitResult fit)
    {
        if (fit.Dispersion is double k)
        {
            yield return ["dispersion k", double.IsFinite(k) ? k.Show(6) : "infinite, as for Poisson counts"];
        }

        yield return ["residual sum of squares", fit.Rss.Show()];
        yield return ["log-likelihood", fit.LogLikelihood.Show()];
        yield return ["AIC", fit.Aic.Show()];
    }
}
