using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Numbers;

namespace ModelLang.Runtime.Timing;

/// <summary>A model's functions of time alone, in one arithmetic.</summary>
internal sealed unsafe class TimeFunctions<V>(CompiledModel model)
    where V : unmanaged, IArithmetic<V>
{
    private readonly Kernel<V> kernel = model.CreateKernel<V>();

    public V[] Frame { get; } = new V[model.Layout.FrameLength];

    public void Load(ReadOnlySpan<double> frame)
    {
        for (int slot = 0; slot < Frame.Length; slot++)
        {
            Frame[slot] = V.Of(frame[slot]);
        }
    }

    public void Switches(V t, V[] result)
    {
        fixed (V* p = Frame, output = result)
        {
            kernel.TimeSwitches(t, p, output);
        }
    }

    public void Forcings(V t, V[] result)
    {
        fixed (V* p = Frame, output = result)
        {
            kernel.Forcings(t, p, output);
        }
    }
}
