using System.Runtime.CompilerServices;
using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Numbers;

namespace ModelLang.Runtime.Stochastic;

/// <summary>A model's flows one by one, as stochastic runs need them.</summary>
/// <typeparam name="V">The arithmetic.</typeparam>
public abstract unsafe class JumpKernel<V> : Kernel<V>
    where V : unmanaged, IArithmetic<V>
{
    /// <summary>Computes one rate, <c>let</c> or duration, with its loop indices in <paramref name="turn"/>.</summary>
    public abstract void Evaluate(int formula, int* turn, in V t, V* y, V* p, V* result);

    /// <summary>
    /// The whole direct method of a small model, for single numbers. It returns at the clock's stop or limit, or
    /// before a jump if a rate is negative or not finite.
    /// </summary>
    public virtual void Burst(V* y, V* p, ref JumpClock clock)
    {
    }

    /// <summary>Counts have no derivative.</summary>
    public sealed override void Rates(in V t, V* y, V* p, V* result) => throw new NotSupportedException();

    /// <summary>The single number that a value holds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected double Plain(V value) => Unsafe.BitCast<V, Scalar>(value).Value;
}
