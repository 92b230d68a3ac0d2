using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Numbers;

namespace ModelLang.Runtime.Stepping;

/// <summary>The model of one lane at a time in <see cref="Rounded"/> arithmetic.</summary>
internal sealed unsafe class RoundedRates<V> : SteadyPast<Rounded>
    where V : unmanaged, ILanes<V>
{
    private readonly Workspace<V> work;
    private readonly Kernel<Rounded> kernel;
    private int lane;

    public RoundedRates(Workspace<V> work)
    {
        (this.work, Panels) = (work, 2);
        kernel = work.Model.CreateKernel<Rounded>();
        kernel.Past = this;
        Frame = work.Memory.Take<Rounded>(work.Layout.FrameLength);
        State = work.Memory.Take<Rounded>(work.Count);
        Rates = work.Memory.Take<Rounded>(work.Count);
    }

    public Rounded* Frame { get; }

    public Rounded* State { get; }

    public Rounded* Rates { get; }

    /// <summary>Takes the settings of a lane, as exact values.</summary>
    public void Load(int lane)
    {
        this.lane = lane;
        work.CopyFrame(lane, Frame);
    }

    public void Evaluate(Rounded time) => kernel.Rates(time, State, Frame, Rates);

    public void Observe(Rounded time) => kernel.Observe(time, State, Frame);

    public override Rounded At(int state, in Rounded time, in Rounded now, in Rounded present)
    {
        V value = work.Kernel.Past.At(state, V.Of(time.Value), V.Of(now.Value), V.Of(present.Value));
        return Rounded.Inexact(Lanes.Get(value, lane));
    }
}
