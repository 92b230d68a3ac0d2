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
    private readonly double maxTries;
    private readonly bool isMap;
    private readonly SignGuard<V> guard;
    private readonly PoleGuard<V>? poles;
    private readonly History<V>? history;
    private readonly Crossings<V>? crossings;
    private readonly Agenda<V>? agenda;

    // Made when first needed, which for most runs is never.
    private RoundingNoise<V>? noise;
    private DomainEdges<V>? edges;
    private Impasse<V>? impasse;
    private Diagnosis<V>? diagnosis;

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
        poles = layout.DivisorCount > 0 ? new PoleGuard<V>(Work) : null;
        Outcomes = new Outcomes<V>(Work, Control);
        Audit = Audit<V>.For(Work, Control, Outcomes);
        history = layout.LagCount > 0 ? new History<V>(Work, Outcomes) : null;
        bool crosses = !isMap && (layout.StateSwitches.Total > 0 || !layout.LagsAreConstant);
        crossings = crosses ? new Crossings<V>(Work, Control, Floors, Outcomes, history) : null;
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

    /// <summary>Makes one attempt in the lanes of one method.</summary>
    /// <returns>Whether <see cref="Commit"/> must follow.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryStep()
    {
        if (PassStops())
        {
            return false;
        }

        Stepper<V> stepper = ChooseMethod(out V lanes);
        V least = Work.LeastStep;
        ChooseLength(least);

        V ratio = history is null ? stepper.Attempt() : history.Attempt(stepper, lanes);
        ratio = AllowForNoise(KeepInDomain(ratio, lanes), least, lanes);

        Verdict verdict = ControlError(stepper, ratio, lanes);
        if (crossings is not null)
        {
            StopAtSwitches(stepper, ratio, lanes, ref verdict);
        }

        if ((stepper.MayBeNegative || crossings is not null) && guard.Bars(Control->Accepted))
        {
            StopShort(guard.Barred, guard.Fraction, least, ref verdict);
        }

        if (poles is not null && poles.Bars(Control->Accepted))
        {
            StopShort(poles.Barred, poles.Fraction, least, ref verdict);
        }

        Conclude(verdict, least, lanes);
        Audit?.Check(stepper);
        return Lanes.Any(V.Or(Control->Accepted, Control->Emptied));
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
        work.Time = V.Select(accepted, work.IsOnLocalClock && Lanes.Any(accepted) ? LocalEnd() : work.End, work.Time);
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

    /// <summary>Whether some lanes stood at a stop that they have now passed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool PassStops()
    {
        StepControl<V>* c = Control;
        if (agenda is null || isMap || !Lanes.Any(V.And(c->Active, V.AtMost(c->Stop, Work.Time))))
        {
            return false;
        }

        agenda.Arrive(V.And(c->Active, V.AtMost(c->Stop, Work.Time)));
        c->Active = V.And(c->Active, V.Below(Work.Time, c->Limit));
        return true;
    }

    /// <summary>The method of this attempt and its lanes, with their rates up to date.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Stepper<V> ChooseMethod(out V lanes)
    {
        Stepper<V> stepper = Methods.Choose(out lanes);
        if (Stepper != stepper)
        {
            Stepper = stepper;
        }

        if (Lanes.Any(V.And(lanes, Control->Stale)))
        {
            Refresh();
        }

        return stepper;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Refresh()
    {
        Workspace<V> work = Work;
        StepControl<V>* c = Control;
        history?.Close();
        if (V.Count == 1)
        {
            crossings?.ChooseMotion();
        }

        work.Rates(work.Time, work.State, work.NextRate);
        work.Copy(work.NextRate, work.Rate, c->Stale);
        V begins = V.And(c->Stale, V.Same(c->Proposal, default));
        if (Lanes.Any(begins))
        {
            c->Proposal = V.Select(begins, StepSize.First(work, c->Limit - work.Time), c->Proposal);
            c->Aim = V.Select(begins, V.Of(double.PositiveInfinity), c->Aim);
            c->LastRatio = V.AndNot(c->LastRatio, begins);
            c->Growth = V.Select(begins, V.Of(Limits.MostGrowth), c->Growth);
        }

        c->Stale = default;
    }

    /// <summary>The proposal, within the next stop and what time resolves.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void ChooseLength(V least)
    {
        Workspace<V> work = Work;
        StepControl<V>* c = Control;
        V time = work.Time, length = history is null ? c->Proposal : history.Bound(c->Proposal);
        length = V.Larger(V.Smaller(length, c->Aim), least);
        work.End = isMap ? time + V.Of(1) : V.Smaller(time + length, c->Stop);
        work.Step = work.End - time;
        work.Reach = V.Of(1);
        if (work.IsOnLocalClock && Lanes.Any(V.Below(length, StepSize.Least(time) * V.Of(Limits.StepsToResume))))
        {
            (work.End, work.Step) = (time, V.Smaller(length, c->Stop - time));
        }
    }

    /// <summary>Deals with attempts that meet the edge of the rates' domain. A lane is run again on its own.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private V KeepInDomain(V ratio, V lanes)
    {
        if (V.Count == 1 && Work.Field != Work.Kernel)
        {
            return edges!.Settle() ? ratio : V.Of(double.NaN);
        }

        if (Lanes.Any(V.AndNot(lanes, V.Same(ratio, ratio))))
        {
            CountFaults(V.AndNot(lanes, V.Same(ratio, ratio)));
        }

        return ratio;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void CountFaults(V lanes)
    {
        Control->Faults += lanes & V.Of(1);
        lanes &= V.Below(V.Of(Limits.FaultsBeforeCare), Control->Faults);
        if (V.Count > 1)
        {
            Outcomes.HandOver(lanes);
        }
        else if (Lanes.Any(lanes) && !isMap)
        {
            ExtendDomain();
        }
    }

    private void ExtendDomain()
    {
        (edges ??= new DomainEdges<V>(Work, Floors)).Forget();
        Work.Motion = Work.IsSliding ? Work.Motion : edges;
        Work.Field = edges;
        Control->Stale = Masks.Every<V>();
    }

    /// <summary>After many rejections, or close to the shortest step, asks whether rounding noise is their cause.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private V AllowForNoise(V ratio, V least, V lanes)
    {
        V struggles = V.Below(V.Of(Limits.RejectionsBeforeNoise), Control->Rejections)
            | V.Below(Work.Step, least * V.Of(Limits.StepsForDeparture));
        V due = lanes & ((struggles & V.Below(V.Of(1), ratio)) | Control->Noisy);
        return Lanes.Any(due) ? BoundNoise(ratio, due) : ratio;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private V BoundNoise(V ratio, V lanes)
    {
        StepControl<V>* c = Control;
        noise ??= new RoundingNoise<V>(Work, Floors);
        lanes &= Lanes.IsFinite(ratio);
        V suspect = noise.Suspect(lanes) | (lanes & c->Noisy), matters = default;
        if (Lanes.Any(suspect))
        {
            ratio = noise.Allow(Stepper, suspect, c->Stiff, ratio, out matters);
        }

        c->Noisy = V.Select(lanes, matters, c->Noisy);
        c->Rejections = V.AndNot(c->Rejections, V.AndNot(lanes, matters));
        return ratio;
    }

    /// <summary>Accepts the steps that meet the tolerance, and proposes the next by the error of each.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Verdict ControlError(Stepper<V> stepper, V ratio, V lanes)
    {
        StepControl<V>* c = Control;
        V step = Work.Step, accepted = V.And(lanes, V.AtMost(ratio, V.Of(1)));
        V steadied = V.Larger(c->LastRatio * V.Of(Limits.RatioDamping), ratio);
        V measure = stepper.FollowsTrend ? StepSize.WithTrend(steadied, c->LastRatio) : steadied;
        V proposal = step * V.Smaller(StepSize.Factor(measure, stepper.Exponent), c->Growth);
        V wasCut = V.And(V.Below(step, c->Proposal * V.Of(Limits.CutShort)), V.AtMost(step, proposal));
        c->LastRatio = V.Select(accepted, steadied, c->LastRatio);
        c->Accepted = accepted;
        c->Aim = V.Select(lanes, V.Of(double.PositiveInfinity), c->Aim);
        return new Verdict
        {
            Proposal = V.Select(lanes, V.Larger(V.And(wasCut, c->Proposal), proposal), c->Proposal),
            Rejected = V.AndNot(lanes, accepted),
        };
    }

    /// <summary>The error of a step that holds a switch says little about the next, unless the switch is a mirage.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void StopAtSwitches(Stepper<V> stepper, V ratio, V lanes, ref Verdict verdict)
    {
        StepControl<V>* c = Control;
        V switches = crossings!.Examine(stepper, lanes & c->Active & Lanes.IsFinite(ratio), ratio);
        c->Misses = V.AndNot(c->Misses + (switches & verdict.Rejected & V.Of(1)), c->Crossed);
        V isTooLong = verdict.Rejected & V.Below(V.Of(Limits.MissesOfSwitch), c->Misses);
        V kept = V.Select(isTooLong, V.Of(Limits.MostShrinking), V.Of(1));
        verdict.Proposal = V.Select(switches, c->Proposal * kept, verdict.Proposal);
        verdict.Rejected = V.AndNot(verdict.Rejected, V.AndNot(switches, isTooLong));
    }

    /// <summary>Rejects steps that have passed what the solution cannot, and aims short of it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void StopShort(V barred, V fraction, V least, ref Verdict verdict)
    {
        V shorter = fraction * Work.Reach * Work.Step * V.Of(Limits.ShortOfBar);
        Control->Accepted = V.AndNot(Control->Accepted, barred);
        verdict.Proposal = V.Select(barred, V.Larger(shorter, least), verdict.Proposal);
        verdict.Rejected |= barred;
    }

    /// <summary>Keeps the verdict for the next attempt, and deals with the lanes that can make none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Conclude(in Verdict verdict, V least, V lanes)
    {
        StepControl<V>* c = Control;
        c->Proposal = verdict.Proposal;
        c->Growth = V.Select(lanes, V.Select(verdict.Rejected, V.Of(1), V.Of(Limits.MostGrowth)), c->Growth);
        c->Rejections += V.And(verdict.Rejected, V.Of(1));
        c->Tries += V.And(lanes, V.Of(1));
        V stuck = V.AndNot(V.And(lanes, V.AtMost(Work.Step, isMap ? Work.Step : least + least)), c->Accepted);
        V exhausted = V.And(lanes, V.Below(V.Of(maxTries), c->Tries));
        if (Lanes.Any(V.Or(stuck, exhausted)) || (Work.IsOnLocalClock && ++Work.LocalClock.Tries > Limits.MostLocalTries))
        {
            Resolve(stuck, exhausted);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Resolve(V stuck, V exhausted)
    {
        StepControl<V>* c = Control;
        impasse ??= new Impasse<V>(Work, c, Floors);
        diagnosis ??= new Diagnosis<V>(Work, c, Outcomes);
        foreach (int lane in Masks.Each(exhausted & c->Active))
        {
            Outcomes.Fail(lane, diagnosis.OfExhaustion(lane, (long)maxTries, Stepper, agenda?.Busiest(lane)));
        }

        if (V.Count > 1)
        {
            Outcomes.HandOver(stuck & c->Active);
        }
        else if (Lanes.Any(c->Active) && !isMap && Work.Field == Work.Kernel && Lanes.Any(V.Below(default, c->Faults)))
        {
            ExtendDomain();
        }
        else if (Lanes.Any(c->Active) && (isMap || !impasse.TryEscape()))
        {
            Outcomes.Fail(0, diagnosis.OfImpasse(Work.Field == Work.Kernel ? null : edges!.LastFailure));
        }

        c->Accepted &= c->Active;
    }

    private struct Verdict
    {
        /// <summary>The length of the next attempt.</summary>
        public V Proposal;

        /// <summary>The lanes whose attempt was too long.</summary>
        public V Rejected;
    }
}
