using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Numbers;

namespace ModelLang.Analysis.Equilibria;

/// <summary>Checks, at the settings in force, what an equilibrium needs of a model's use of time.</summary>
internal static class Autonomy
{
    private const int MostPanels = 256;

    /// <summary>Whether the rates or the lags change with time. A seasonal term with amplitude 0 does not.</summary>
    /// <param name="model">The model.</param>
    /// <param name="hasIntegrals">If so, bounds over all times are too wide to use, and times are sampled.</param>
    public static bool DependsOnTime(SteadyModel model, bool hasIntegrals)
    {
        if (!model.Code.Layout.UsesTime)
        {
            return false;
        }

        var linear = new Linearization(model.Code, model.Settings) { Panels = model.Panels };
        double start = linear.Frame[ModelLayout.StartSlot], span = linear.Frame[ModelLayout.EndSlot] - start;
        foreach (double[] point in Probes(model))
        {
            double[] state = new SteadySystem(model).Whole(point);
            double[] RatesAndLags(double time)
            {
                double[] rates = new double[state.Length], lags = [0];
                linear.LagWeight = lag => lags[0] += lag;
                linear.Evaluate(KernelMethod.Rates, time, state, rates);
                return [.. model.States.Select(place => rates[place]), .. lags];
            }

            double[] first = RatesAndLags(start);
            if (Enumerable.Range(1, 40).Any(k => !Agree(first, RatesAndLags(start + (span * k * k / 397)), 1e-8)))
            {
                return true;
            }

            var bounds = new Field<Interval>(model, 1);
            Interval[] box = [.. point.Select(Interval.Of)], atStart = bounds.Image(box);
            bounds.Time = new(start, start + 1e15);
            if (hasIntegrals
                ? model.Code.Layout.TimeSwitches.Total > 0
                : bounds.Image(box).Zip(atStart).Any(pair => pair.First.Width > 4 * pair.Second.Width))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// The panels with which the model's integrals over a steady past have settled; null if they do not.
    /// </summary>
    public static int? Panels(SteadyModel model)
    {
        double[] Rates(int panels) =>
            [.. Probes(model).SelectMany(new SteadySystem(model with { Panels = panels }).Step)];
        for (int panels = model.Panels; panels <= MostPanels; panels *= 2)
        {
            if (Agree(Rates(panels), Rates(panels + 1), 1e-10))
            {
                return panels;
            }
        }

        return null;
    }

    // Points with no special relation between their states, of several sizes.
    private static IEnumerable<double[]> Probes(SteadyModel model) => ((double[])[0.01, 1, 30]).Select(factor =>
        (double[])[.. model.Typical.Select((size, i) => factor * size * (0.77 + (0.2 * Math.Sin(i + factor))))]);

    private static bool Agree(double[] a, double[] b, double tolerance) =>
        a.Zip(b).All(pair =>
            pair.First.Equals(pair.Second) || Math.Abs(pair.First - pair.Second) <= tolerance * Math.Abs(pair.First));
}
