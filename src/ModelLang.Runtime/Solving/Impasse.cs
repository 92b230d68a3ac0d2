using ModelLang.Runtime.Numbers;
using ModelLang.Runtime.Stepping;

namespace ModelLang.Runtime.Solving;

/// <summary>Finds a way on for one trajectory whose shortest step has failed.</summary>
internal sealed unsafe class Impasse<V>(Workspace<V> work, StepControl<V>* control, Floors<V> floors)
    where V : unmanaged, ILanes<V>
{
    private readonly double* state = (double*)work.State, rate = (double*)work.Rate;
    private readonly double* later = (double*)work.NewVector();

    // The state when the local clock came into use.
    private readonly double* before = (double*)work.NewVector();

    /// <summary>
    /// Whether the run can go on: on a local clock, or with a state set to the zero that it has reached.
    /// </summary>
    public bool TryEscape()
    {
        if (work.LocalClock.Tries > Limits.MostLocalTries)
        {
            // A state that has decayed out of range still holds an explicit method to its time scale.
            bool isFreed = Empty(onlyVanished: true);
            work.LocalClock = isFreed ? default : work.LocalClock;
            return isFreed;
        }

        if (!work.IsOnLocalClock)
        {
            work.Copy(work.State, (V*)before);
        }

        bool mayRestart = work.LocalClock.Restarts < Limits.MostRestarts
            && (work.IsOnLocalClock || TimeMayStandStill());
        if ((work.IsOnLocalClock || !mayRestart) && Empty(onlyVanished: false))
        {
            return true;
        }

        if (mayRestart)
        {
            work.LocalClock.Restart();
            (control->Stale, control->Proposal) = (Masks.Every<V>(), default);
        }

        return mayRestart;
    }

    /// <summary>False near a pole in time, which steps on a local clock would creep past.</summary>
    private bool TimeMayStandStill()
    {
        V span = work.LeastStep * V.Of(Limits.StepsToResume);
        work.Rates(V.Smaller(work.Time + span, control->Stop), work.State, (V*)later);
        double negligible = Limits.Negligible * work.Largest();
        for (int i = 0; i < work.Count; i++)
        {
            double allowed = (work.RelativeTolerance * Math.Abs(state[i])) + Lanes.Get(work.Floor[i], 0) + negligible;
            if (!(Math.Abs(later[i] - rate[i]) * Lanes.Get(work.LeastStep, 0) <= allowed))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>
    /// Sets to zero the states that reach it in finite time, as a draining tank does. What is left in them must be
    /// next to nothing, since it goes nowhere.
    /// </summary>
    private bool Empty(bool onlyVanished)
    {
        bool any = false;
        double soon = Lanes.Get(work.LeastStep, 0) * Limits.StepsToEmpty;
        for (int i = 0; i < work.Count; i++)
        {
            double size = Math.Abs(state[i]), band = Limits.ZeroBand * Lanes.Get(floors.Quiet(i), 0);
            double former = Math.Abs(work.IsOnLocalClock ? before[i] : Lanes.Get(work.Initial[i], 0));
            bool arrives = double.IsFinite(rate[i]) ? size <= -soon * rate[i] * Math.Sign(state[i]) : size <= band;
            bool overshot = Lanes.Get(work.Next[i] * floors.Side[i], 0) < 0;
            bool isLittle = size <= (Limits.FallToEmpty * former) + band
                || state[i] * Lanes.Get(floors.Side[i], 0) < 0;
            if (size > 0 && (onlyVanished ? size <= band : isLittle && (arrives || overshot)))
            {
                (state[i], any) = (0, true);
                floors.Assigned(i, Masks.Every<V>());
            }
        }

        if (any)
        {
            floors.Update();
            (control->Emptied, control->Stale) = (Masks.Every<V>(), Masks.Every<V>());
            (control->Accepted, control->Proposal, work.End) = (default, default, work.Time);
        }

        return any;
    }
}
