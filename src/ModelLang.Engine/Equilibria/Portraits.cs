using System.Numerics;
using ModelLang.Analysis.Equilibria;
using ModelLang.Runtime.Numbers;
using ModelLang.Runtime.Solving;

namespace ModelLang.Engine.Equilibria;

/// <summary>Computes a phase plane, a phase line or a cobweb around the equilibria and the trajectory.</summary>
internal static class Portraits
{
    private const int PlaneNodes = 161, LineNodes = 601, PathPoints = 3000, CobwebSteps = 60, MapSteps = 400;

    /// <summary>
    /// Null for more than two free states, and with delays, where the present state does not fix the rates.
    /// </summary>
    public static Portrait? Of(SteadySetup setup, double[][] equilibria, Verdict[] verdicts, double[][][] cycles)
    {
        SteadyModel model = setup.Model;
        var system = new SteadySystem(model);
        int[] free = system.Free;
        if (free.Length is 0 or > 2 || model.HasDelays)
        {
            return null;
        }

        double[] initial = system.Initial;
        double[][] marked = [initial, .. equilibria, .. cycles.SelectMany(cycle => cycle)];

        // A trajectory that runs away would shrink all else to a dot.
        double[] far = [.. initial.Select((_, i) => 30 * marked.Max(point => system.Scale(point)[i]))];
        bool IsNear(double[] point) => free.All(i => Math.Abs(point[i]) < far[i]);
        List<double[]> path = Path(model, free.Length, verdicts);
        path = path.Count > 0 && !IsNear(path[^1]) ? [.. path.TakeWhile(IsNear)] : path;
        int nodes = free.Length == 1 ? LineNodes : PlaneNodes;
        double[][] grid = [.. free.Select(i =>
            Axis([.. marked.Concat(path).Select(point => point[i])], model.Region[i], model.Typical[i], nodes))];
        (int columns, int rows) = (grid[0].Length, free.Length == 1 ? 1 : PlaneNodes);
        double[][,] changes = [.. free.Select(_ => new double[columns, rows])];
        bool[,] isFeasible = new bool[columns, rows];
        foreach ((int i, int j) in Enumerable.Range(0, columns * rows).Select(node => Math.DivRem(node, rows)))
        {
            double[] move = system.Lift([.. free.Select((state, k) => grid[k][k == 0 ? i : j] - initial[state])]);
            double[] point = [.. initial.Zip(move, (x, by) => x + by)], image = system.Step(point);
            isFeasible[i, j] = model.Totals.All(total => model.Region[total.Pivot].Contains(point[total.Pivot]));
            foreach ((int k, int state) in free.Index())
            {
                changes[k][i, j] = image[state] - (model.IsDiscrete ? point[state] : 0);
            }
        }

        double[] Project(double[] point) => [.. free.Select(state => point[state])];
        return new(
            [.. free.Select(state => setup.Names.Studied[state])],
            [.. grid],
            [.. changes],
            isFeasible,
            [.. path.Select(Project)],
            [.. equilibria.Select(Project)],
            [.. cycles.Select(cycle => cycle.Select(Project).ToArray())]);
    }

    // It reaches a little past 0, so that a nullcline along an axis shows as a change of sign.
    private static double[] Axis(double[] values, Interval region, double typical, int nodes)
    {
        (double low, double high) = double.IsFinite(region.Width)
            ? (region.Low, region.High)
            : (1.25 * Math.Min(values.Min(), 0), 1.25 * Math.Max(values.Max(), 0));
        high = high > low ? high : typical;
        double margin = 0.03 * (high - low);
        return [.. Enumerable.Range(0, nodes).Select(k => double.Lerp(low - margin, high + margin, k / (nodes - 1.0)))];
    }

    private static List<double[]> Path(SteadyModel model, int axes, Verdict[] verdicts)
    {
        // Long enough for the slowest mode to die away, or for a dozen turns.
        double span = verdicts.SelectMany(verdict => verdict.Eigenvalues).Where(value => value != Complex.Zero)
            .Select(value => Math.Min(16 / Math.Abs(value.Real), 80 / Math.Abs(value.Imaginary))).DefaultIfEmpty(100)
            .Max();
        IEnumerable<double> times = model.IsDiscrete
            ? Enumerable.Range(0, axes == 1 ? CobwebSteps : MapSteps).Select(step => (double)step)
            : Enumerable.Range(0, PathPoints).Select(k => span * Math.Pow((double)k / PathPoints, 2));
        var path = new List<double[]>();
        try
        {
            var run = new Simulation(model.Runner, model.Settings, new() { MaxSteps = 200_000 }, model.Cancellation);
            double start = run.Time;
            foreach (double elapsed in times)
            {
                run.AdvanceTo(start + elapsed);
                path.Add([.. model.States.Select(place => run.State[place])]);
            }
        }
        catch (SolverException)
        {
            // The part before the failure is still the trajectory.
        }

        return path;
    }
}
