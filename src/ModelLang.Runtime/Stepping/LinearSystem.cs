using ModelLang.Runtime.Numbers;

namespace ModelLang.Runtime.Stepping;

/// <summary>The matrix shift·I − J at a workspace's present state.</summary>
internal abstract unsafe class LinearSystem<V>
    where V : unmanaged, ILanes<V>
{
    /// <summary>Roughly what a stiff step costs, counted in explicit steps.</summary>
    public abstract double RelativeCost { get; }

    /// <summary>An estimate of the size of the last Jacobian's largest eigenvalue.</summary>
    public abstract V Fastest { get; }

    /// <summary>Evaluates the Jacobian and factorises. A singular matrix gives solutions that are not finite.</summary>
    public abstract void Factor(V shift);

    /// <summary>Drops what was learnt from the settings of an earlier run.</summary>
    public virtual void Forget()
    {
    }

    /// <summary>Replaces a right-hand side with the solution.</summary>
    public abstract void Solve(V* vector);
}
