using ModelLang.Runtime.Kernels;

namespace ModelLang.Runtime.Solving;

/// <summary>One trajectory that has been started, deterministic or not.</summary>
internal interface IRun
{
    SolverStatistics Statistics { get; }

    void AdvanceTo(double time);

    /// <summary>The value at the time last reached.</summary>
    double Read(Quantity quantity);
}
