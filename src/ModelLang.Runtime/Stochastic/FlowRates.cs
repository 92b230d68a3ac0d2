using System.Runtime.CompilerServices;
using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Numbers;

namespace ModelLang.Runtime.Stochastic;

/// <summary>The rate of each jump at the present counts: at one time, or as bounds over a stretch of time.</summary>
internal sealed unsafe class FlowRates
{
    /// <summary>A rate such as 0.3 − 0.1·3 is below 0 by rounding alone.</summary>
    public const double Rounding = 1e-12;

    private readonly Population population;
    private readonly JumpNetwork network;
    private readonly Jump[] jumps;
    private readonly int[] turns;
    private readonly LoadedKernel loaded;
    private readonly JumpKernel<Scalar> kernel;
    private readonly JumpKernel<Interval>? wide;
    private Scalar time;
    private Interval stretch;

    public FlowRates(Population population)
    {
        this.population = population;
        network = population.Model.Network;
        (jumps, turns) = (network.Jumps, network.Turns);
        Timed = population.Model.Layout.IsDiscrete
            ? []
            : [.. Enumerable.Range(0, jumps.Length).Where(jump => jumps[jump].IsTimed)];
        loaded = new LoadedKernel(population.Model.Flows, Timed.Length > 0);
        (kernel, wide) = ((JumpKernel<Scalar>)loaded.Kernel, (JumpKernel<Interval>?)loaded.Wide);
    }

    /// <summary>The jumps whose rates change between jumps.</summary>
    public int[] Timed { get; }

    public void Load(Settings settings) => loaded.Load(settings);

    public void Burst() => kernel.Burst(population.State, loaded.Frame, ref population.Clock);

    /// <summary>Takes in all the counts, and sets the time.</summary>
    public void Refresh(double now)
    {
        loaded.WidenState(population.Counts);
        for (int let = 0; let < network.Lets.Length; let++)
        {
            RefreshLet(let);
        }

        SetTime(now);
    }

    public void RefreshState(int state)
    {
        if (wide is not null)
        {
            loaded.WideState[state] = Interval.Of(population.State[state].Value);
        }
    }

    /// <returns>Whether it changed.</returns>
    public bool RefreshLet(int let)
    {
        (Call call, int slot, _) = network.Lets[let];
        double before = loaded.Frame[slot].Value, value = Evaluate(call);
        loaded.Frame[slot] = new Scalar(value);
        if (wide is not null)
        {
            loaded.WideFrame[slot] = Interval.Of(value);
        }

        return value != before;
    }

    public void SetTime(double now)
    {
        time = new Scalar(now);
        kernel.Fault = null;
        foreach (SharedValue forcing in network.Forcings)
        {
            loaded.Frame[forcing.Slot] = new Scalar(Evaluate(forcing.Value));
        }
    }

    public void SetStretch(double from, double to)
    {
        stretch = new Interval(from, to);
        foreach (SharedValue forcing in network.Forcings)
        {
            loaded.WideFrame[forcing.Slot] = Bound(forcing.Value);
        }
    }

    /// <summary>The rate, which is 0 where the jump lacks its reactants. NaN if it is negative or not finite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double TryRate(int jump)
    {
        double rate = population.Has(jumps[jump].Needs) ? Evaluate(jumps[jump].Rate) : 0;
        return rate is >= 0 and < double.PositiveInfinity ? rate : rate is < 0 and >= -Rounding ? 0 : double.NaN;
    }

    /// <exception cref="SolverException">It is negative or not finite.</exception>
    public double Rate(int jump) => TryRate(jump) is >= 0 and double rate ? rate : throw Failure(jump);

    public Interval Bounds(int jump) => population.Has(jumps[jump].Needs) ? Bound(jumps[jump].Rate) : default;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Evaluate(Call call)
    {
        Scalar result;
        fixed (int* turn = &turns[call.Turn])
        {
            kernel.Evaluate(call.Formula, turn, time, population.State, loaded.Frame, &result);
        }

        return result.Value;
    }

    private Interval Bound(Call call)
    {
        Interval result;
        fixed (int* turn = &turns[call.Turn])
        {
            wide!.Evaluate(call.Formula, turn, stretch, loaded.WideState, loaded.WideFrame, &result);
        }

        return result;
    }

    private SolverException Failure(int jump) =>
        JumpFailures.BadRate(network.Describe(jump), Evaluate(jumps[jump].Rate), population.Clock.Time, kernel.Fault);
}
