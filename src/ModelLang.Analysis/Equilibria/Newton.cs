using MathNet.Numerics.LinearAlgebra;

namespace ModelLang.Analysis.Equilibria;

/// <summary>Newton's method for one equilibrium or periodic point, within the region.</summary>
internal static class Newton
{
    private const int MostSteps = 80;
    private const double LongestStep = 100;

    /// <summary>
    /// The root reached from a start, with exact zeros where it lies on a face; null if there is none.
    /// </summary>
    /// <param name="system">The equations.</param>
    /// <param name="start">A point of the region.</param>
    /// <param name="perCapita">
    /// Whether to divide each equation by its state. That takes away the roots where the state is absent, which
    /// otherwise draw most starts to themselves.
    /// </param>
    public static double[]? Solve(SteadySystem system, double[] start, bool perCapita = false)
    {
        SteadyModel model = system.Model;
        double[] point = start, before = start;
        double lastMove = double.PositiveInfinity;
        for (int iteration = 0; iteration < MostSteps; iteration++)
        {
            model.Cancellation.ThrowIfCancellationRequested();
            double[] residual = system.Residual(point);
            if (!residual.All(double.IsFinite))
            {
                if (iteration == 0)
                {
                    return null;
                }

                point = [.. point.Zip(before, (x, last) => (x + last) / 2)];
                continue;
            }

            (before, point) = (point, Advance(system, point, residual, perCapita));
            double move =
                point.Select((x, i) => Math.Abs(x - before[i]) / (Math.Abs(x) + (1e-6 * model.Typical[i]))).Max();
            if (!(move > 1e-15) || (move < 1e-8 && move >= lastMove) || point.Any(x => !(Math.Abs(x) < 1e100)))
            {
                break;
            }

            lastMove = move;
        }

        return Settle(system, point);
    }

    /// <summary>
    /// A root reached by moving at right angles to a direction, so as not to slide along a continuum.
    /// </summary>
    public static double[]? Across(SteadySystem system, double[] start, double[] direction)
    {
        double[] point = start, scale = system.Scale(start);
        Vector<double> normal = CreateVector.Dense(start.Length, i => direction[i] / scale[i] / scale[i]);
        for (int iteration = 0; iteration < 8 && !system.IsRoot(point); iteration++)
        {
            double[] step = new ScaledMatrix(system.Jacobian(point).InsertRow(start.Length, normal), scale)
                .Solve([.. system.Residual(point), 0]);
            point = [.. point.Zip(step, (x, move) => x - move)];
        }

        return system.IsInRegion(point) ? Settle(system, point) : null;
    }

    /// <summary>The point if it is a root, with entries that are 0 but for rounding made exactly 0.</summary>
    public static double[]? Settle(SteadySystem system, double[] point)
    {
        double[] Shrunk(double small, double factor) =>
            [.. point.Select((x, i) => Math.Abs(x) < small * system.Model.Typical[i] ? (x * factor) + 0.0 : x)];
        bool isRoot = system.IsRoot(point);
        foreach (double small in (ReadOnlySpan<double>)[1e-3, 1e-9, 1e-18])
        {
            double[] snapped = Shrunk(small, 0);
            if (!snapped.SequenceEqual(point) && system.IsRoot(snapped)
                && (isRoot ? system.IsRoot(Shrunk(small, 0.5)) : small < 1e-3))
            {
                return snapped;
            }
        }

        return isRoot ? point : null;
    }

    private static double[] Advance(SteadySystem system, double[] point, double[] residual, bool perCapita)
    {
        Matrix<double> jacobian = system.Jacobian(point);
        foreach (int i in perCapita ? system.Free : [])
        {
            jacobian[i, i] -= point[i] > 0 ? residual[i] / point[i] : 0;
        }

        double[] scale = system.Scale(point);
        double[] step = new ScaledMatrix(jacobian, scale).Solve(residual);
        double share = Math.Min(1, LongestStep / step.Select((move, i) => Math.Abs(move) / scale[i]).Max());
        return [.. point.Select((x, i) =>
        {
            double wanted = x - (share * step[i]);
            double allowed = Math.Clamp(wanted, system.Model.Region[i].Low, system.Model.Region[i].High);
            return allowed == wanted || !perCapita ? allowed : double.Lerp(x, allowed, 0.95);
        })];
    }
}
