using System.Runtime.CompilerServices;
using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Numbers;
using ModelLang.Runtime.Stepping;

namespace ModelLang.Runtime.Solving;

/// <summary>Ends the runs that cannot go on, and works out why.</summary>
internal sealed unsafe class Outcomes<V>(
    Workspace<V> work, StepControl<V>* control, Floors<V> floors, SolverOptions options)
    where V : unmanaged, ILanes<V>
{
    private readonly SolverException?[] failures = new SolverException?[V.Count];
    private readonly V* probe = work.NewVector(), rates = work.NewVector();
    private uint ended;

    public SolverException? Failure(int lane) => (ended >> lane) % 2 == 0 ? null : failures[lane];

    /// <summary>Whether a lane's run must be done again as a single trajectory.</summary>
    public bool IsHandedOver(int lane) => (ended >> lane) % 2 == 1 && failures[lane] is null;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Start(in V lanes)
    {
        ended &= ~V.Bits(lanes);
        V poison = work.Time * V.Of(0);
        for (int i = 0; i < work.Count; i++)
        {
            poison = V.MultiplyAdd(work.State[i], V.Of(0), poison);
        }

        foreach (int lane in Masks.Each(V.AndNot(lanes, V.Same(poison, default))))
        {
            FailToStart(lane);
        }
    }

    public void Fail(int lane, SolverException? failure)
    {
        ended |= 1u << lane;
        failures[lane] = failure;
        Masks.Put(ref control->Active, lane, false);
    }

    public void HandOver(in V lanes)
    {
        foreach (int lane in Masks.Each(lanes))
        {
            Fail(lane, null);
        }
    }

    /// <summary>Fails a single trajectory, and hands over a lane, which can neither slide nor trace a fault.</summary>
    public void FailAlone(int lane, SolverException failure) => Fail(lane, V.Count == 1 ? failure : null);

    /// <summary>Counts a switch, and fails if too many come without progress.</summary>
    public void NoteSwitch(int lane, double time)
    {
        double elapsed = time - Lanes.Get(work.Frame[ModelLayout.StartSlot], lane);
        double least = (1e-9 * elapsed) + (1e-12 * Math.Abs(time)) + (1e-14 * Lanes.Get(control->Proposal, lane));
        bool madeProgress = time - Lanes.Get(control->LastSwitch, lane) > least;
        Lanes.Set(ref control->LastSwitch, lane, time);
        double stalls = madeProgress ? 0 : Lanes.Get(control->Stalls, lane) + 1;
        Lanes.Set(ref control->Stalls, lane, stalls);
        if (stalls > 100 + (4.0 * (work.Count + work.Layout.StateSwitches.Total)))
        {
            FailAlone(lane, Failures.Chatter(NameOf(Culprit(lane)), Lanes.Get(work.Time, lane)));
        }
    }

    /// <param name="stuck">The lanes in which the shortest possible step has failed.</param>
    /// <param name="exhausted">The lanes that have used up their steps.</param>
    public void Resolve(V stuck, V exhausted)
    {
        foreach (int lane in Masks.Each(exhausted & control->Active))
        {
            bool mayBeStiff = !Masks.Has(control->Stiff, lane);
            double time = Lanes.Get(work.Time, lane);
            Fail(lane, Failures.Exhausted(NameOf(Culprit(lane)), options.MaxSteps, time, mayBeStiff));
        }

        V emptied = work.Layout.IsDiscrete ? default : Empty(stuck & control->Active);
        foreach (int lane in Masks.Each(emptied))
        {
            NoteSwitch(lane, Lanes.Get(work.Time, lane));
        }

        foreach (int lane in Masks.Each(V.AndNot(stuck & control->Active, emptied)))
        {
            Diagnose(lane);
        }

        control->Accepted &= control->Active;
        control->Emptied = emptied & control->Active;
    }

    public string NameOf(int state) =>
        work.Layout.Variables.Any(v => v.Kind == VariableKind.State && state >= v.Offset && state < v.Offset + v.Length)
            ? Quantity.OfState(work.Layout, state).Name
            : "the state";

    /// <summary>The first state whose entry is not finite, or −1.</summary>
    public int FirstNotFinite(V* vector, int lane)
    {
        int state = 0;
        while (state < work.Count && double.IsFinite(Lanes.Get(vector[state], lane)))
        {
            state++;
        }

        return state < work.Count ? state : -1;
    }

    private void FailToStart(int lane)
    {
        double time = Lanes.Get(work.Time, lane);
        int state = FirstNotFinite(work.State, lane);
        FailAlone(lane, !double.IsFinite(time) ? Failures.BadStart(time)
            : work.Kernel.Fault is string fault ? Failures.Unavailable(NameOf(state), time, fault)
            : Failures.BadInitialValue(NameOf(state), Lanes.Get(work.State[state], lane), time));
    }

    /// <summary>Sets to zero the states that would reach it sooner than time can resolve: a draining tank.</summary>
    private V Empty(V lanes)
    {
        V emptied = default, soon = StepSize.Least(work.Time) * V.Of(1000);
        V negligible = default;
        for (int i = 0; i < work.Count; i++)
        {
            negligible = V.Larger(V.Abs(work.State[i]) * V.Of(1e-14), negligible);
        }

        for (int i = 0; i < work.Count; i++)
        {
            V value = work.State[i], rate = work.Rate[i], sign = V.Sign(value);
            V arrives = Lanes.IsFinite(rate) & V.AtMost(V.Abs(value), -soon * rate * sign);
            V overshot = V.Below(work.Next[i] * floors.Side[i], default)
                & V.AtMost(V.Abs(value), negligible + (work.Floor[i] * V.Of(10)));
            overshot |= V.AndNot(V.AtMost(V.Abs(value), work.Floor[i] * V.Of(10)), Lanes.IsFinite(rate));
            V empties = V.AndNot(lanes & (arrives | overshot), V.Same(value, default));
            work.State[i] = V.AndNot(value, empties);
            floors.Assigned(i, empties);
            emptied |= empties;
        }

        floors.Update();
        work.End = V.Select(emptied, work.Time, work.End);
        control->Stale |= emptied;
        control->Proposal = V.AndNot(control->Proposal, emptied);
        return emptied;
    }

    private void Diagnose(int lane)
    {
        work.Kernel.Fault = null;
        double time = Lanes.Get(work.Time, lane);
        work.Rates(work.Time, work.State, rates);
        if (FirstNotFinite(rates, lane) < 0 && !work.Layout.IsDiscrete)
        {
            for (int i = 0; i < work.Count; i++)
            {
                probe[i] = work.State[i] + (work.Step * work.Rate[i] * V.Of(4));
            }

            work.Rates(work.Time + (work.Step * V.Of(4)), probe, rates);
        }

        int bad = FirstNotFinite(rates, lane), state = bad < 0 ? Culprit(lane) : bad;
        string name = NameOf(state);
        double value = Lanes.Get(work.State[state], lane), rate = Lanes.Get(rates[state], lane);
        double initial = Lanes.Get(work.Frame[ModelLayout.FirstInitialSlot + state], lane);
        if (Math.Abs(value) > 1e150 || (bad < 0 && value * rate > 0 && Math.Abs(value) > 1e3 * Math.Abs(initial)))
        {
            Fail(lane, Failures.Unbounded(name, value, time));
        }
        else if (bad < 0)
        {
            Fail(lane, Failures.Stalled(name, value, time));
        }
        else
        {
            FailAlone(lane, work.Kernel.Fault is string fault
                ? Failures.Unavailable(name, time, fault)
                : Failures.BadRate(name, value, rate, time, work.Layout.IsDiscrete));
        }
    }

    /// <summary>The state with the largest error for its tolerance in the last attempt.</summary>
    private int Culprit(int lane)
    {
        (int State, double Ratio) worst = (0, 0);
        for (int i = 0; i < work.Count; i++)
        {
            double ratio = Math.Abs(Lanes.Get(work.Error[i] / work.Allowed(i), lane));
            if (!double.IsFinite(ratio))
            {
                return i;
            }

            worst = ratio > worst.Ratio ? (i, ratio) : worst;
        }

        return worst.State;
    }
}
