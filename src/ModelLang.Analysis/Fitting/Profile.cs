using ModelLang.Analysis.Numerics;

namespace ModelLang.Analysis.Fitting;

/// <summary>
/// Profile-likelihood intervals: how far one unknown can move, with the others fitted afresh, before the fit is
/// significantly worse. For least squares the test is Student's, which is exact for a linear model.
/// </summary>
internal sealed class Profile(Objective objective, FitPoint best, Uncertainty uncertainty)
{
    private const int MostSteps = 60;

    /// <summary>An unknown that fits well this many scales or standard errors away has no limit on that side.</summary>
    private const double Farthest = 1e4;

    /// <summary>A fit that was met on the way and is better than the supposed best.</summary>
    public FitPoint? Better { get; private set; }

    /// <summary>
    /// One end of the 95% interval: a bound if that comes first, infinite if it is open, NaN if not found.
    /// </summary>
    public double End(int j, int side)
    {
        Unknown unknown = objective.Task.Unknowns[j];
        double error = uncertainty.StandardError(j), scale = unknown.Scale(best.Values[j]);
        if (!(uncertainty.Variance > 0) || (double.IsNaN(error) && !uncertainty.IsOnBound[j]))
        {
            return double.NaN;
        }

        double step = error > 0 ? Math.Min(error, scale / 4) : scale / 100;
        FitPoint inside = best;
        for (int turn = 0; turn < MostSteps; turn++)
        {
            // Zero is neared by factors before it is passed, since a model may change its nature there.
            double from = inside.Values[j];
            bool nearsZero = side * from < 0 && Math.Abs(from) > 1e-3 * Math.Abs(best.Values[j]);
            double value = unknown.Clamp(from + (side * (nearsZero ? Math.Min(step, 0.75 * Math.Abs(from)) : step)));
            if (value == from || Math.Abs(from - best.Values[j]) > Farthest * (error > scale ? error : scale))
            {
                return value == from ? value : side * double.PositiveInfinity;
            }

            // A search that fails may overstate the loss, so it can never close the interval.
            SearchResult? found = FitOthers(inside, j, value);
            if (found is not null && Excess(found.Point) < 0)
            {
                (inside, step) = (found.Point, Math.Abs(value - from) < step / 2 ? step : 2 * step);
            }
            else if (found is { Converged: true } && Crossing(inside, found.Point, j) is double end)
            {
                return end;
            }
            else
            {
                step = Math.Abs(value - from) / 4;
            }
        }

        return double.NaN;
    }

    /// <summary>Null if the loss leaps over the level, which means that a search ended in another valley.</summary>
    private double? Crossing(FitPoint inside, FitPoint outside, int j)
    {
        double low = inside.Values[j], high = outside.Values[j], last = Excess(outside);
        bool isSound = true;
        double root = Roots.Between(
            value =>
            {
                SearchResult? found = value == low || value == high ? null : FitOthers(inside, j, value);
                isSound &= found is { Converged: true } || value == low || value == high;
                return last = Excess(found?.Point ?? (value == low ? inside : outside));
            },
            low,
            high,
            1e-7 * Math.Abs(high - low));
        return isSound && Math.Abs(last) < 0.01 ? root : null;
    }

    /// <summary>By how many standard errors a fit is outside the interval.</summary>
    private double Excess(FitPoint point) =>
        Math.Sqrt(Math.Max(point.Cost - best.Cost, 0) / uncertainty.Variance) - uncertainty.Quantile;

    private SearchResult? FitOthers(FitPoint near, int j, double value)
    {
        double[] values = [.. near.Values];
        values[j] = value;
        var search = new LocalSearch(objective, held: j);
        SearchResult? found = objective.At(values) is { } start ? search.Refine(search.Approach(start)) : null;
        if (found is not null && found.Point.Cost < (Better ?? best).Cost && !GlobalSearch.AreTied(found.Point, best))
        {
            Better = found.Point;
        }

        return found;
    }
}
