using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Numbers;

namespace ModelLang.Runtime.Timing;

/// <summary>
/// The times in one run at which a step must end, so that none passes over a switch, a data knot or a short
/// pulse. A later run reads the same stops again unless a setting that they depend on has changed.
/// </summary>
internal sealed class SwitchSchedule(CompiledModel model)
{
    private readonly SwitchFinder? switchFinder = model.Layout.TimeSwitches.Total > 0 ? new(model) : null;
    private readonly PulseFinder? pulseFinder = model.Layout.ForcingCount > 0 ? new(model) : null;
    private readonly double[] lastFrame = new double[model.Layout.FrameLength];
    private readonly Dependence[] switchMarks = new Dependence[model.Layout.TimeSwitches.Total];
    private readonly Dependence[] forcingMarks = new Dependence[model.Layout.ForcingCount];
    private TimeFunctions<Dependence>? dependence;
    private Replay? switches, stops;
    private (double From, double To) lastSpan;
    private double clearOfStart;

    public static bool IsNeeded(ModelLayout layout) => layout.TimeSwitches.Total + layout.ForcingCount > 0;

    /// <summary>Begins a run with its prepared frame. Returns the <see cref="Stop.After"/> of its start.</summary>
    public double Start(ReadOnlySpan<double> frame, double from, double to)
    {
        bool sameSwitches = switches is not null && lastSpan == (from, to) && switches.IsWhole;
        if (sameSwitches)
        {
            MarkChanges(frame);
            sameSwitches = !switchMarks.Contains(new Dependence(true));
        }

        frame[..lastFrame.Length].CopyTo(lastFrame);
        lastSpan = (from, to);
        if (!sameSwitches)
        {
            (clearOfStart, IEnumerable<Stop> found) = switchFinder?.Find(frame, from, to) ?? (from, []);
            switches = new Replay(found.GetEnumerator());
        }

        if (pulseFinder is null)
        {
            stops = switches;
        }
        else if (!sameSwitches || forcingMarks.Contains(new Dependence(true)) || !stops!.IsWhole)
        {
            pulseFinder.Load(frame);
            switches!.Rewind();
            stops = new Replay(WithPulses(switches, clearOfStart, to, to - from));
        }

        stops!.Rewind();
        return clearOfStart;
    }

    /// <summary>The next stop in order, and <see cref="Stop.None"/> after the last.</summary>
    public Stop Next() => stops!.Next();

    private IEnumerator<Stop> WithPulses(Replay source, double start, double to, double span)
    {
        while (start < to)
        {
            Stop next = source.Next();
            foreach (Stop pulse in pulseFinder!.Find(start, Math.Min(next.Before, to), span))
            {
                yield return pulse;
            }

            if (next.IsSwitch)
            {
                yield return next;
            }

            start = next.After;
        }
    }

    private void MarkChanges(ReadOnlySpan<double> frame)
    {
        dependence ??= new TimeFunctions<Dependence>(model);
        for (int slot = 0; slot < lastFrame.Length; slot++)
        {
            dependence.Frame[slot] = new Dependence(!frame[slot].Equals(lastFrame[slot]));
        }

        dependence.Switches(default, switchMarks);
        dependence.Forcings(default, forcingMarks);
    }
}
