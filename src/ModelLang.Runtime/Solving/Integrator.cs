using System.Runtime.CompilerServices;
using ModelLang.Runtime.Delays;
using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Numbers;
using ModelLang.Runtime.Stepping;

namespace ModelLang.Runtime.Solving;

/// <summary>
/// Follows one trajectory in each lane, each with its own time, step and method. Between <see cref="TryStep"/> and
/// <see cref="Commit"/> the accepted steps are open, and their dense output may be read.
/// </summary>
internal sealed unsafe partial class Integrator<V>
    where V : unmanaged, ILanes<V>
{
    private readonly double maxTries;
    private readonly bool isMap;
    private readonly SignGuard<V> guard;
    private readonly LeapGuard<V>? leaps;
    private readonly History<V>? history;
    private readonly Crossings<V>? crossings;
    private readonly Agenda<V>? agenda;
    private readonly Recovery<V> recovery;

    /// <param name="model">The model.</param>
    /// <param name="options">The tolerances and the method.</param>
    /// <param name="needsDenseOutput">Whether the caller reads between the ends of steps.</param>
    public Integrator(CompiledModel model, SolverOptions options, bool needsDenseOutput)
    {
        ModelLayout layout = model.Layout;
        isMap = layout.IsDiscrete;
        maxTries = (double)options.MaxSteps * (isMap ? Limits.MapStepsPerStep : 1);
        Work = new Workspace<V>(model, options.Relative);
        Control = Work.Memory.Take<StepControl<V>>(1);
        Floors = new Floors<V>(Work, options.AbsoluteTolerance);
        guard = new SignGuard<V>(Work, Floors);
        leaps = layout.DivisorCount + layout.PeakCount > 0 ? new LeapGuard<V>(Work) : null;
        Outcomes = new Outcomes<V>(Work, Control);
        Audit = Audit<V>.For(Work, Control, Outcomes);
        history = layout.LagCount > 0 ? new History<V>(Work, Outcomes) : null;
        bool crosses = !isMap && (layout.StateSwitches.Total > 0 || !layout.LagsAreConstant);
        crossings = crosses ? new Crossings<V>(Work, Control, Floors, Outcomes, history) : null;
        bool stops = layout.TimeSwitches.Total + layout.ForcingCount + layout.Events.Length + layout.LagCount > 0;
        agenda = stops ? new Agenda<V>(Work, Control, Floors, Outcomes, Audit, history) : null;
        recovery = new Recovery<V>(Work, Control, Floors, Outcomes, agenda);
        needsDenseOutput |= crosses || history is not null;
        Methods = new MethodChoice<V>(Work, Control, options.Method, needsDenseOutput);
        Stepper = Methods.Choose(out _);
    }

    public Workspace<V> Work { get; }

    public StepControl<V>* Control { get; }

    public MethodChoice<V> Methods { get; }

    public Outcomes<V> Outcomes { get; }

    public Audit<V>? Audit { get; }

    /// <summary>The method of the last attempt.</summary>
    public Stepper<V> Stepper { get; private set; }

    private Floors<V> Floors { get; }

    /// <summary>Forgets earlier settings and writes these to every lane.</summary>
    /// <param name="settings">What all runs share.</param>
    /// <param name="varied">The slots that the caller will write itself, lane by lane.</param>
    public void Give(Settings settings, params ReadOnlySpan<int> varied)
    {
        new Span<bool>(Work.Given, Work.Layout.SettingCount).Clear();
        settings.WriteTo(Work.Frame, Work.Given);
        foreach (int slot in varied)
        {
            Work.Given[slot] = true;
        }
    }

    /// <summary>Begins new runs in these lanes, from the settings in the frame. No step may be open.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Start(in V lanes)
    {
        Workspace<V> work = Work;
        StepControl<V>* c = Control;
        work.Motion = work.Field = work.Kernel;
        work.LocalClock = default;
        work.Kernel.Fault = null;
        work.Kernel.Prepare(work.Frame, work.Given);
        work.Time = V.Select(lanes, work.Frame[ModelLayout.StartSlot], work.Time);
        work.Copy(work.Initial, work.State, lanes);
        c->Begin(lanes);
        c->Limit = V.Select(lanes, V.Larger(work.Frame[ModelLayout.EndSlot], work.Time), c->Limit);
        c->Stop = V.Select(lanes, c->Limit, c->Stop);
        Outcomes.Start(lanes);
        Floors.Start(lanes);
        Methods.Start(lanes);
        history?.Start(lanes);
        crossings?.Start(lanes);
        Audit?.Restart(lanes, isNewRun: true);
        agenda?.Start(V.And(lanes, c->Active));
        c->Active = V.And(c->Active, V.Below(work.Time, c->Limit));
        if (isMap)
        {
            RefuseLongMaps(lanes);
        }
    }

    /// <summary>Lets a single run go on beyond its end time.</summary>
    public void AllowUntil(double time)
    {
        if (time > Lanes.Get(Control->Limit, 0))
        {
            Control->Stop = Control->Limit = V.Of(time);
            Control->Active = Masks.Every<V>();
            agenda?.Extend(Control->Active);
            if (isMap)
            {
                RefuseLongMaps(Control->Active);
            }
        }
    }

    /// <summary>Moves to the end of the open steps, and fires the events there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Commit()
    {
        Workspace<V> work = Work;
        StepControl<V>* c = Control;
        V accepted = c->Accepted;
        c->Steps += V.And(accepted, V.Of(1));
        V due = V.AndNot(V.And(accepted, V.AtMost(c->NextTest, c->Steps)), c->Crossed);
        if (Lanes.Any(due))
        {
            Methods.Review(Stepper, due);
            if (Lanes.Any(Methods.Unserved))
            {
                Outcomes.HandOver(V.And(Methods.Unserved, c->Active));
            }
        }

        history?.Record(accepted);
        work.Copy(work.Next, work.State, c->Accepted);
        if (Stepper.GivesNextRate)
        {
            work.Copy(work.NextRate, work.Rate, c->Accepted);
        }
        else
        {
            c->Stale = V.Or(c->Stale, accepted);
        }

        crossings?.Commit();
        if (work.IsOnLocalClock && Lanes.Any(accepted))
        {
            work.Time = LocalEnd();
        }
        else
        {
            work.Time = V.Select(accepted, work.End, work.Time);
        }

        if (Floors.AnyDormant)
        {
            Floors.Update();
        }

        if (agenda is not null)
        {
            V stops = isMap && work.Layout.HasConditions ? accepted : V.Or(c->Crossed, V.AtMost(c->Stop, work.Time));
            agenda.Arrive(V.And(V.Or(V.And(accepted, stops), c->Emptied), c->Active));
        }

        c->Emptied = default;
        c->Active = V.And(c->Active, V.Below(work.Time, c->Limit));
    }

    /// <summary>The time after a step on the local clock, which the first ordinary step puts away.</summary>
    private V LocalEnd()
    {
        if (Lanes.Any(V.Below(Work.Time, Work.End)))
        {
            Work.LocalClock = default;
            return Work.End;
        }

        double time = Work.LocalClock.Advance(Lanes.Get(Work.Time, 0), Lanes.Get(Work.Step * Work.Reach, 0));
        return V.Smaller(V.Of(time), Control->Stop);
    }

    /// <summary>A map's steps can be counted in advance. Beyond 2^53, adding 1 no longer moves its time.</summary>
    private void RefuseLongMaps(V lanes)
    {
        V limit = Control->Limit, span = limit - Work.Time;
        V tooLong = V.Below(V.Of(maxTries), span) | V.Below(V.Of(1L << 53), V.Abs(Work.Time) + span);
        foreach (int lane in Masks.Each(lanes & Control->Active & Lanes.IsFinite(limit) & tooLong))
        {
            Outcomes.Fail(lane, Failures.MapTooLong(Lanes.Get(Work.Time, lane), Lanes.Get(limit, lane), maxTries));
        }
    }
}
