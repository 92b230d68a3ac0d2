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
internal sealed unsafe class Integrator<V>
    where V : unmanaged, ILanes<V>
{
    private const int RejectionsBeforeProbing = 10;
    private const double Damping = 0.6;
    private readonly double maxTries;
    private readonly bool isMap;
    private readonly SignGuard<V> guard;
    private readonly History<V>? history;
    private readonly Crossings<V>? crossings;
    private readonly Agenda<V>? agenda;
    private NoiseProbe<V>? noise;

    /// <param name="model">The model.</param>
    /// <param name="options">The tolerances and the method.</param>
    /// <param name="needsDenseOutput">Whether the caller reads between the ends of steps.</param>
    public Integrator(CompiledModel model, SolverOptions options, bool needsDenseOutput)
    {
        ModelLayout layout = model.Layout;
        isMap = layout.IsDiscrete;
        maxTries = isMap ? double.PositiveInfinity : options.MaxSteps;
        Work = new Workspace<V>(model, options.Relative);
        Control = Work.Memory.Take<StepControl<V>>(1);
        Floors = new Floors<V>(Work, options.AbsoluteTolerance);
        guard = new SignGuard<V>(Work, Floors);
        Outcomes = new Outcomes<V>(Work, Control, Floors, options);
        Audit = Audit<V>.For(Work, Control, Outcomes);
        history = layout.LagCount > 0 ? new History<V>(Work, Outcomes) : null;
        bool crosses = !isMap && (layout.StateSwitches.Total > 0 || !layout.LagsAreConstant);
        crossings = crosses ? new Crossings<V>(Work, Control, history) : null;
        bool stops = layout.TimeSwitches.Total + layout.ForcingCount + layout.Events.Length + layout.LagCount > 0;
        agenda = stops ? new Agenda<V>(Work, Control, Floors, Outcomes, Audit, history) : null;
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
        work.Motion = work.Kernel;
        work.Kernel.Fault = null;
        work.Kernel.Prepare(work.Frame, work.Given);
        work.Time = V.Select(lanes, work.Frame[ModelLayout.StartSlot], work.Time);
        work.Copy(work.Frame + ModelLayout.FirstInitialSlot, work.State, lanes);
        for (V* field = (V*)c; field <= &c->Stalls; field++)
        {
            *field = V.AndNot(*field, lanes);
        }

        c->Active = V.Or(c->Active, lanes);
        c->Stale = V.Or(c->Stale, lanes);
        c->Limit = V.Select(lanes, V.Larger(work.Frame[ModelLayout.EndSlot], work.Time), c->Limit);
        c->Stop = V.Select(lanes, c->Limit, c->Stop);
        Outcomes.Start(lanes);
        Floors.Start(lanes);
        Methods.Start(lanes);
        history?.Start(lanes);
        Audit?.Restart(lanes, isNewRun: true);
        agenda?.Start(V.And(lanes, c->Active));
        c->Active = V.And(c->Active, V.Below(work.Time, c->Limit));
    }

    /// <summary>Lets a single run go on beyond its end time.</summary>
    public void AllowUntil(double time)
    {
        if (time > Lanes.Get(Control->Limit, 0))
        {
            Control->Stop = Control->Limit = V.Of(time);
            Control->Active = Masks.Every<V>();
            agenda?.Extend(Control->Active);
        }
    }

    /// <summary>Makes one attempt in the lanes of one method.</summary>
    /// <returns>Whether <see cref="Commit"/> must follow.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryStep()
    {
        Workspace<V> work = Work;
        StepControl<V>* c = Control;
        if (agenda is not null && !isMap && Lanes.Any(V.And(c->Active, V.AtMost(c->Stop, work.Time))))
        {
            agenda.Arrive(V.And(c->Active, V.AtMost(c->Stop, work.Time)));
            c->Active = V.And(c->Active, V.Below(work.Time, c->Limit));
            return false;
        }

        Stepper<V> stepper = Methods.Choose(out V lanes);
        if (Stepper != stepper)
        {
            Stepper = stepper;
        }

        if (Lanes.Any(V.And(lanes, c->Stale)))
        {
            Refresh();
        }

        V time = work.Time, least = StepSize.Least(time);
        V length = history is null ? c->Proposal : history.Bound(c->Proposal);
        length = V.Larger(V.Smaller(length, c->Aim), least);
        work.End = isMap ? time + V.Of(1) : V.Smaller(time + length, c->Stop);
        work.Step = work.End - time;
        work.Reach = V.Of(1);

        V ratio = history is null ? stepper.Attempt() : history.Attempt(stepper, lanes);
        V suspect = V.And(V.Below(V.Of(RejectionsBeforeProbing), c->Rejections), V.Below(V.Of(0.1), ratio));
        suspect = V.And(suspect, lanes);
        if (Lanes.Any(suspect))
        {
            ratio = AllowForNoise(ratio, suspect);
        }

        V accepted = V.And(lanes, V.AtMost(ratio, V.Of(1))), rejected = V.AndNot(lanes, accepted);

        // An estimate that dips as its leading term changes sign must not make the step leap.
        V steadied = V.Larger(c->LastRatio * V.Of(Damping), ratio);
        V measure = stepper.FollowsTrend ? StepSize.WithTrend(steadied, c->LastRatio) : steadied;
        c->LastRatio = V.Select(accepted, steadied, c->LastRatio);
        V proposal = work.Step * V.Smaller(StepSize.Factor(measure, stepper.Exponent), c->Growth);

        // A step that was cut short says little about a longer one.
        V wasCut = V.And(V.Below(work.Step, c->Proposal * V.Of(0.9)), V.AtMost(work.Step, proposal));
        proposal = V.Select(lanes, V.Larger(V.And(wasCut, c->Proposal), proposal), c->Proposal);
        c->Accepted = accepted;
        c->Aim = V.Select(lanes, V.Of(double.PositiveInfinity), c->Aim);
        if (crossings is not null)
        {
            V switches = crossings.Examine(stepper, V.And(lanes, Lanes.IsFinite(ratio)), ratio);
            (proposal, rejected) = (V.Select(switches, c->Proposal, proposal), V.AndNot(rejected, switches));
        }

        if ((stepper.MayBeNegative || crossings is not null) && guard.Bars(c->Accepted))
        {
            c->Accepted = V.AndNot(c->Accepted, guard.Barred);
            V shortOfZero = guard.Fraction * (work.End - time) * V.Of(0.75);
            proposal = V.Select(guard.Barred, V.Larger(shortOfZero, least), proposal);
            rejected = V.Or(rejected, guard.Barred);
        }

        c->Proposal = proposal;
        c->Growth = V.Select(lanes, V.Select(rejected, V.Of(1), V.Of(8)), c->Growth);
        c->Rejections += V.And(rejected, V.Of(1));
        c->Tries += V.And(lanes, V.Of(1));
        V stuck = V.AndNot(V.And(lanes, V.AtMost(work.Step, isMap ? work.Step : least + least)), c->Accepted);
        if (Lanes.Any(V.Or(stuck, V.And(lanes, V.Below(V.Of(maxTries), c->Tries)))))
        {
            Outcomes.Resolve(stuck, V.Below(V.Of(maxTries), c->Tries));
        }

        Audit?.Check(stepper);
        return Lanes.Any(V.Or(c->Accepted, c->Emptied));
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

        crossings?.Commit(Outcomes);
        work.Time = V.Select(accepted, work.End, work.Time);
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Refresh()
    {
        Workspace<V> work = Work;
        StepControl<V>* c = Control;
        history?.Close();
        if (V.Count == 1)
        {
            crossings?.ChooseMotion(Floors);
        }

        work.Rates(work.Time, work.State, work.NextRate);
        work.Copy(work.NextRate, work.Rate, c->Stale);
        V begins = V.And(c->Stale, V.Same(c->Proposal, default));
        if (Lanes.Any(begins))
        {
            c->Proposal = V.Select(begins, StepSize.First(work, c->Limit - work.Time), c->Proposal);
            c->Aim = V.Select(begins, V.Of(double.PositiveInfinity), c->Aim);
            c->LastRatio = V.AndNot(c->LastRatio, begins);
            c->Growth = V.Select(begins, V.Of(8), c->Growth);
        }

        c->Stale = default;
    }

    private V AllowForNoise(V ratio, V lanes)
    {
        lanes &= Lanes.IsFinite(ratio);
        V relaxed = (noise ??= new NoiseProbe<V>(Work)).Ratio(Stepper, out V matters);
        Control->Rejections = V.AndNot(Control->Rejections, V.AndNot(lanes, matters));
        return V.Select(lanes & matters, V.Smaller(relaxed, ratio), ratio);
    }
}
