using System.Runtime.CompilerServices;
using ModelLang.Runtime.Numbers;
using ModelLang.Runtime.Stepping;

namespace ModelLang.Runtime.Solving;

// One attempt at a step. Its limits are named in Limits.
internal sealed unsafe partial class Integrator<V>
{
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
        ratio = recovery.IsDue(ratio, least, lanes) ? recovery.Review(stepper, ratio, lanes) : ratio;
        ratio = leaps is null ? ratio : V.Larger(leaps.Ratio(), ratio);

        Verdict verdict = ControlError(stepper, ratio, lanes);
        if (crossings is not null)
        {
            StopAtSwitches(stepper, ratio, lanes, ref verdict);
        }

        if ((stepper.MayBeNegative || crossings is not null) && guard.Bars(Control->Accepted))
        {
            StopShort(guard.Barred, guard.Fraction, least, ref verdict);
        }

        if (leaps is not null && leaps.Bars(Control->Accepted))
        {
            StopShort(leaps.Barred, leaps.Fraction, least, ref verdict);
        }

        Conclude(verdict, least, lanes);
        Audit?.Check(stepper);
        return Lanes.Any(V.Or(Control->Accepted, Control->Emptied));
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

    /// <summary>
    /// The error of a step that holds a switch says little about the next, unless the switch is a mirage.
    /// </summary>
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
        if (Lanes.Any(V.Or(stuck, exhausted))
            || (Work.IsOnLocalClock && ++Work.LocalClock.Tries > Limits.MostLocalTries))
        {
            recovery.Resolve(Stepper, stuck, exhausted, (long)maxTries);
        }
    }

    private struct Verdict
    {
        /// <summary>The length of the next attempt.</summary>
        public V Proposal;

        /// <summary>The lanes whose attempt was too long.</summary>
        public V Rejected;
    }
}
