using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Numbers;

namespace ModelLang.Analysis.Fitting;

/// <summary>
/// The derivatives of predictions by the unknowns. Forward sensitivity equations give them, unless an unknown can
/// move a jump or the model has delays; then they come from differences of whole runs.
/// </summary>
internal sealed class Sensitivities
{
    /// <summary>
    /// δ as a share of an unknown's scale. It is irregular so that y + δ·∂y/∂θ does not cancel for y = θ^−k.
    /// </summary>
    private const double Share = 0.0437;

    private readonly FitTask task;
    private readonly Predictor plain;

    public Sensitivities(FitTask task, Predictor plain, CancellationToken cancellation)
    {
        (this.task, this.plain) = (task, plain);
        Forward = EquationsApply(task) ? new(task, [.. task.Unknowns.Select(u => u.Slot)], cancellation) : null;
    }

    public Predictor? Forward { get; }

    /// <summary>Whether the last derivatives came from differences.</summary>
    public bool UsedDifferences { get; private set; }

    /// <summary>The relative error of the last derivatives, with a margin.</summary>
    public double Resolution => UsedDifferences ? Math.Min(30 * Math.Pow(task.Noise, 2.0 / 3), 0.01) : 100 * task.Noise;

    /// <summary>One array for each unknown. Derivatives that are lost in rounding are exactly 0.</summary>
    /// <exception cref="ArithmeticException">The model cannot be run on either side of these values.</exception>
    public double[][] At(double[] values, double[] predictions)
    {
        double[][]? columns = FromEquations(values, predictions);
        UsedDifferences = columns is null;
        return columns ?? [.. values.Select((_, j) => FromDifferences(values, predictions, j))];
    }

    private static unsafe bool EquationsApply(FitTask task)
    {
        ModelLayout layout = task.Model.Layout;
        var probe = new PreparedKernel<Dependence>(task.Model, task.Settings);
        probe.Prepare([.. task.Unknowns.Select(unknown => (unknown.Slot, new Dependence(true)))]);
        var timing = new Dependence[1 + (2 * layout.Events.Length) + layout.TimeSwitches.Total];
        timing[0] = probe.Frame[ModelLayout.StartSlot];
        fixed (Dependence* p = probe.Frame, result = timing)
        {
            probe.Kernel.EventTimes(p, result + 1);
            probe.Kernel.TimeSwitches(default, p, result + 1 + (2 * layout.Events.Length));
        }

        bool jumpsMove = layout.HasConditions || layout.StateSwitches.Total > 0 || timing.Any(time => time.IsMarked);
        return layout.LagCount == 0 && (task.IsExact || !jumpsMove);
    }

    private double[][]? FromEquations(double[] values, double[] predictions)
    {
        double[] deltas = [.. task.Unknowns.Zip(values, (unknown, value) => Share * unknown.Scale(value))];
        try
        {
            double[][]? changes = Forward?.Run(task.At(values), deltas)[1..];
            return changes is null || !changes.All(change => change.All(double.IsFinite))
                ? null
                : [.. changes.Zip(deltas, (change, delta) =>
                    Slopes(change, delta, predictions, task.IsExact ? 1e-15 : 1e-13))];
        }
        catch (ArithmeticException)
        {
            // A sensitivity can be infinite where the state is not, as when a square root reaches 0.
            return null;
        }
    }

    private double[] FromDifferences(double[] values, double[] predictions, int j)
    {
        // The step should change the predictions by the cube root of their error, whatever the unknown's units.
        double aim = Math.Cbrt(task.Noise) / 10, step = aim * task.Unknowns[j].Scale(values[j]);
        for (int attempt = 0; ; attempt++)
        {
            double[]? change = Difference(values, predictions, j, step);
            double size = change is null ? 1000 * aim : RelativeSize(change, predictions);
            if (change is not null && (size <= 10 * aim || attempt == 3))
            {
                return Slopes(change, step, predictions, task.Noise / 10);
            }

            step *= attempt < 3 ? Math.Max(aim / size, 1e-3) : throw new ArithmeticException(
                $"the model cannot be run when '{task.Unknowns[j].Name}' changes a little");
        }
    }

    /// <summary>
    /// The step times the derivative, to second order: central, or one-sided beside a bound or a failure.
    /// </summary>
    private double[]? Difference(double[] values, double[] predictions, int j, double step)
    {
        double[]? up = Moved(step), down = Moved(-step);
        if (up is not null && down is not null)
        {
            return [.. up.Zip(down, (high, low) => (high - low) / 2)];
        }

        double side = up is null ? -1 : 1;
        return (up ?? down) is { } near && Moved(2 * side * step) is { } far
            ? [.. predictions.Select((here, i) => side * ((4 * (near[i] - here)) - (far[i] - here)) / 2)]
            : null;

        double[]? Moved(double by)
        {
            double[] moved = [.. values];
            moved[j] += by;
            try
            {
                double[]? result =
                    moved[j] == task.Unknowns[j].Clamp(moved[j]) ? plain.Run(task.At(moved), [])[0] : null;
                return result is not null && result.All(double.IsFinite) ? result : null;
            }
            catch (ArithmeticException)
            {
                return null;
            }
        }
    }

    private double[] Slopes(double[] change, double step, double[] predictions, double noise) =>
        RelativeSize(change, predictions) > noise ? [.. change.Select(one => one / step)] : new double[change.Length];

    /// <summary>The largest change in any signal, beside that signal's largest prediction.</summary>
    private double RelativeSize(double[] change, double[] predictions)
    {
        double[] changes = new double[task.Signals.Length], sizes = new double[task.Signals.Length];
        for (int i = 0; i < change.Length; i++)
        {
            int signal = task.Observations[i].Signal;
            changes[signal] = Math.Max(changes[signal], Math.Abs(change[i]));
            sizes[signal] = Math.Max(sizes[signal], Math.Abs(predictions[i]));
        }

        // Where all predictions are 0 there is nothing to compare with, and any change is taken as it is.
        return changes.Zip(sizes, (moved, size) => size > 0 ? moved / size : moved > 0 ? 1e-8 : 0).Max();
    }
}
