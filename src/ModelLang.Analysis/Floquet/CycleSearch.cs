using System.Numerics;
using ModelLang.Analysis.Numerics;
using ModelLang.Analysis.Periodic;
using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Solving;

namespace ModelLang.Analysis.Floquet;

/// <summary>A periodic orbit and its exponents.</summary>
/// <param name="Orbit">One turn.</param>
/// <param name="Exponents">By falling real part.</param>
/// <param name="Doubt">
/// An estimate of the relative error of the multipliers, from what is known of them in advance.
/// </param>
internal sealed record PeriodicOrbit(Orbit Orbit, Complex[] Exponents, double Doubt);

/// <summary>
/// Finds the periodic orbit that a run approaches: the run goes on until it nearly repeats, and Newton's method on
/// the return map does the rest. An unstable orbit that the run merely passes is not accepted.
/// </summary>
internal abstract class CycleSearch(
    CompiledModel model, Settings settings, int[] moving, CancellationToken cancellation)
{
    /// <summary>How nearly a run must repeat, as a share of each state's range.</summary>
    protected const double Near = 1e-4;

    private const int MaxIterations = 20;

    protected Linearization Kernel { get; } = new(model, settings);

    protected Simulation Run { get; } =
        new(model, settings, new SolverOptions { RelativeTolerance = 1e-11, MaxSteps = 4_000_000 }, cancellation);

    protected OrbitTracer Tracer => field ??= new(Kernel, moving, null, cancellation);

    protected CompiledModel Model => model;

    protected int[] Moving => moving;

    protected CancellationToken Cancellation => cancellation;

    /// <exception cref="ArithmeticException">The run fails, or approaches no periodic orbit.</exception>
    public abstract PeriodicOrbit Find();

    protected static ArithmeticException NeverRepeats(double time) => new(FormattableString.Invariant(
        $"the run does not repeat by t = {time:G4}. It may be chaotic or quasi-periodic, or approach its cycle very ")
        + "slowly; look at it with 'run --plot', and start it nearer to the cycle");

    protected double Distance(double[] a, double[] b, double[] scales) =>
        moving.Select((state, i) => Math.Abs(a[state] - b[state]) / scales[i]).Max();

    /// <summary>
    /// Newton's method for a state and, when <paramref name="isFree"/>, a duration with which an orbit closes. Null if
    /// it leaves the neighbourhood of the guess.
    /// </summary>
    protected Orbit? Close(double[] guess, double time, double duration, double[] scales, int[] events, bool isFree)
    {
        int count = moving.Length, size = count + (isFree ? 1 : 0);
        double[] state = [.. guess];
        double previous = double.PositiveInfinity;
        for (int iteration = 0; iteration < MaxIterations && duration > 0; iteration++)
        {
            Orbit orbit = Tracer.Trace([.. state], Timeline.Of(model, Kernel.Frame, events, time, time + duration));
            double gap = Distance(orbit.End, state, scales);
            if (gap < 1e-13 || (gap < 1e-9 && gap > previous / 4))
            {
                return orbit;
            }

            // In units of the scales. The last row keeps the start on the plane across the flow.
            double[,] matrix = new Monodromy(Variation.Along(orbit, Kernel, cancellation), cancellation).Matrix();
            double[] flow = isFree ? Rates(time, orbit.End) : [];
            double[,] slope = Matrices.Build(size, size, (i, j) =>
                i < count && j < count ? (matrix[i, j] * scales[j] / scales[i]) - (i == j ? 1 : 0)
                : i == j ? 0
                : flow[Math.Min(i, j)] * duration / scales[Math.Min(i, j)]);
            double[] change = [.. Enumerable.Range(0, size)
                .Select(i => i < count ? (orbit.End[moving[i]] - state[moving[i]]) / scales[i] : 0)];
            double[] step = NeutralSolver.Solve(slope, change, new double[size], 1, 1e-10).Step;
            for (int i = 0; i < count; i++)
            {
                state[moving[i]] += step[i] * scales[i];
            }

            (duration, previous) = (isFree ? duration * (1 + step[count]) : duration, gap);
            if (!(Distance(state, guess, scales) < 0.05))
            {
                break;
            }
        }

        return null;
    }

    protected double[] Rates(double time, double[] state)
    {
        double[] rates = new double[state.Length];
        Kernel.Evaluate(KernelMethod.Rates, time, state, rates);
        return [.. moving.Select(i => rates[i])];
    }
}
