using ModelLang.Runtime.Numbers;

namespace ModelLang.Analysis.Equilibria;

/// <summary>The equilibrium that may attract every start between 0 and an end, and whether it does.</summary>
/// <param name="Equilibrium">Its place.</param>
/// <param name="End">The end of the interval that the map takes into itself; infinite if it has none.</param>
/// <param name="Holds">True with no 2-cycle, false with one, and null when none was found but that is unproved.</param>
internal sealed record Attraction(double Equilibrium, double End, bool? Holds);

/// <summary>
/// The global test for a continuous map of one state that takes (0, a) into itself, rises below its one equilibrium
/// and falls above it: that attracts every start exactly when there is no 2-cycle (Arino and Portet, 5.6.3).
/// </summary>
internal static class GlobalStability
{
    private const double Margin = 1e-9;

    /// <summary>Null where the map does not meet the test's conditions.</summary>
    public static Attraction? Of(SteadyModel model, Findings equilibria)
    {
        if (!model.IsDiscrete || model.States.Length != 1 || !model.Totals.IsEmpty || !model.Region[0].Contains(0)
            || !equilibria.Coverage.IsProved)
        {
            return null;
        }

        var map = new SteadySystem(model);
        var bounds = new Field<Interval>(model, 1);
        double F(double x) => map.Step([x])[0];
        double far = Math.Min(model.Region[0].High, equilibria.Coverage.Limits.FirstOrDefault(double.PositiveInfinity));
        double least = Margin * Math.Min(model.Typical[0], far), end = LastPositive(F, least, far);
        double[] inside = [.. equilibria.Roots.Select(root => root.Point[0]).Where(x => x > 0 && x < end)];
        double rest = inside.FirstOrDefault();
        bool isEndless = end == far && double.IsInfinity(model.Region[0].High);

        // With no other equilibrium, one point on each side gives the sign of f(x) − x on that side.
        double above = Math.Min((rest + end) / 2, (2 * rest) + model.Typical[0]);
        if (inside.Length > 1 || !(end > least) || !(F(above) < above)
            || (rest > 0 ? !(F(rest / 2) > rest / 2) : F(0) != 0)
            || !MapsInto(bounds, new(least, end * (1 - Margin)), new(0, isEndless ? double.MaxValue : end)))
        {
            return null;
        }

        Findings cycles = RootSearch.Run(new SteadySystem(model with { Region = [new(0, end)] }, 2), []);
        bool? holds = !cycles.Roots.IsEmpty ? false : cycles.Coverage.IsProved ? true : null;
        return new(rest, isEndless ? double.PositiveInfinity : end, holds);
    }

    // Where the map first turns negative or undefined. A value that underflows to 0 is still positive.
    private static double LastPositive(Func<double, double> f, double from, double to)
    {
        double good = from, bad = from;
        while (bad < to && f(bad) >= 0)
        {
            (good, bad) = (bad, Math.Min(bad * 1.05, to));
        }

        while (!(f(bad) >= 0) && bad - good > 1e-15 * bad)
        {
            double middle = (good + bad) / 2;
            (good, bad) = f(middle) >= 0 ? (middle, bad) : (good, middle);
        }

        return f(bad) >= 0 ? bad : good;
    }

    private static bool MapsInto(Field<Interval> map, Interval domain, Interval range)
    {
        var pending = new Stack<Interval>([domain]);
        for (int budget = 20_000; pending.TryPop(out Interval part); budget--)
        {
            Interval image = map.Image([part])[0];
            if (image.IsContinuous && image.Low >= range.Low && image.High < range.High
                && (image.Low > 0 || image.High is > 0 and < 1e-200))
            {
                continue;
            }

            // Bounds of exactly 0 are no underflow but a stretch, as under max(0, ·), whose starts die out.
            if (budget == 0 || image.High == 0 || part.Width < 1e-3 * Margin * part.High)
            {
                return false;
            }

            double middle = Math.Sqrt(part.Low * part.High);
            pending.Push(new(part.Low, middle));
            pending.Push(new(middle, part.High));
        }

        return true;
    }
}
