using MathNet.Numerics.Distributions;

namespace ModelLang.Analysis.Fitting;

/// <summary>
/// How well the data determine the unknowns, from the Fisher information at the best fit. Unknowns on a bound are
/// taken as known. A standard error that does not exist is NaN.
/// </summary>
internal sealed class Uncertainty
{
    private readonly LeastSquares.Direction[] directions = [];
    private readonly double[] units;
    private readonly bool[] isIdle;
    private readonly double leak;

    public Uncertainty(Objective objective, FitPoint best)
    {
        FitTask task = objective.Task;
        IsOnBound = [.. task.Unknowns.Zip(best.Values, (u, value) => value == u.Low || value == u.High)];
        (units, isIdle) = (new double[IsOnBound.Length], new bool[IsOnBound.Length]);
        double[][]? jacobian = objective.Jacobian(best, i => best.Slopes[i] == 0 ? 0 : best.Precision(i));
        if (jacobian is not null)
        {
            var linear = new LeastSquares(jacobian, best.Residuals);
            units = linear.NaturalUnits(j => !IsOnBound[j]);
            isIdle = [.. linear.Lengths.Select(length => length == 0)];
            directions = linear.Directions(units, objective.Sensitivities.Resolution);
        }

        IsKnown = jacobian is not null;
        leak = Math.Max(Math.Sqrt(objective.Sensitivities.Resolution), 1e-6);
        DegreesOfFreedom = task.Observations.Length - directions.Length;
        bool isGaussian = task.Likelihood == Likelihood.Gaussian;
        Variance = !isGaussian ? 1 : DegreesOfFreedom > 0 ? best.Deviance / DegreesOfFreedom : double.NaN;
        Quantile = isGaussian && DegreesOfFreedom > 0
            ? StudentT.InvCDF(0, 1, DegreesOfFreedom, 0.975)
            : Normal.InvCDF(0, 1, 0.975);
    }

    /// <summary>False if there are no derivatives at the fit.</summary>
    public bool IsKnown { get; }

    public bool[] IsOnBound { get; }

    public int DegreesOfFreedom { get; }

    /// <summary>The variance of a residual.</summary>
    public double Variance { get; }

    /// <summary>The half-width of a 95% interval, in standard errors.</summary>
    public double Quantile { get; }

    /// <summary>Whether no prediction depends on an unknown.</summary>
    public bool IsIdle(int j) => isIdle[j];

    /// <summary>Whether a change in this unknown can be made up for by changes in others.</summary>
    public bool IsConfounded(int j) => units[j] > 0 && !IsDetermined(Axis(j));

    public double StandardError(int j) => units[j] > 0 ? StandardError(Axis(j)) : double.NaN;

    /// <summary>Of a function of the unknowns, by its gradient. It may be determined where they are not.</summary>
    public double StandardError(double[] gradient) =>
        IsKnown && IsDetermined(gradient) ? Math.Sqrt(Variance * Covariance(gradient, gradient)) : double.NaN;

    public double Correlation(int i, int j) => double.IsNaN(StandardError(i) + StandardError(j)) ? double.NaN
        : i == j ? 1
        : Covariance(Axis(i), Axis(j)) / Math.Sqrt(Covariance(Axis(i), Axis(i)))
            / Math.Sqrt(Covariance(Axis(j), Axis(j)));

    private double[] Axis(int j) => [.. units.Select((_, i) => i == j ? 1.0 : 0)];

    private double Along(LeastSquares.Direction direction, double[] gradient) =>
        gradient.Select((slope, j) => slope * units[j] * direction.Vector[j]).Sum();

    private double Covariance(double[] a, double[] b) =>
        directions.Sum(d => Along(d, a) / d.Strength * (Along(d, b) / d.Strength));

    /// <summary>Whether a gradient lies among the directions that the data can see.</summary>
    private bool IsDetermined(double[] gradient)
    {
        double whole = gradient.Select((slope, j) => Math.Pow(slope * units[j], 2)).Sum();
        return !gradient.Where((slope, j) => slope != 0 && isIdle[j] && !IsOnBound[j]).Any()
            && whole - directions.Sum(direction => Math.Pow(Along(direction, gradient), 2)) <= leak * leak * whole;
    }
}
