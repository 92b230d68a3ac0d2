using MathNet.Numerics.LinearAlgebra;
using ModelLang.Runtime.Numbers;

namespace ModelLang.Analysis.Equilibria;

/// <summary>
/// Shows that a region holds no roots but the known ones, and finds those it does hold. A box is dropped when interval
/// bounds keep a residual away from 0 or when it lies where a known root is the only one; otherwise the interval
/// Newton method narrows it, and it is halved (Neumaier, Interval Methods for Systems of Equations, 1990).
/// </summary>
internal sealed class BoxSearch(SteadySystem system, RootSet roots)
{
    /// <summary>How many times its typical size a state may be, where the region has no end.</summary>
    public const double Reach = 1e9;

    private const double Narrowest = 1e-9, Fine = 1e-2;
    private const int BoxesPerNewton = 10;

    private readonly PriorityQueue<(Interval[] Box, int Depth), (double Level, int Order)> pending = new();
    private readonly List<Interval[]> cleared = [];
    private readonly double[] sizes = [.. system.Model.Typical.Select((size, i) =>
        roots.Points.Select(root => Math.Abs(root[i])).Append(size).Max())];

    private int rootsCleared;
    private int queued;
    private int spent;
    private bool hasGaps;

    /// <summary>Searches outwards from 0, through at most so many boxes.</summary>
    public Coverage Run(int budget)
    {
        double[] origin = new double[system.Size];
        double[] there = system.Residual(origin);
        if (system.IsInRegion(origin) && there.Any(double.IsNaN) && there.All(x => x is 0 or double.NaN))
        {
            cleared.Add([.. sizes.Select(size => SteadySystem.Around(0, 1e-3 * size))]);
            hasGaps = true;
        }

        Queue([.. system.Model.Region.Select((range, i) => new Interval(
            double.IsFinite(range.Low) ? range.Low : Math.Min(range.High, 0) - (Reach * sizes[i]),
            double.IsFinite(range.High) ? range.High : Math.Max(range.Low, 0) + (Reach * sizes[i])))], 0);
        double proved = double.PositiveInfinity;
        while (pending.TryDequeue(out (Interval[] Box, int Depth) next, out (double Level, int) rank))
        {
            system.Model.Cancellation.ThrowIfCancellationRequested();
            if (spent++ >= budget || roots.HasContinuum || !Examine(next.Box, next.Depth))
            {
                proved = rank.Level;
                break;
            }
        }

        bool isEndless = system.Model.Region.Any(range => double.IsInfinity(range.Width));
        return proved < 10 ? Coverage.Sampled
            : new Coverage(IsProved: true, hasGaps, isEndless || double.IsFinite(proved)
                ? [.. sizes.Select(size => Math.Min(proved, Reach) * size)]
                : []);
    }

    // False when a box is too small to halve and is still in doubt.
    private bool Examine(Interval[] box, int depth)
    {
        if (IsCleared(box))
        {
            return true;
        }

        Interval[] residual = system.Residual(box);
        if (!residual.All(range => range.Contains(0)))
        {
            return true;
        }

        Interval[][]? slopes = residual.All(range => range.IsContinuous) ? system.Jacobian(box) : null;
        Interval[]? narrowed = slopes is null ? box : IntervalNewton.Narrow(system, box, slopes);
        if (narrowed is null || IsCleared(narrowed))
        {
            return true;
        }

        double[] spreads = [.. narrowed.Select(Spread)];
        if (spreads.Max() < Fine && (depth % 4 == 0 || spreads.Max() < Narrowest))
        {
            spent += BoxesPerNewton;
            roots.Add(Newton.Solve(system, [.. narrowed.Select(range => range.Middle)]));
            if (IsCleared(narrowed) || spreads.Max() < Narrowest)
            {
                return IsCleared(narrowed);
            }
        }

        if (spreads.Max() < 0.5 * box.Select(Spread).Max())
        {
            Queue(narrowed, depth + 1);
            return true;
        }

        int side =
            depth % 3 == 0 || slopes is null ? spreads.IndexOf(spreads.Max()) : MostTelling(narrowed, slopes, spreads);
        Interval range = narrowed[side];
        double cut = Cut(range, Fine * sizes[side]);
        Queue([.. narrowed[..side], new(range.Low, cut), .. narrowed[(side + 1)..]], depth + 1);
        Queue([.. narrowed[..side], new(cut, range.High), .. narrowed[(side + 1)..]], depth + 1);
        return true;
    }

    // The side that accounts for the largest shares of the residuals' widths.
    private static int MostTelling(Interval[] box, Interval[][] slopes, double[] spreads)
    {
        double[] shares = new double[box.Length];
        for (int row = 0; row < box.Length; row++)
        {
            double[] smears = [.. box.Select((range, j) => slopes[j][row].Magnitude * range.Width)];
            double sum = smears.Sum();
            for (int j = 0; j < box.Length; j++)
            {
                shares[j] += double.IsNormal(sum) ? smears[j] / sum : spreads[j] / spreads.Max();
            }
        }

        return Enumerable.Range(0, box.Length).Where(j => spreads[j] >= Narrowest).MaxBy(j => shares[j]);
    }

    // Sides that span orders of magnitude are halved on a logarithmic scale.
    private static double Cut(Interval range, double small)
    {
        double near = Math.Max(Least(range), small);
        return range.Low < -small && range.High > small ? 0
            : range.Magnitude > 4 * near ? Math.Sign(range.Middle) * Math.Sqrt(near * range.Magnitude)
            : range.Middle;
    }

    private static double Least(Interval range) => Interval.Abs(range).Low;

    private double Spread(Interval range, int state) =>
        double.LogP1(range.Width / (Least(range) + (Fine * sizes[state])));

    // Within one order of magnitude the newest box goes first, which keeps the queue short.
    private void Queue(Interval[] box, int depth)
    {
        double level = box.Select((range, i) => Least(range) / sizes[i]).Append(1).Max();
        pending.Enqueue((box, depth), (Math.Pow(10, Math.Floor(Math.Log10(level))), -queued++));
    }

    private bool IsCleared(Interval[] box)
    {
        for (; rootsCleared < roots.Points.Count; rootsCleared++)
        {
            double[] root = roots.Points[rootsCleared];
            Interval[]? alone = AloneIn(root);
            hasGaps |= alone is null;
            cleared.Add(alone ?? Near(root, 1e-3));
        }

        return cleared.Exists(known =>
        {
            for (int i = 0; i < box.Length; i++)
            {
                if (box[i].Low < known[i].Low || box[i].High > known[i].High)
                {
                    return false;
                }
            }

            return true;
        });
    }

    // A box on which every Jacobian is regular holds at most one root.
    private Interval[]? AloneIn(double[] root)
    {
        Matrix<double>? inverse = new ScaledMatrix(system.Jacobian(root), system.Scale(root)).Inverse();
        for (double radius = 0.5; inverse is not null && radius > 10 * Narrowest; radius /= 3)
        {
            Interval[] box = Near(root, radius);
            if (system.Residual(box).All(range => range.IsContinuous))
            {
                Interval[][] product = IntervalNewton.Multiply(inverse, system.Jacobian(box));
                if (Contraction.Holds(Matrix<double>.Build.Dense(
                    box.Length, box.Length, (i, j) => (product[j][i] - Interval.Of(i == j ? 1 : 0)).Magnitude)))
                {
                    return box;
                }
            }
        }

        return null;
    }

    private Interval[] Near(double[] root, double radius) => [.. root.Select((x, i) => Interval.Intersect(
        SteadySystem.Around(x, radius * (Math.Abs(x) + (Fine * sizes[i]))), system.Model.Region[i]))];
}
