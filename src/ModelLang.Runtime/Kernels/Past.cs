using ModelLang.Runtime.Numbers;

namespace ModelLang.Runtime.Kernels;

/// <summary>A model's view of its own earlier states.</summary>
/// <typeparam name="V">The arithmetic.</typeparam>
public abstract class Past<V>
    where V : unmanaged, IArithmetic<V>
{
    private protected Past()
    {
    }

    /// <summary>
    /// A state at a time up to the present, where <paramref name="present"/> is its value at <paramref name="now"/>.
    /// </summary>
    public abstract V At(int state, in V time, in V now, in V present);

    /// <summary>Starts an integral over time. Integrals may nest.</summary>
    public abstract Quadrature<V> Integrate(in V low, in V high);
}
