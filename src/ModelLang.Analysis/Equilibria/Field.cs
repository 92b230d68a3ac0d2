using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Numbers;

namespace ModelLang.Analysis.Equilibria;

/// <summary>A model's rates, or a number of steps of its map, as a function of a point and in any arithmetic.</summary>
internal sealed class Field<V>
    where V : unmanaged, IArithmetic<V>
{
    private readonly SteadyModel model;
    private readonly int period;
    private readonly PreparedKernel<V> kernel;
    private readonly V[] initial;
    private readonly V[] state;
    private readonly V[] output;
    private readonly V[] amounts;

    public Field(SteadyModel model, int period, params ReadOnlySpan<(int Slot, V Value)> seeds)
    {
        (this.model, this.period) = (model, period);
        kernel = new PreparedKernel<V>(model.Code, model.Settings);
        kernel.Kernel.Past = new SteadyPast<V> { Panels = model.Panels };
        if (!seeds.IsEmpty)
        {
            kernel.Prepare(seeds);
        }

        initial = kernel.Frame.Slice(ModelLayout.FirstInitialSlot, model.Code.Layout.StateCount).ToArray();
        (state, output) = ([.. initial], [.. initial]);
        Initial = [.. model.States.Select(place => initial[place])];
        amounts = [.. model.Totals.Select(total => Sum(total, Initial))];
        Time = kernel.Frame[ModelLayout.StartSlot];
    }

    public V[] Initial { get; }

    public V Time { get; set; }

    /// <summary>The rates, or the point after all the steps.</summary>
    public V[] Image(V[] point)
    {
        V[] image = [.. point];
        for (int step = 0; step < period; step++)
        {
            Load(image);
            kernel.Evaluate(KernelMethod.Rates, Time, state, output);
            for (int i = 0; i < image.Length; i++)
            {
                image[i] = output[model.States[i]];
            }
        }

        return image;
    }

    /// <summary>What is 0 at rest. A total's pivot has no equation of its own, so it gets that of the total.</summary>
    public V[] Residual(V[] point)
    {
        V[] residual = Image(point);
        for (int i = 0; model.IsDiscrete && i < point.Length; i++)
        {
            residual[i] -= point[i];
        }

        for (int k = 0; k < amounts.Length; k++)
        {
            residual[model.Totals[k].Pivot] = Sum(model.Totals[k], point) - amounts[k];
        }

        return residual;
    }

    /// <summary>The whole state vector, with the initial values of the states that are not studied.</summary>
    public V[] Whole(V[] point)
    {
        Load(point);
        return [.. state];
    }

    /// <summary>The frame, with every <c>let</c> computed.</summary>
    public V[] Observe(V[] point)
    {
        Load(point);
        var frame = new V[kernel.Frame.Length];
        kernel.Evaluate(KernelMethod.Observe, Time, state, frame);
        return frame;
    }

    private static V Sum(Total total, V[] point)
    {
        V sum = V.Of(0);
        for (int i = 0; i < point.Length; i++)
        {
            sum = total.Weights[i] == 0 ? sum : sum + (V.Of(total.Weights[i]) * point[i]);
        }

        return sum;
    }

    private void Load(V[] point)
    {
        for (int i = 0; i < point.Length; i++)
        {
            state[model.States[i]] = point[i];
        }
    }
}
