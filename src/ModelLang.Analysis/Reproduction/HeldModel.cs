using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Numbers;

namespace ModelLang.Analysis.Reproduction;

/// <summary>
/// A model in continuous time in which only some states move, with no event and no history of its own.
/// </summary>
internal sealed class HeldModel(CompiledModel inner, int[] moving) : CompiledModel
{
    private readonly int[] held = [.. Enumerable.Range(0, inner.Layout.StateCount).Except(moving)];

    public override ModelLayout Layout { get; } = inner.Layout with
    {
        JacobianEntries = null,
        TimeSwitches = default,
        ForcingCount = 0,
        Events = [],
        HasConditions = false,
        Totals = null,
        Compartments = null,
    };

    public override Kernel<V> CreateKernel<V>() => new Held<V>(inner.CreateKernel<V>(), held);

    private sealed unsafe class Held<V>(Kernel<V> inner, int[] held) : Kernel<V>
        where V : unmanaged, IArithmetic<V>
    {
        private Kernel<V> Inner
        {
            get
            {
                inner.Past = Past;
                return inner;
            }
        }

        public override void Prepare(V* p, bool* given) => Inner.Prepare(p, given);

        public override void Rates(in V t, V* y, V* p, V* result)
        {
            Inner.Rates(t, y, p, result);
            foreach (int state in held)
            {
                result[state] = V.Of(0);
            }
        }

        public override void StateSwitches(in V t, V* y, V* p, V* result) => Inner.StateSwitches(t, y, p, result);

        public override void Divisors(in V t, V* y, V* p, V* result) => Inner.Divisors(t, y, p, result);

        public override void Lags(in V t, V* y, V* p, V* result) => Inner.Lags(t, y, p, result);
    }
}
