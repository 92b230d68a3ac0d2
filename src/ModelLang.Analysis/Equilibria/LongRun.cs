using ModelLang.Runtime.Solving;

namespace ModelLang.Analysis.Equilibria;

/// <summary>Where the initial state goes in the long run.</summary>
internal static class LongRun
{
    /// <summary>The point at times that double, until the steps run out or the run fails.</summary>
    public static IEnumerable<(double Elapsed, double[] Point)> Milestones(SteadyModel model, long steps)
    {
        Simulation? run = null;
        var options = new SolverOptions { MaxSteps = 4 * steps };
        if (!Succeeds(() => run = new(model.Runner, model.Settings, options, model.Cancellation)))
        {
            yield break;
        }

        double start = run!.Time, first = model.IsDiscrete ? 1 : 1.0 / 1024;
        for (double elapsed = first; elapsed < 1e13 && run.Statistics.Steps < steps; elapsed *= 2)
        {
            if (!Succeeds(() => run.AdvanceTo(start + elapsed)))
            {
                yield break;
            }

            yield return (elapsed, [.. model.States.Select(place => run.State[place])]);
        }
    }

    /// <summary>A few points of the trajectory to start Newton's method from, the latest first.</summary>
    public static double[][] Hints(SteadyModel model) =>
        [.. Milestones(model, model.HasDelays ? 300 : 2000).Select(milestone => milestone.Point).Reverse()
            .Where((_, age) => age % 4 == 0).Take(model.States.Length > 50 ? 2 : 8)];

    private static bool Succeeds(Action work)
    {
        try
        {
            work();
            return true;
        }
        catch (SolverException)
        {
            return false;
        }
    }
}
