using System.Runtime.CompilerServices;
using ModelLang.Runtime.Auditing;
using ModelLang.Runtime.Numbers;
using ModelLang.Runtime.Stepping;

namespace ModelLang.Runtime.Solving;

/// <summary>
/// Checks each accepted step against what the model promises: that its totals stay constant, and that its compartments
/// do not go negative.
/// </summary>
internal sealed unsafe class Audit<V>
    where V : unmanaged, ILanes<V>
{
    /// <summary>Lanes with nothing else to watch only note their peaks, once in this many attempts.</summary>
    private const int QuietInterval = 8;

    private readonly Workspace<V> work;
    private readonly TotalWatch<V>? totals;
    private readonly CompartmentWatch<V>? compartments;

    // The largest size that each state has had in its run. The errors that it carries are relative to that.
    private readonly V* peaks;
    private readonly bool cutsSteps, isQuiet, watchesStiffSteps;
    private int skips;

    private Audit(Workspace<V> work, StepControl<V>* control, Outcomes<V> outcomes)
    {
        this.work = work;
        peaks = work.NewVector();
        totals = work.Layout.Totals is null ? null : new TotalWatch<V>(work, control, outcomes, peaks);
        compartments = work.Layout.Compartments is null ? null : new CompartmentWatch<V>(work, control, peaks);
        cutsSteps = work.Layout is not { LagsAreConstant: true, StateSwitches.Total: 0 };
        isQuiet = V.Count > 1 && !cutsSteps && work.Layout is { IsDiscrete: false, LagCount: 0, Events.IsEmpty: true };
        watchesStiffSteps = totals is { TermsMayShrink: true };
    }

    /// <summary>Null for a model that promises nothing.</summary>
    public static Audit<V>? For(Workspace<V> work, StepControl<V>* control, Outcomes<V> outcomes) =>
        work.Layout is { Totals: null, Compartments: null } ? null : new(work, control, outcomes);

    /// <summary>The first compartment that went negative in a lane's run, if any did.</summary>
    public Overdraft? FirstOverdraft(int lane) => compartments?.FoundIn(lane)?[0];

    /// <summary>About the compartments that have gone negative in a lane's run so far.</summary>
    public IEnumerable<string> WarningsOf(int lane) =>
        compartments?.FoundIn(lane)?.ConvertAll(overdraft => AuditMessages.Of(work.Layout, overdraft)) ?? [];

    /// <summary>Takes the present state as given: at the start of a run, and after events.</summary>
    /// <param name="lanes">Where.</param>
    /// <param name="isNewRun">Whether it is the start.</param>
    /// <param name="firedEvent">Otherwise the number of the event that has just fired.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Restart(in V lanes, bool isNewRun, int firedEvent = -1)
    {
        for (int i = 0; i < work.Count; i++)
        {
            peaks[i] = V.Larger(lanes & V.Abs(work.State[i]), isNewRun ? V.AndNot(peaks[i], lanes) : peaks[i]);
        }

        totals?.Restart(lanes, isNewRun);
        compartments?.Restart(lanes, isNewRun, firedEvent);
    }

    /// <summary>Looks at the open steps before anything reads them. It may correct them or fail their runs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Check(Stepper<V> stepper)
    {
        if (--skips < 0 || stepper.MayBeNegative || (watchesStiffSteps && !stepper.GivesNextRate))
        {
            Look(stepper);
        }
    }

    /// <summary>Takes a last look at the lanes whose runs have ended. It may fail them.</summary>
    public void Finish(in V lanes) => totals?.Finish(lanes);

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Look(Stepper<V> stepper)
    {
        skips = isQuiet ? QuietInterval - 1 : 0;
        V* peak = peaks, state = work.State, rate = work.Rate;
        V step = work.Step, tangents = default;
        for (nint i = 0, count = work.Count; i < count; i++)
        {
            peak[i] = V.Larger(V.Abs(state[i]), peak[i]);
            tangents = V.Count == 1 ? V.Smaller(V.MultiplyAdd(step, rate[i], state[i]), tangents) : default;
        }

        totals?.Check(isStiff: !stepper.GivesNextRate);
        if (stepper.MayBeNegative || cutsSteps || work.Layout.IsDiscrete || Lanes.Any(V.Below(tangents, default)))
        {
            compartments?.Check(stepper);
        }
    }
}
