using ModelLang.Analysis.Fitting;
using ModelLang.Compiler.Diagnostics;
using ModelLang.Engine.Reproduction;
using ModelLang.Runtime.Kernels;

namespace ModelLang.Engine.Fitting;

/// <summary>R0 at the estimates, with an interval by the delta method on its logarithm.</summary>
internal static class FittedR0
{
    public static Estimate? Of(
        Workspace workspace, FitTask task, Spread spread, List<string> warnings, CancellationToken cancellation)
    {
        if (workspace.Staged.Infected.IsEmpty || !spread.Best.Converged)
        {
            return null;
        }

        try
        {
            var measure = new R0Measure(workspace);
            double[] values = spread.Best.Point.Values;
            Settings settings = task.At(values);
            double r0 = measure.At(settings, cancellation);
            warnings.AddRange(measure.Warnings);

            // A slope that is only numerical error must not tie R0 to a parameter that the data leave open.
            double[] gradient = [.. task.Unknowns.Select((unknown, j) =>
                measure.Derivative(settings, unknown.Slot, cancellation) is double slope
                && Math.Abs(slope) * unknown.Scale(values[j]) <= 1e-9 * r0 ? 0 : slope)];
            double error = spread.Uncertainty.StandardError(gradient);
            if (double.IsNaN(error) && spread.Uncertainty.Variance >= 0)
            {
                warnings.Add("R0 is not identifiable from these data: other values of it fit as well");
            }

            // With all that R0 depends on fixed or held at bounds, an error of 0 would claim certainty.
            error = error == 0 && spread.Uncertainty.Variance > 0 ? double.NaN : error;
            double factor = Math.Exp(spread.Uncertainty.Quantile * error / r0);
            return new Estimate("R0", r0, error, r0 / factor, r0 * factor);
        }
        catch (Exception problem) when (problem is ModelException or ArithmeticException)
        {
            string reason = problem is ModelException model ? model.Diagnostics[0].Message : problem.Message;
            warnings.Add($"there is no R0 at these estimates: {reason}");
            return null;
        }
    }
}
