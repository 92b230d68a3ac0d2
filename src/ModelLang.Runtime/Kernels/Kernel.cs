using ModelLang.Runtime.Curves;
using ModelLang.Runtime.Numbers;

namespace ModelLang.Runtime.Kernels;

/// <summary>
/// A model's equations. Throughout, <c>t</c> is the time, <c>y</c> the state vector and <c>p</c> the frame that
/// <see cref="ModelLayout"/> describes. Results never overlap <c>y</c>. Methods that the layout gives no use
/// for do nothing.
/// </summary>
/// <typeparam name="V">The arithmetic.</typeparam>
public abstract unsafe class Kernel<V>
    where V : unmanaged, IArithmetic<V>
{
    private string? fault;
    private SeriesCurve? missedSeries;
    private double missedTime;

    /// <summary>Where delayed states and integrals come from. The solver sets it for a model with delays.</summary>
    public Past<V> Past { get; internal set; } = null!;

    /// <summary>Whether <see cref="Stages"/> is written, as it is for a small model.</summary>
    public virtual bool HasStages => false;

    /// <summary>Why a lookup last gave NaN. It is an error only if that NaN reaches a result.</summary>
    internal string? Fault
    {
        get => missedSeries?.DescribeMiss(missedTime) ?? fault;
        set => (fault, missedSeries) = (value, null);
    }

    /// <summary>
    /// Once per run: computes each setting whose slot is not marked in <paramref name="given"/>, and then all
    /// that depends on settings alone.
    /// </summary>
    public abstract void Prepare(V* p, bool* given);

    /// <summary>Multiplies one number by the <see cref="CheckStay"/> of each stay that is fixed for the run.</summary>
    public virtual void CheckStays(V* p, V* result)
    {
    }

    /// <summary>The same for the stays that depend on time or state, which <see cref="Rates"/> checks too.</summary>
    public virtual void CheckVaryingStays(in V t, V* y, V* p, V* result)
    {
    }

    /// <summary>The derivative of each state, or in discrete time its next value.</summary>
    public abstract void Rates(in V t, V* y, V* p, V* result);

    /// <summary>
    /// Runs the stages from <paramref name="stage"/> up to <paramref name="end"/> with the state in registers, if
    /// <see cref="HasStages"/>. The step is <c>h</c>, and <c>k</c> holds the rates at its start.
    /// </summary>
    public virtual void Stages(Stage<V>* stage, Stage<V>* end, in V h, V* y, V* k, V* p)
    {
    }

    /// <summary>Computes every <c>let</c> and output into its place in the frame.</summary>
    public virtual void Observe(in V t, V* y, V* p)
    {
    }

    /// <summary>The entries of <see cref="ModelLayout.JacobianEntries"/>, with delayed states held fixed.</summary>
    public virtual void Jacobian(in V t, V* y, V* p, V* result)
    {
    }

    /// <summary>The functions of time counted by <see cref="ModelLayout.TimeSwitches"/>.</summary>
    public virtual void TimeSwitches(in V t, V* p, V* result)
    {
    }

    /// <summary>The functions of the state counted by <see cref="ModelLayout.StateSwitches"/>.</summary>
    public virtual void StateSwitches(in V t, V* y, V* p, V* result)
    {
    }

    /// <summary>
    /// The divisors counted by <see cref="ModelLayout.DivisorCount"/>, and then the signed distance from each peak
    /// counted by <see cref="ModelLayout.PeakCount"/>, in its widths.
    /// </summary>
    public virtual void Divisors(in V t, V* y, V* p, V* result)
    {
    }

    /// <summary>The functions of time counted by <see cref="ModelLayout.ForcingCount"/>.</summary>
    public virtual void Forcings(in V t, V* p, V* result)
    {
    }

    /// <summary>How far back each of the <see cref="ModelLayout.LagCount"/> delays and integral ends looks.</summary>
    public virtual void Lags(in V t, V* y, V* p, V* result)
    {
    }

    /// <summary>The value of one state before the start.</summary>
    public virtual V History(int state, in V t, V* p) => p[ModelLayout.FirstInitialSlot + state];

    /// <summary>Two numbers per event: its first time and its interval, each NaN where it has none.</summary>
    public virtual void EventTimes(V* p, V* result)
    {
    }

    /// <summary>One truth value per event: its condition, or 0 for a timed event.</summary>
    public virtual void Conditions(in V t, V* y, V* p, V* result)
    {
    }

    /// <summary>Writes an event's assignments into <paramref name="result"/>, a copy of the state.</summary>
    public virtual void Fire(int index, in V t, V* y, V* p, V* result)
    {
    }

    /// <summary>Adds what each flow of <see cref="ModelLayout.Compartments"/> gives one state to its entry.</summary>
    public virtual void FlowsInto(int state, in V t, V* y, V* p, V* result)
    {
    }

    /// <summary>The part of <see cref="Rates"/> that is new infections; 0 for uninfected states.</summary>
    public virtual void NewInfections(in V t, V* y, V* p, V* result)
    {
    }

    /// <summary>The rest of <see cref="Rates"/> for infected states, without cancellation; 0 for the others.</summary>
    public virtual void Transitions(in V t, V* y, V* p, V* result)
    {
    }

    /// <summary>1, unless the length of a stay is negative. Then it is NaN and the cause is kept.</summary>
    protected V CheckStay(V length, string stay)
    {
        double negative = V.Outside(length, 0, double.PositiveInfinity);
        if (negative < 0)
        {
            Fault = NegativeStay.Describe(stay, negative);
        }

        return V.If(V.Less(length, V.Of(0)), V.Of(double.NaN), V.Of(1));
    }

    /// <summary>Reads a data series. Outside its times the value is NaN and the cause is kept.</summary>
    protected V Read(SeriesCurve series, V time)
    {
        double outside = V.Outside(time, series.Earliest, series.Latest);
        if (!double.IsNaN(outside))
        {
            (missedSeries, missedTime) = (series, outside);
        }

        return V.Apply(series, time);
    }
}
