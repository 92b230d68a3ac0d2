using ModelLang.Runtime.Numbers;

namespace ModelLang.Runtime.Kernels;

/// <summary>
/// One stage of an explicit Runge-Kutta method. Its state is y + h·Σ terms + h·<see cref="LastWeight"/>·k, where k
/// holds the rates of the stage before, so that nothing else has to wait for those.
/// </summary>
/// <typeparam name="V">The arithmetic.</typeparam>
public unsafe struct Stage<V>
    where V : unmanaged, IArithmetic<V>
{
    /// <summary>The stage's time.</summary>
    public V* Time { get; internal set; }

    /// <summary>Where its state goes.</summary>
    public V* State { get; internal set; }

    /// <summary>Where its rates go.</summary>
    public V* Rates { get; internal set; }

    /// <summary>The first of its terms.</summary>
    public StageTerm<V>* First { get; internal set; }

    /// <summary>The place after its last term.</summary>
    public StageTerm<V>* End { get; internal set; }

    /// <summary>The weight of the stage before.</summary>
    public double LastWeight { get; internal set; }
}

/// <summary>The rates of an earlier stage, with their weight.</summary>
/// <typeparam name="V">The arithmetic.</typeparam>
public unsafe struct StageTerm<V>
    where V : unmanaged, IArithmetic<V>
{
    /// <summary>The rates.</summary>
    public V* Rates { get; internal set; }

    /// <summary>Their weight.</summary>
    public double Weight { get; internal set; }
}
