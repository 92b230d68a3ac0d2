using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Numbers;
using ModelLang.Runtime.Stepping;

namespace ModelLang.Runtime.Solving;

/// <summary>Works out which state, term or event has stopped a run.</summary>
internal sealed unsafe class Diagnosis<V>(Workspace<V> work, StepControl<V>* control, Outcomes<V> outcomes)
    where V : unmanaged, ILanes<V>
{
    /// <summary>The square of a value beyond this overflows.</summary>
    private const double Huge = 1e150;

    /// <summary>A state is running away if it would double within this many of the shortest steps.</summary>
    private const double StepsToDouble = 1e6;

    /// <summary>Stops are to blame if there is one in this many attempts.</summary>
    private const int TriesPerStop = 50;

    private readonly V* probe = work.NewVector(), rates = work.NewVector(), moved = work.NewVector();

    /// <summary>The state with the largest error for its tolerance in the last attempt.</summary>
    public static int Culprit(Workspace<V> work, int lane)
    {
        (int State, double Ratio) worst = (0, 0);
        for (int i = 0; i < work.Count; i++)
        {
            double ratio = Math.Abs(Lanes.Get(work.Error[i] / work.Allowed(i), lane));
            worst = ratio > worst.Ratio ? (i, ratio) : worst;
        }

        return worst.State;
    }

    /// <summary>For a run that has used up its steps.</summary>
    public SolverException OfExhaustion(int lane, long steps, Stepper<V> stepper, (string What, long Times)? busiest)
    {
        double time = Lanes.Get(work.Time, lane);
        bool isStiff = !Masks.Has(control->Stiff, lane) && Lanes.Get(stepper.Stiffness(), lane) > 0.3;
        return busiest is (string what, long times) && times * TriesPerStop > steps
            ? Failures.Interrupted(what, times, steps, time)
            : Failures.Exhausted(
                outcomes.NameOf(Culprit(work, lane)), steps, time, Lanes.Get(work.Step, lane), isStiff);
    }

    /// <summary>For one trajectory that can take no further step.</summary>
    /// <param name="fault">The last point at which its rates could not be had, if any.</param>
    public SolverException OfImpasse((double Time, double[] State)? fault)
    {
        double time = First(work.Time);
        work.Copy(work.State, probe);
        bool isBad = IsBad(time, probe);
        if (!isBad && fault is (double at, double[] point)
            && Math.Abs(at - time) <= First(StepSize.Least(work.Time)) * Limits.StepsToEmpty)
        {
            point.CopyTo(new Span<double>(probe, work.Count));
            (isBad, time) = (IsBad(at, probe), at);
        }

        int runaway = Runaway(), state = runaway >= 0 ? runaway : Culprit(work, 0);
        return runaway >= 0 ? Failures.Unbounded(outcomes.NameOf(state), First(work.State[state]), First(work.Time))
            : isBad ? OfBadRate(time)
            : Failures.Stalled(outcomes.NameOf(state), First(work.State[state]), First(work.Time));
    }

    private static double First(V value) => Lanes.Get(value, 0);

    private bool IsBad(double time, V* state)
    {
        work.Kernel.Fault = null;
        work.Kernel.Rates(V.Of(time), state, work.Frame, rates);
        return outcomes.FirstNotFinite(rates, 0) >= 0;
    }

    /// <summary>Of the states that grow without bound, the one that most feeds its own growth; or −1.</summary>
    private int Runaway()
    {
        (int State, double Feedback) best = (-1, double.NegativeInfinity);
        double soon = First(StepSize.Least(work.Time)) * StepsToDouble;
        for (int i = 0, tested = 0; i < work.Count && tested < 100; i++)
        {
            double value = First(work.State[i]), size = Math.Abs(value), rate = First(work.Rate[i]);
            bool runsAway = double.IsFinite(rate) && !work.Layout.IsDiscrete && rate * Math.Sign(value) * soon > size
                && size > Math.Max(10 * Math.Abs(First(work.Initial[i])), 1);
            if (size > Huge || runsAway)
            {
                double feedback = Feedback(i);
                (best, tested) = (best.State < 0 || feedback > best.Feedback ? (i, feedback) : best, tested + 1);
            }
        }

        return best.State;
    }

    /// <summary>How a state's rate changes with the state itself, taken below it, where nothing overflows.</summary>
    private double Feedback(int state)
    {
        work.Copy(work.State, moved);
        moved[state] *= V.Of(0.01);
        work.Kernel.Rates(work.Time, moved, work.Frame, rates);
        double lower = First(rates[state]);
        moved[state] *= V.Of(2);
        work.Kernel.Rates(work.Time, moved, work.Frame, rates);
        double slope = (First(rates[state]) - lower) / First(moved[state]);
        return double.IsNaN(slope) ? double.NegativeInfinity : slope;
    }

    private SolverException OfBadRate(double time)
    {
        IsBad(time, probe);
        int state = outcomes.FirstNotFinite(rates, 0);
        string name = outcomes.NameOf(state);
        if (work.Kernel.Fault is string fault)
        {
            return Failures.Unavailable(name, time, fault);
        }

        double value = First(rates[state]);
        var traced = new RoundedRates<V>(work);
        traced.Load(0);
        for (int i = 0; i < work.Count; i++)
        {
            traced.State[i] = Rounded.Of(First(probe[i]));
        }

        traced.Evaluate(Rounded.Of(time));
        Rounded rate = traced.Rates[state] with { Value = value };
        traced.Observe(Rounded.Of(time));
        string? term = work.Layout.Variables.Where(v => v.Kind == VariableKind.Let).SelectMany(Quantity.All)
            .Where(let => traced.Frame[let.Slot].Mishap == rate.Mishap && rate.Mishap != Mishap.None)
            .OrderBy(let => let.Slot).Select(let => let.Name).FirstOrDefault();
        int cause = Cause(time, state);
        return Failures.BadRate(
            name, rate, term, (outcomes.NameOf(cause), First(probe[cause])), time, work.Layout.IsDiscrete);
    }

    /// <summary>The state whose return to its initial value mends a rate; the rate's own if none does.</summary>
    private int Cause(double time, int state)
    {
        work.Copy(probe, moved);
        for (int k = 0; k < Math.Min(work.Count, 1000); k++)
        {
            int i = (state + k) % work.Count;
            moved[i] = First(work.Initial[i]) != First(probe[i]) ? work.Initial[i] : probe[i] + V.Of(1);
            work.Kernel.Rates(V.Of(time), moved, work.Frame, rates);
            moved[i] = probe[i];
            if (double.IsFinite(First(rates[state])))
            {
                return i;
            }
        }

        return state;
    }
}
