using ModelLang.Runtime.Numbers;

namespace ModelLang.Runtime.Kernels;

/// <summary>A past in which every state has always had its present value, as at an equilibrium.</summary>
internal class SteadyPast<V> : Past<V>
    where V : unmanaged, IArithmetic<V>
{
    private readonly Stack<FixedQuadrature<V>> spare = new();
    private int made;

    /// <summary>
    /// The number of equal parts between two cuts of an integral, each with 16 Gauss-Legendre points. A part is exact
    /// to rounding for e^(λs) while |λ| times its width is below about 16. A kink with no cut costs accuracy.
    /// </summary>
    public int Panels { get; set; } = 16;

    protected int OpenIntegrals => made - spare.Count;

    public override V At(int state, in V time, in V now, in V present) => present;

    public override Quadrature<V> Integrate(in V low, in V high)
    {
        made += spare.Count == 0 ? 1 : 0;
        return (spare.TryPop(out FixedQuadrature<V>? rule) ? rule : new(spare)).Start(low, high, Panels);
    }
}
