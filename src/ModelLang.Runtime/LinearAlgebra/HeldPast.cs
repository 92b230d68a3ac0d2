using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Numbers;

namespace ModelLang.Runtime.LinearAlgebra;

/// <summary>
/// A run's past, as its Jacobian sees it. A delayed value is held fixed, unless its lag is so short that it moves with
/// the present value, or itself depends on the state.
/// </summary>
internal sealed class HeldPast : SteadyPast<Taped>
{
    /// <summary>The width of a difference in time, as a part of the short lag and of the time itself.</summary>
    private const double OfShortLag = 1e-4, OfTime = 1e-12;

    // A lag that was once short keeps its entry, so that the matrix is not planned anew whenever the step changes.
    private double longestWithEntry;

    /// <summary>Where the values come from. Without it, every state has always had its present value.</summary>
    public Past<Scalar>? Source { get; set; }

    /// <summary>The longest lag that moves with the present value, outside integrals.</summary>
    public double ShortLag { get; set; }

    public void Forget() => longestWithEntry = 0;

    public override Taped At(int state, in Taped time, in Taped now, in Taped present)
    {
        if (Source is null)
        {
            return present * Taped.Of(1);
        }

        double lag = now.Value - time.Value, value = Read(state, time.Value, now, present);
        longestWithEntry = Math.Max(longestWithEntry, ShortLag);
        bool isInIntegral = OpenIntegrals > 0;
        Taped slopes = lag > (isInIntegral ? 0 : longestWithEntry) ? default
            : present * Taped.Of(lag <= ShortLag ? 1 : 0);
        if (time.Node != 0)
        {
            // Forwards where there is room, since a step starts just past any jump.
            double width = (OfShortLag * ShortLag) + (OfTime * Math.Abs(time.Value));
            double other = time.Value + (lag > width ? width : -width);
            slopes += time * Taped.Of((Read(state, other, now, present) - value) / (other - time.Value));
        }

        return new Taped(value, slopes.Node);
    }

    private double Read(int state, double time, in Taped now, in Taped present) =>
        Source!.At(state, new(time), new(now.Value), new(present.Value)).Value;
}
