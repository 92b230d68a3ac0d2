using System.Runtime.CompilerServices;
using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Numbers;

namespace ModelLang.Analysis.Fitting;

/// <summary>The equations of an <see cref="AugmentedModel"/>: the model's own kernel, also in dual numbers.</summary>
internal sealed unsafe class AugmentedKernel<V>(AugmentedModel model) : Kernel<V>
    where V : unmanaged, IArithmetic<V>
{
    private readonly Kernel<V> plain = model.Inner.CreateKernel<V>();
    private readonly Kernel<Dual<V>>? dual = model.Slots.IsEmpty ? null : model.Inner.CreateKernel<Dual<V>>();
    private readonly AlignedArray<Dual<V>> state = new(model.Width), output = new(model.Width);
    private readonly int width = model.Width, directions = model.Slots.Length, frame = model.InnerFrame;

    private Kernel<V> Plain
    {
        get
        {
            plain.Past = Past;
            return plain;
        }
    }

    public override void Prepare(V* p, bool* given)
    {
        Plain.Prepare(p + frame, given + frame);
        int own = ModelLayout.FirstInitialSlot + model.Inner.Layout.StateCount;
        new Span<V>(p + frame, own).CopyTo(new Span<V>(p, own));
        new Span<V>(p + own, model.Counted.Length).Fill(V.Of(0));
        V* initial = p + ModelLayout.FirstInitialSlot;
        for (int j = 0; j < directions; j++)
        {
            Dual<V>* q = DualFrame(p, j);
            for (int slot = 0; slot < model.Inner.Layout.SettingCount; slot++)
            {
                q[slot] = new Dual<V>(p[frame + slot], slot == model.Slots[j] ? p[model.FirstDelta + j] : V.Of(0));
            }

            dual!.Prepare(q, given + frame);
            for (int i = 0; i < width; i++)
            {
                bool isCounter = i >= model.Inner.Layout.StateCount;
                output.Pointer[i] = isCounter ? default : q[ModelLayout.FirstInitialSlot + i];
            }

            Store(j, initial);
        }
    }

    public override void CheckStays(V* p, V* result)
    {
        plain.CheckStays(p + frame, result);
        TakeFault();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Rates(in V t, V* y, V* p, V* result)
    {
        Advance(Plain, t, y, p + frame, result);
        TakeFault();
        for (int j = 0; j < directions; j++)
        {
            Advance(dual!, Dual<V>.Constant(t), Load(j, y), DualFrame(p, j), output.Pointer);
            Store(j, result);
        }
    }

    public override void Observe(in V t, V* y, V* p)
    {
        Plain.Observe(t, y, p + frame);
        for (int j = 0; j < directions; j++)
        {
            dual!.Observe(Dual<V>.Constant(t), Load(j, y), DualFrame(p, j));
        }
    }

    public override void Fire(int index, in V t, V* y, V* p, V* result)
    {
        Plain.Fire(index, t, y, p + frame, result);
        for (int j = 0; j < directions; j++)
        {
            Load(j, y);
            state.Span.CopyTo(output.Span);
            dual!.Fire(index, Dual<V>.Constant(t), state.Pointer, DualFrame(p, j), output.Pointer);
            Store(j, result);
        }
    }

    public override void TimeSwitches(in V t, V* p, V* result) => Plain.TimeSwitches(t, p + frame, result);

    public override void StateSwitches(in V t, V* y, V* p, V* result) => Plain.StateSwitches(t, y, p + frame, result);

    public override void Divisors(in V t, V* y, V* p, V* result) => Plain.Divisors(t, y, p + frame, result);

    public override void Forcings(in V t, V* p, V* result) => Plain.Forcings(t, p + frame, result);

    public override void Lags(in V t, V* y, V* p, V* result) => Plain.Lags(t, y, p + frame, result);

    public override void EventTimes(V* p, V* result) => Plain.EventTimes(p + frame, result);

    public override void Conditions(in V t, V* y, V* p, V* result) => Plain.Conditions(t, y, p + frame, result);

    public override V History(int state, in V t, V* p) =>
        state < model.Inner.Layout.StateCount ? Plain.History(state, t, p + frame) : V.Of(0);

    private void TakeFault()
    {
        if (plain.Fault is string fault)
        {
            (Fault, plain.Fault) = (fault, null);
        }
    }

    private Dual<V>* DualFrame(V* p, int direction) => (Dual<V>*)(p + model.DualFrame(direction));

    private void Advance<W>(Kernel<W> kernel, in W t, W* y, W* p, W* result)
        where W : unmanaged, IArithmetic<W>
    {
        kernel.Rates(t, y, p, result);
        if (model.Counted.IsEmpty)
        {
            return;
        }

        kernel.Observe(t, y, p);
        int counter = width - model.Counted.Length;
        foreach (Quantity quantity in model.Counted)
        {
            W value = quantity.Variable.Kind == VariableKind.State ? y[quantity.Slot] : p[quantity.Slot];
            result[counter] = model.Layout.IsDiscrete ? y[counter] + value : value;
            counter++;
        }
    }

    private Dual<V>* Load(int direction, V* y)
    {
        Dual<V>* loaded = state.Pointer;
        V* copy = y + ((direction + 1) * width);
        for (int i = 0; i < width; i++)
        {
            loaded[i] = new Dual<V>(y[i], copy[i] - y[i]);
        }

        return loaded;
    }

    // Adding to the plain result, and not to the dual's value, keeps a sensitivity of 0 exactly 0.
    private void Store(int direction, V* result)
    {
        Dual<V>* computed = output.Pointer;
        V* copy = result + ((direction + 1) * width);
        for (int i = 0; i < width; i++)
        {
            copy[i] = result[i] + computed[i].Tangent;
        }
    }
}
