using System.Numerics;
using ModelLang.Analysis.Periodic;
using ModelLang.Runtime.Kernels;

namespace ModelLang.Analysis.Floquet;

/// <summary>
/// The cycle of a forced model or a map, whose period is a whole number of beats: of periods, or of steps.
/// </summary>
internal sealed class DrivenCycleSearch(
    CompiledModel model, Settings settings, int[] moving, int[] events, double beat, CancellationToken cancellation)
    : CycleSearch(model, settings, moving, cancellation)
{
    /// <summary>The time before which the model's other events may still act.</summary>
    public double Quiet { get; init; } = double.NegativeInfinity;

    public override PeriodicOrbit Find()
    {
        (int longest, long patience) = Model.Layout.IsDiscrete && beat == 1 ? (1024, 300_000) : (64, 20_000);
        double start = Run.Time;
        double[] peaks = new double[Moving.Length];
        var recent = new List<double[]>();
        long beats = 0;
        for (long next = 4; beats < patience && Run.Statistics.Steps < 3_000_000; beats++)
        {
            Run.AdvanceTo(start + (beats * beat));
            recent.Add(Run.State.ToArray());
            for (int i = 0; i < peaks.Length; i++)
            {
                peaks[i] = Math.Max(peaks[i], Math.Abs(recent[^1][Moving[i]]));
            }

            if (beats < next)
            {
                continue;
            }

            next += next / 2;
            recent.RemoveRange(0, Math.Max(0, recent.Count - longest - 1));
            if (Run.Time > Quiet && Repeat(recent, peaks) is PeriodicOrbit cycle)
            {
                return cycle;
            }

            recent.Clear();
        }

        throw NeverRepeats(Run.Time);
    }

    private PeriodicOrbit? Repeat(List<double[]> recent, double[] peaks)
    {
        double[] scales =
            [.. Moving.Select((state, i) => recent.Max(one => Math.Abs(one[state])) + (1e-9 * peaks[i]) + 1e-300)];
        bool Returns(int beats) => Distance(recent[^1], recent[^(beats + 1)], scales) < Near;
        foreach (int beats in Enumerable.Range(1, recent.Count - 1).Where(Returns).Take(3))
        {
            if (Close(recent[^1], Run.Time, beats * beat, scales, events, isFree: false) is not Orbit orbit)
            {
                continue;
            }

            // A run that converges in alternation repeats better after two turns than after one.
            foreach (int fewer in Enumerable.Range(1, beats / 2).Where(k => beats % k == 0))
            {
                Orbit part = Trace(orbit.Start, fewer);
                orbit = part.Duration < orbit.Duration && Distance(part.End, part.Start, scales) < 1e-9 ? part : orbit;
            }

            PeriodicSystem system = Variation.Along(orbit, Kernel, Cancellation);
            Complex[] exponents = Exponents.ByMonodromy(system, Cancellation);
            if (exponents[0].Real * orbit.Duration < 1e-7 || Distance(orbit.Start, recent[^1], scales) == 0)
            {
                return new PeriodicOrbit(
                    orbit, exponents, Model.Layout.StateSwitches.Total == 0 ? 0 : Doubt(orbit, system, scales));
            }
        }

        return null;
    }

    private Orbit Trace(double[] state, int beats) =>
        Tracer.Trace(state, Timeline.Of(Model, Kernel.Frame, events, Run.Time, Run.Time + (beats * beat)));

    // Where the rates jump as a state passes a level, the linearisation misses how the time of the jump moves.
    private double Doubt(Orbit orbit, PeriodicSystem system, double[] scales)
    {
        const double Step = 1e-6;
        double[,] matrix = new Monodromy(system, Cancellation).Matrix();
        double[] push = [.. scales.Select((scale, i) => scale * (1 + (0.5 * Math.Sin(i))))];
        double[][] ends = [.. new[] { Step, -Step }.Select(step =>
        {
            double[] state = [.. orbit.Start];
            Array.ForEach([.. Moving.Index()], one => state[one.Item] += step * push[one.Index]);
            return Trace(state, (int)Math.Round(orbit.Duration / beat)).End;
        })];
        double Observed(int state) => (ends[0][state] - ends[1][state]) / (2 * Step);
        double Predicted(int i) => push.Select((size, j) => matrix[i, j] * size).Sum();
        return Moving.Select((state, i) => Math.Abs(Observed(state) - Predicted(i)) / scales[i]).Max();
    }
}
