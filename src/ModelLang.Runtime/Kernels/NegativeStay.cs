using System.Globalization;
using ModelLang.Runtime.Numbers;

namespace ModelLang.Runtime.Kernels;

/// <summary>Finds and words a stay that is shorter than 0. A run would go on with it, to counts below zero.</summary>
internal static unsafe class NegativeStay
{
    public static string Describe(string stay, double length) => string.Create(
        CultureInfo.InvariantCulture,
        $"{stay} lasts {length:G6}, and no stay can be shorter than 0; check the values that its length uses");

    /// <summary>What is wrong with the stays that are fixed for the run, if anything.</summary>
    public static string? Find<V>(Kernel<V> kernel, V* frame)
        where V : unmanaged, IArithmetic<V>
    {
        string? earlier = kernel.Fault;
        V factor = V.Of(1);
        kernel.Fault = null;
        kernel.CheckStays(frame, &factor);
        (string? found, kernel.Fault) = (kernel.Fault, earlier);
        return found;
    }

    /// <summary>What is wrong with the stays that vary, at one time and state, if anything.</summary>
    public static string? Find(Kernel<Scalar> kernel, double time, Scalar* state, Scalar* frame)
    {
        Scalar factor = new(1);
        kernel.CheckVaryingStays(new Scalar(time), state, frame, &factor);
        return double.IsNaN(factor.Value) ? FormattableString.Invariant($"at t = {time:G9}, {kernel.Fault}") : null;
    }

    public static SolverException Failure(string description, double time) =>
        new(SolverFailure.BadSetting, null, time, description);
}
