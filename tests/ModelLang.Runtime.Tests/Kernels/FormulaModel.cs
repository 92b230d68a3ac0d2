using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Numbers;

namespace ModelLang.Runtime.Tests.Kernels;

/// <summary>A model whose one formula, in any arithmetic, serves as its rates, time switches and forcings.</summary>
internal abstract unsafe class FormulaModel(ModelLayout layout) : CompiledModel
{
    public override ModelLayout Layout => layout;

    /// <summary>How often the formula was computed, not counting tests of what it depends on.</summary>
    public int Calls { get; private set; }

    public static ModelLayout LayoutOf(int states) =>
        new() { Name = "Formula", StateCount = states, SettingCount = states + 6, FrameLength = states + 6 };

    public override Kernel<V> CreateKernel<V>() => new FormulaKernel<V>(this);

    protected abstract void Compute<V>(V t, V* y, V* parameters, Past<V> past, V* result)
        where V : unmanaged, IArithmetic<V>;

    private sealed class FormulaKernel<V>(FormulaModel model) : Kernel<V>
        where V : unmanaged, IArithmetic<V>
    {
        public override void Prepare(V* p, bool* given)
        {
        }

        public override void Rates(in V t, V* y, V* p, V* result)
        {
            model.Calls += typeof(V) == typeof(Dependence) ? 0 : 1;
            model.Compute(t, y, p + ModelLayout.FirstInitialSlot + model.Layout.StateCount, Past, result);
        }

        public override void TimeSwitches(in V t, V* p, V* result) => OfTime(t, p, result);

        public override void Forcings(in V t, V* p, V* result) => OfTime(t, p, result);

        private void OfTime(V t, V* p, V* result)
        {
            // The layout has switches or forcings, and no room for the other kind.
            if (result != null)
            {
                Rates(t, null, p, result);
            }
        }
    }
}
