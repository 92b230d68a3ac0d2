using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Numbers;
using ModelLang.Runtime.Solving;
using ModelLang.Runtime.Stepping;

namespace ModelLang.Runtime.Stochastic;

/// <summary>
/// Stochastic runs, one after the other, for one thread. A run depends on its settings and its random stream
/// alone, and not on those before it.
/// </summary>
internal sealed unsafe class JumpRun : IRun
{
    /// <summary>The jumps between two looks at the limit and at cancellation.</summary>
    private const long Stint = 1 << 16;

    private readonly JumpModel model;
    private readonly JumpOptions options;
    private readonly Population population;
    private readonly LoadedKernel loaded;
    private readonly FlowRates rates;
    private readonly JumpEvents? events;
    private readonly IJumpMethod method;
    private readonly PathGauges? gauges;
    private readonly JumpPast? past;
    private bool isObserved;
    private string? negativeStay;

    public JumpRun(JumpModel model, JumpOptions options, PathGauges? gauges, CancellationToken cancellation)
    {
        (this.model, this.options, this.gauges) = (model, options, gauges);
        population = new Population(model, options, cancellation);
        loaded = new LoadedKernel(model.Model, model.Network.HasTimedConditions);
        rates = new FlowRates(population);
        past = model.Layout.LagCount > 0 ? new JumpPast(population, loaded) : null;
        events = model.Layout.Events.IsEmpty ? null : new JumpEvents(population, loaded);
        method = model.Layout.IsDiscrete ? new MultinomialSteps(population, rates)
            : options.Leap is not double leap ? new DirectMethod(population, rates, events)
            : new TauLeaping(population, rates, events, new DirectMethod(population, rates, events), leap);
    }

    public double Time => population.Clock.Time;

    public double End => loaded.Frame[ModelLayout.EndSlot].Value;

    public SolverStatistics Statistics => new(options.MethodFor(model), population.Steps, population.Work);

    public bool IsExtinct
    {
        get
        {
            foreach (int state in model.Network.Living)
            {
                if (population.State[state].Value != 0)
                {
                    return false;
                }
            }

            return true;
        }
    }

    /// <summary>Takes the settings, time span included, of the runs that follow.</summary>
    public void Load(Settings settings)
    {
        loaded.Load(settings);
        rates.Load(settings);
        negativeStay = NegativeStay.Find(loaded.Kernel, loaded.Frame);
    }

    public void Start(long row, long run)
    {
        double start = loaded.Frame[ModelLayout.StartSlot].Value;
        if (!double.IsFinite(End - start) || End < start)
        {
            throw JumpFailures.BadSpan(start, End);
        }

        if (negativeStay is not null)
        {
            throw NegativeStay.Failure(negativeStay, start);
        }

        population.Start(start, new RandomStream(options.Seed, row, run));
        Span<double> counts = population.Counts;
        for (int state = 0; state < counts.Length; state++)
        {
            double value = loaded.Frame[ModelLayout.FirstInitialSlot + state].Value;
            counts[state] = model.Network.IsCount[state] ? Population.AsCount(value) : value;
            if (!double.IsFinite(counts[state]))
            {
                throw double.IsFinite(value)
                    ? JumpFailures.BadInitialCount(model.NameOf(state), value, start)
                    : Failures.BadInitialValue(model.NameOf(state), value, start);
            }
        }

        past?.Start();
        population.Stays?.Start(rates);
        events?.Start(End);
        method.Start(End);
        Settle();
        RefuseNegativeStay(Time);
        gauges?.Start(this);
    }

    /// <summary>Goes on to a time no later than the end, and through the events at that time.</summary>
    public void AdvanceTo(double target)
    {
        try
        {
            JumpTo(target);
        }
        catch (SolverException failure) when (failure.Cause == SolverFailure.NotACount)
        {
            // A negative stay first shows as a negative rate.
            RefuseNegativeStay(failure.Time);
            throw;
        }

        // The exit of an empty compartment has no rate that could show it.
        if (!model.Layout.IsDiscrete)
        {
            RefuseNegativeStay(Time);
        }
    }

    public double Read(Quantity quantity)
    {
        if (quantity.Variable.Kind == VariableKind.State)
        {
            return population.State[quantity.Slot].Value;
        }

        if (!isObserved)
        {
            loaded.Kernel.Fault = null;
            loaded.Kernel.Observe(new Scalar(Time), population.State, loaded.Frame);
            isObserved = true;
        }

        double value = loaded.Frame[quantity.Slot].Value;
        return past is not null && double.IsNaN(value) && loaded.Kernel.Fault is string fault
            ? throw Failures.Unavailable(quantity.Name, Time, fault)
            : value;
    }

    private void JumpTo(double target)
    {
        PathGauges? following = gauges is { FollowJumps: true } ? gauges : null;
        long most = following is not null || past is not null || model.Layout.HasConditions ? 1 : Stint;
        while (Time < target)
        {
            method.Advance(Math.Min(target, Math.Min(events?.Next ?? target, population.Stays?.Next ?? target)), most);
            past?.Note(method.HasLeapt);
            isObserved = false;

            // In discrete time, a step's only value is the one after its events.
            if (!model.Layout.IsDiscrete)
            {
                following?.Note(this, method.HasLeapt);
            }

            if (Settle() || model.Layout.IsDiscrete)
            {
                following?.Note(this, isGradual: false);
            }
        }
    }

    private void RefuseNegativeStay(double time)
    {
        if (NegativeStay.Find(loaded.Kernel, time, population.State, loaded.Frame) is string stay)
        {
            throw NegativeStay.Failure(stay, time);
        }
    }

    /// <returns>Whether a stay ended or an event fired.</returns>
    private bool Settle()
    {
        long work = population.Work;
        population.Stays?.Release(Time + (Math.Abs(Time) * StepSize.Rounding));
        events?.Fire();
        past?.Note(isGradual: false);
        isObserved = false;
        return population.Work > work;
    }
}
