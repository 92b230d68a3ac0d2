using ModelLang.Runtime.Numbers;

namespace ModelLang.Analysis.Equilibria;

/// <summary>The stable equilibrium that the initial state approaches.</summary>
internal static class Attractor
{
    private const long MostSteps = 1_000_000;

    /// <summary>
    /// Simulates until the state is close to an equilibrium that is stable by its eigenvalues, and closing in.
    /// </summary>
    /// <exception cref="ArithmeticException">It approaches no such equilibrium.</exception>
    public static (double[] Point, Verdict Verdict) Find(SteadyModel model)
    {
        var system = new SteadySystem(model with { Region = [.. model.Region.Select(_ => Interval.Whole)] });
        (double[] Point, Verdict Verdict)? near = null;
        long steps = MostSteps / Math.Max(model.HasDelays ? 10 : 1, system.Size / 8);
        double before = double.PositiveInfinity;
        bool isIsolated = true, isClosing = false;
        foreach ((double elapsed, double[] state) in LongRun.Milestones(model, steps))
        {
            double[]? root = Newton.Solve(system, state);
            double distance =
                root?.Select((x, i) => Math.Abs(state[i] - x) / (x == 0 ? model.Typical[i] : Math.Abs(x))).Max() ?? 1;
            if (root is null || distance > 1e-3)
            {
                (near, isClosing) = (null, false);
                continue;
            }

            if (near is null || !system.AreSame(near.Value.Point, root))
            {
                var found = new Root(root, RootSet.VaryingAt(system, root));
                (near, before, isIsolated) =
                    ((root, Stability.Of(new SteadySystem(model), found)), 0, found.IsIsolated);
            }

            // The slowest mode must have had time to show that the state is not merely passing by.
            Verdict verdict = near.Value.Verdict;
            double decay =
                -verdict.Eigenvalues.Select(value => LocalSpectrum.Growth(value, model.IsDiscrete)).FirstOrDefault(-1);
            isClosing = verdict is { IsStable: true, Reason: null } && (distance < before || distance < 1e-6);
            if (isClosing && elapsed * decay > 3)
            {
                break;
            }

            before = distance;
        }

        return isClosing ? near!.Value : throw new ArithmeticException(
            near is null ? "the initial state approaches no equilibrium: it cycles, grows or settles too slowly"
            : !isIsolated ? "the initial state approaches one of a continuum of equilibria, none of which is stable"
            : near.Value.Verdict is { IsStable: false, Reason: null } ? "the state stays at an unstable equilibrium"
            : "the initial state approaches an equilibrium whose linearisation is not stable");
    }
}
