using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Numbers;
using ModelLang.Runtime.Stepping;

namespace ModelLang.Runtime.Solving;

/// <summary>The second derivative in time of a switching function along one trajectory.</summary>
/// <param name="work">Whose trajectory.</param>
/// <param name="first">The model in dual numbers.</param>
/// <param name="firstFrame">Its frame, which the caller loads.</param>
internal sealed unsafe class Curvature<V>(Workspace<V> work, Kernel<Dual<V>> first, Dual<V>* firstFrame)
    where V : unmanaged, ILanes<V>
{
    private readonly Kernel<Dual<Dual<V>>> second = work.Model.CreateKernel<Dual<Dual<V>>>();
    private readonly Dual<V>* moving = work.Memory.Take<Dual<V>>(work.Count);
    private readonly Dual<V>* changes = work.Memory.Take<Dual<V>>(work.Count);
    private readonly Dual<Dual<V>>* secondFrame = work.Memory.Take<Dual<Dual<V>>>(work.Layout.FrameLength);
    private readonly Dual<Dual<V>>* path = work.Memory.Take<Dual<Dual<V>>>(work.Count);
    private readonly Dual<Dual<V>>* values = work.Memory.Take<Dual<Dual<V>>>(work.Layout.StateSwitches.Total);

    /// <summary>Takes the settings of the run.</summary>
    public void Load() => work.CopyFrame(0, secondFrame);

    /// <summary>At a state that has these rates.</summary>
    public double Along(int function, V t, V* y, V* rates)
    {
        var time = new Dual<V>(t, V.Of(1));
        for (int i = 0; i < work.Count; i++)
        {
            moving[i] = new Dual<V>(y[i], rates[i]);
        }

        first.Rates(time, moving, firstFrame, changes);
        for (int i = 0; i < work.Count; i++)
        {
            path[i] = new Dual<Dual<V>>(moving[i], changes[i]);
        }

        second.StateSwitches(new Dual<Dual<V>>(time, Dual<V>.Of(1)), path, secondFrame, values);
        return Lanes.Get(values[function].Tangent.Tangent, 0);
    }
}
