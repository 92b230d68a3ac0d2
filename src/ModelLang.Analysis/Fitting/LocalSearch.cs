namespace ModelLang.Analysis.Fitting;

/// <summary>Where a search ended, and whether that is a minimum.</summary>
internal sealed record SearchResult(FitPoint Point, bool Converged);

/// <summary>
/// Levenberg and Marquardt's method with a trust region (Moré 1978), projected onto the bounds. Unknowns with
/// <paramref name="held"/> as their index stay as they are.
/// </summary>
internal sealed class LocalSearch(Objective objective, int held = -1)
{
    private const int RoughIterations = 60, FineIterations = 200;

    /// <summary>The largest step in a logarithm.</summary>
    private const double LargestFactor = 2;

    /// <summary>A search ends when the residuals that it could still explain are this share of them all.</summary>
    private const double Tolerance = 1e-9;

    /// <summary>
    /// One that can get no further has converged if it is within this many standard errors of the minimum.
    /// </summary>
    private const double NearEnough = 0.01;

    /// <summary>
    /// How many steps may be taken on the derivatives' word alone, since their gain is lost in noise.
    /// </summary>
    private const int BlindSteps = 12;

    /// <summary>
    /// From far away: unknowns change by factors, which keeps their signs and treats all sizes alike, and so seldom
    /// strands one where it has no effect.
    /// </summary>
    public FitPoint Approach(FitPoint start) => Search(start, byFactors: true).Point;

    /// <summary>From nearby, to the minimum. Unknowns may pass through 0.</summary>
    public SearchResult Refine(FitPoint start) => Search(start, byFactors: false);

    private static (double[] Step, double Length) Step(
        LeastSquares.Direction[] directions, double[] units, double radius)
    {
        // Newton's method on the reciprocal of the length rises to the damping that fits the radius.
        double[] parts = [];
        double damping = 0, length = 0;
        for (int iteration = 0; iteration < 30; iteration++)
        {
            parts = [.. directions.Select(d => d.Strength * d.Residual / ((d.Strength * d.Strength) + damping))];
            length = Math.Sqrt(parts.Sum(part => part * part));
            if (!(length > 1.05 * radius))
            {
                break;
            }

            damping += ((length / radius) - 1) / directions.Zip(parts, (d, part) =>
                Math.Pow(part / length, 2) / ((d.Strength * d.Strength) + damping)).Sum();
        }

        return ([.. units.Select((unit, j) => unit * directions.Zip(parts, (d, x) => d.Vector[j] * x).Sum())], length);
    }

    private SearchResult Search(FitPoint point, bool byFactors)
    {
        double radius = byFactors ? 1 : double.PositiveInfinity, lastGain = 0;
        double[] lengths = new double[point.Values.Length];
        for (int iteration = 0, blind = 0; ; iteration++)
        {
            FitPoint here = point;
            if (objective.Jacobian(here, i => here.Slopes[i]) is not { } jacobian)
            {
                return new SearchResult(here, Converged: false);
            }

            var linear = new LeastSquares(jacobian, here.Residuals);
            bool[] isFree = [.. here.Values.Select((value, j) => j != held && !Presses(j, value, linear.Descent[j]))];
            double left = Math.Sqrt(linear.Directions(linear.NaturalUnits(j => isFree[j]), Resolution)
                .Sum(direction => direction.Residual * direction.Residual));
            double length = Math.Sqrt(here.Deviance);
            bool isNear = left <= (NearEnough * Spread(here)) + here.ResidualNoise;
            if (left <= (Tolerance * length) + (here.ResidualNoise / 10) || blind == BlindSteps
                || iteration == (byFactors ? RoughIterations : FineIterations))
            {
                return new SearchResult(here, isNear);
            }

            lengths = [.. lengths.Zip(linear.Lengths, (before, now) => Math.Max(before / 2, now))];
            double[] units = [.. here.Values.Select((value, j) => !isFree[j] || linear.Lengths[j] == 0 ? 0
                : byFactors && IsProportional(j, value) ? Math.Abs(value)
                : length / lengths[j])];
            if (Improve(here, linear, units, byFactors, ref radius) is not { } better)
            {
                return new SearchResult(here, isNear);
            }

            double gain = here.Cost - better.Cost;
            blind += gain > here.CostNoise ? 0 : 1;
            if (byFactors && gain < Math.Min(1e-4 * here.Deviance, lastGain))
            {
                return new SearchResult(better, Converged: false);
            }

            (point, lastGain) = (better, gain);
        }
    }

    private double Resolution => objective.Sensitivities.Resolution;

    /// <summary>The standard deviation of a residual.</summary>
    private double Spread(FitPoint point) =>
        objective.Task.Likelihood == Likelihood.Gaussian ? Math.Sqrt(point.Deviance / point.Residuals.Length) : 1;

    private bool IsProportional(int j, double value) => value != 0 && objective.Task.Unknowns[j].Start != 0;

    private bool Presses(int j, double value, double direction) =>
        value == (direction > 0 ? objective.Task.Unknowns[j].High : objective.Task.Unknowns[j].Low);

    /// <summary>Shortens the step until it leads to a better point, if any does.</summary>
    private FitPoint? Improve(FitPoint here, LeastSquares linear, double[] units, bool byFactors, ref double radius)
    {
        LeastSquares.Direction[] directions = linear.Directions(units, Resolution / 100);
        for (int attempt = 0; attempt < 40; attempt++)
        {
            (double[] step, double length) = Step(directions, units, radius);
            if (Enumerable.Range(0, step.Length)
                .FirstOrDefault(j => step[j] != 0 && Presses(j, here.Values[j], step[j]), -1)
                is >= 0 and int blocked)
            {
                units[blocked] = 0;
                directions = linear.Directions(units, Resolution / 100);
                continue;
            }

            double[] values = Move(here.Values, step, byFactors);
            if (values.SequenceEqual(here.Values) || !values.All(double.IsFinite))
            {
                return null;
            }

            double promised = linear.Gain(step);
            FitPoint? trial = promised > 0 ? objective.At(values, here.Horizon) : null;
            double gain = trial is null ? double.NegativeInfinity : here.Cost - trial.Cost;
            bool isLostInNoise = promised <= here.CostNoise && gain >= -here.CostNoise;
            radius = gain > 0.75 * promised || isLostInNoise ? Math.Max(radius, 2 * length)
                : gain > 0.25 * promised ? length
                : length / (gain > 0 ? 2 : 4);
            radius = byFactors ? Math.Min(radius, LargestFactor) : radius;
            if (isLostInNoise || gain > Math.Max(1e-4 * promised, 0))
            {
                return trial;
            }
        }

        return null;
    }

    /// <summary>The values after a step, which is cut down to what the bounds allow.</summary>
    private double[] Move(double[] from, double[] step, bool byFactors)
    {
        double[] to = new double[from.Length];
        for (int j = 0; j < to.Length; j++)
        {
            bool isFactor = byFactors && IsProportional(j, from[j]);
            double free = isFactor ? from[j] * Math.Exp(step[j] / from[j]) : from[j] + step[j];
            to[j] = objective.Task.Unknowns[j].Clamp(free);
            step[j] = to[j] == free ? step[j] : isFactor ? from[j] * Math.Log(to[j] / from[j]) : to[j] - from[j];
        }

        return to;
    }
}
