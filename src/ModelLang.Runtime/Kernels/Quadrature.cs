using ModelLang.Runtime.Numbers;

namespace ModelLang.Runtime.Kernels;

/// <summary>An integral in progress: <c>while (q.Next(out V s)) q.Add(f(s));</c> and then <c>q.Finish()</c>.</summary>
/// <typeparam name="V">The arithmetic.</typeparam>
public abstract class Quadrature<V>
    where V : unmanaged, IArithmetic<V>
{
    private protected Quadrature()
    {
    }

    /// <summary>Gives the next point at which the integrand is needed, if any.</summary>
    public abstract bool Next(out V point);

    /// <summary>Takes the integrand at the last point.</summary>
    public abstract void Add(in V value);

    /// <summary>The integral. The object may then be reused for another.</summary>
    public abstract V Finish();
}
