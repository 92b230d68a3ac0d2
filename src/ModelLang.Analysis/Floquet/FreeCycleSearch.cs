using System.Numerics;
using ModelLang.Analysis.Numerics;
using ModelLang.Analysis.Periodic;
using ModelLang.Runtime.Kernels;

namespace ModelLang.Analysis.Floquet;

/// <summary>A cycle of differential equations with constant rates, whose period is unknown.</summary>
internal sealed class FreeCycleSearch(
    CompiledModel model, Settings settings, int[] moving, CancellationToken cancellation)
    : CycleSearch(model, settings, moving, cancellation)
{
    private const int Doublings = 40, MostArcs = 100_000;

    private readonly double[] peaks = new double[moving.Length];

    /// <summary>The time before which the model's events may still act.</summary>
    public double Quiet { get; init; } = double.NegativeInfinity;

    public override PeriodicOrbit Find()
    {
        Run.AdvanceTo(Math.Max(Run.Time, Quiet));
        double start = Run.Time, pace = Matrices.Largest(Slope(Run.State.ToArray()));
        double span = pace > 0 && double.IsFinite(pace) ? 8 / pace : 1;
        for (int doubling = 0; doubling < Doublings && Run.Statistics.Steps < 500_000; doubling++, span *= 2)
        {
            Run.AdvanceTo(start + span);
            double[] state = Run.State.ToArray();
            RequireMotion(state, span);
            if (Return(state, span, Near) is (double duration, double[] scales)
                && Close(state, 0, duration, scales, [], isFree: true) is Orbit orbit
                && Describe(Shortest(orbit, scales)) is PeriodicOrbit cycle)
            {
                return cycle;
            }
        }

        throw NeverRepeats(Run.Time);
    }

    private double[,] Slope(double[] state)
    {
        double[,] slope = Kernel.Jacobian(KernelMethod.Rates, 0, state, Moving, Moving);
        Matrices.Balance(slope);
        return slope;
    }

    private void RequireMotion(double[] state, double span)
    {
        double[] rates = Rates(0, state);
        double[,] slope = Slope(state);
        double pace = Matrices.Largest(slope);
        for (int i = 0; i < peaks.Length; i++)
        {
            peaks[i] =
                Math.Max(peaks[i], Math.Max(Math.Abs(state[Moving[i]]), Math.Abs(Kernel.InitialState[Moving[i]])));
        }

        // A slow passage by a saddle, as in a trough between epidemics, is no rest.
        double horizon = Math.Min(span, 1e3 / pace), floor = 1e-6 * peaks.Max();
        if (rates.Zip(peaks).All(one => Math.Abs(one.First) * horizon <= 1e-8 * (one.Second + floor))
            && (Array.TrueForAll(rates, rate => rate == 0) || Eigenvalues.Abscissa(slope) <= 1e-9 * pace))
        {
            throw new ArithmeticException(
                "the run comes to rest at an equilibrium and not on a cycle; 'equilibria' gives "
                + "its stability, and 'bifurcate' finds where cycles are born");
        }
    }

    // A run that converges in alternation repeats better after two turns than after one.
    private Orbit Shortest(Orbit orbit, double[] scales) =>
        Return([.. orbit.Start], 0.75 * orbit.Duration, 1e-7) is (double duration, _)
            ? Close(orbit.Start, 0, duration, scales, [], isFree: true) ?? orbit
            : orbit;

    /// <summary>
    /// When the run next crosses the plane through a state, the same way and near it; and the states' ranges.
    /// </summary>
    private (double Duration, double[] Scales)? Return(double[] from, double limit, double near)
    {
        double[] flow = Rates(0, from), state = [.. from], point = [.. from];
        double[] low = [.. Moving.Select(i => from[i])], high = [.. low], scales = [];
        foreach (Arc arc in Tracer.Arcs(state, 0, limit).Take(MostArcs))
        {
            for (int i = 0; i < low.Length; i++)
            {
                foreach (double value in arc.Nodes.AsSpan(i * Chebyshev.Size, Chebyshev.Size))
                {
                    (low[i], high[i]) = (Math.Min(low[i], value), Math.Max(high[i], value));
                }
            }

            scales = [.. low.Select((least, i) => high[i] - least + (1e-7 * peaks[i]) + 1e-300)];
            double Side(double time)
            {
                arc.Read(time, Moving, point);
                return Moving.Select((k, i) => (point[k] - from[k]) / scales[i] * (flow[i] / scales[i])).Sum();
            }

            if (Side(arc.From) < 0 && Side(arc.To) >= 0 && Roots.Between(Side, arc.From, arc.To) is double crossing
                && Side(crossing) is not double.NaN && Distance(point, from, scales) < near
                && low.Where((least, i) => high[i] - least > 1e-7 * peaks[i]).Any())
            {
                return (crossing, scales);
            }
        }

        return null;
    }

    // A shift along the orbit comes back unchanged, so one multiplier is 1. How nearly it is, tests the others.
    private PeriodicOrbit? Describe(Orbit orbit)
    {
        var monodromy = new Monodromy(Variation.Along(orbit, Kernel, Cancellation), Cancellation);
        List<ScaledMatrix> factors = monodromy.Factors();
        double[] flow = [.. Rates(0, orbit.Start).Zip(monodromy.Scales, (rate, scale) => rate / scale)];
        (Complex trivial, List<ScaledMatrix> others) = ProductSpectrum.Deflate(factors, flow, Cancellation);
        Complex[] exponents =
            Exponents.Sorted([Complex.Zero, .. ProductSpectrum.Logarithms(others, Cancellation)], orbit.Duration);
        return exponents[0].Real * orbit.Duration < 1e-6
            ? new PeriodicOrbit(orbit, exponents, trivial.Magnitude)
            : null;
    }
}
