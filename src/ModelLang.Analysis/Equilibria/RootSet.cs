using MathNet.Numerics.LinearAlgebra;
using ModelLang.Runtime.Numbers;

namespace ModelLang.Analysis.Equilibria;

/// <summary>An equilibrium, or one point of a cycle.</summary>
/// <param name="Point">Its states.</param>
/// <param name="Varying">If it is one of a line or surface of them, the states that change along that.</param>
internal sealed record Root(double[] Point, int[] Varying)
{
    public bool IsIsolated => Varying.Length == 0;
}

/// <summary>The different roots that a search has met. A continuum is stood for by the first of its points.</summary>
internal sealed class RootSet(SteadySystem system)
{
    private readonly List<Root> roots = [];
    private readonly List<double[]> points = [];

    /// <summary>The equilibria, or one point for each cycle that has the system's full period.</summary>
    public IReadOnlyList<Root> Roots => roots;

    /// <summary>Every isolated solution: all the points of each cycle, of shorter periods too.</summary>
    public IReadOnlyList<double[]> Points => points;

    public bool HasContinuum { get; private set; }

    /// <summary>The states that change along a continuum through a root; none if it is isolated.</summary>
    public static int[] VaryingAt(SteadySystem system, double[] root)
    {
        double[] scale = system.Scale(root);
        var varying = new SortedSet<int>();

        // A slope that may be 0 must be 0, or scaling would make a row of rounding errors look like an equation.
        Interval[][] slopes = system.Jacobian(SteadySystem.Rounded(root));
        Matrix<double> jacobian = system.Jacobian(root).MapIndexed((i, j, x) => slopes[j][i].Contains(0) ? 0 : x);
        foreach (double[] direction in new ScaledMatrix(jacobian, scale).NullDirections(1e-7).Take(8))
        {
            foreach (int sign in (int[])[1, -1])
            {
                // A neighbouring isolated root could be met at one distance, but not at two.
                if (Moves(direction, sign * 3e-2) is not null && Moves(direction, sign * 1e-3) is double[] moves)
                {
                    varying.UnionWith(Enumerable.Range(0, root.Length).Where(i => moves[i] > 1e-8));
                    break;
                }
            }
        }

        return [.. varying];

        double[]? Moves(double[] direction, double distance)
        {
            double[] start = [.. root.Select((x, i) =>
                Math.Clamp(x + (distance * direction[i]), system.Model.Region[i].Low, system.Model.Region[i].High))];
            double[]? found = Newton.Across(system, start, direction) ?? Newton.Solve(system, start);
            double[]? moves = found?.Select((x, i) => Math.Abs(x - root[i]) / scale[i]).ToArray();
            return moves?.Max() / Math.Abs(distance) is > 0.02 and < 5 ? moves : null;
        }
    }

    public void Add(double[]? point)
    {
        if (point is null || points.Exists(known => system.AreSame(known, point)) || !system.IsInRegion(point))
        {
            return;
        }

        // Far out, a rate that only tends to 0 is rounded to it.
        double[] further = [.. point.Select((x, i) => Math.Abs(x) > 1e6 * system.Model.Typical[i] ? 2 * x : x)];
        if (!further.SequenceEqual(point) && system.IsRoot(further))
        {
            return;
        }

        var root = new Root(point, VaryingAt(system, point));
        if (root.IsIsolated)
        {
            points.AddRange(system.Orbit(point).Select((x, i) => i == 0 ? x : Newton.Solve(system, x) ?? x));
        }
        else if (roots.Exists(known => Covers(known, root)))
        {
            return;
        }
        else
        {
            HasContinuum = true;
            roots.RemoveAll(known => Covers(root, known));
        }

        if (system.HasFullPeriod(point))
        {
            roots.Add(root);
        }
    }

    private static bool Covers(Root continuum, Root other) => !continuum.IsIsolated && !other.IsIsolated
        && Enumerable.Range(0, other.Point.Length).Except(continuum.Varying).All(i =>
            Math.Abs(continuum.Point[i] - other.Point[i]) <= 1e-6 * Math.Abs(other.Point[i])
                && !other.Varying.Contains(i));
}
