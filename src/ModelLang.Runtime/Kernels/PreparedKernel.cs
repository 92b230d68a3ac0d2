using ModelLang.Runtime.Numbers;

namespace ModelLang.Runtime.Kernels;

/// <summary>A kernel with a frame of its own, for one thread. Delayed states start as a steady past.</summary>
internal sealed unsafe class PreparedKernel<V>
    where V : unmanaged, IArithmetic<V>
{
    private readonly ModelLayout layout;
    private readonly Settings settings;
    private readonly V[] frame;
    private readonly bool[] given;
    private string? negativeStay;

    public PreparedKernel(CompiledModel model, Settings settings)
    {
        (layout, this.settings) = (model.Layout, settings);
        frame = new V[layout.FrameLength];
        given = new bool[layout.FrameLength];
        Kernel = model.CreateKernel<V>();
        Kernel.Past = new SteadyPast<V>();
        Prepare([]);
    }

    public Kernel<V> Kernel { get; }

    public Span<V> Frame => frame;

    /// <summary>The event that <see cref="KernelMethod.Fire"/> means.</summary>
    public int Event { get; set; }

    /// <summary>Prepares again from the settings, with one slot replaced. Earlier seeds are forgotten.</summary>
    public void Seed(int slot, V value) => Prepare([(slot, value)]);

    /// <summary>Prepares again from the settings, with these slots replaced.</summary>
    public void Prepare(ReadOnlySpan<(int Slot, V Value)> seeds)
    {
        Array.Clear(given);
        fixed (V* p = frame)
        fixed (bool* marks = given)
        {
            settings.WriteTo(p, marks);
            foreach ((int slot, V value) in seeds)
            {
                (frame[slot], given[slot]) = (value, true);
            }

            Kernel.Prepare(p, marks);
            negativeStay = NegativeStay.Find(Kernel, p);
        }
    }

    public int ResultLength(KernelMethod method) => method == KernelMethod.Observe ? frame.Length : layout.StateCount;

    public void Evaluate(KernelMethod method, V t, ReadOnlySpan<V> y, Span<V> result)
    {
        Kernel.Fault = null;
        y = y[..layout.StateCount];
        result = result[..ResultLength(method)];
        result.Clear();
        fixed (V* p = frame, state = y, output = result)
        {
            switch (method)
            {
                case KernelMethod.Rates:
                    Kernel.Rates(t, state, p, output);
                    break;
                case KernelMethod.NewInfections:
                    Kernel.NewInfections(t, state, p, output);
                    break;
                case KernelMethod.Transitions:
                    Kernel.Transitions(t, state, p, output);
                    break;
                case KernelMethod.Fire:
                    y.CopyTo(result);
                    Kernel.Fire(Event, t, state, p, output);
                    break;
                default:
                    Kernel.Observe(t, state, p);
                    frame.CopyTo(result);
                    break;
            }
        }

        // A product, unlike a plain NaN, spoils the derivatives too.
        if (negativeStay is not null && method != KernelMethod.Observe)
        {
            Kernel.Fault = negativeStay;
            foreach (ref V value in result)
            {
                value *= V.Of(double.NaN);
            }
        }
    }
}
