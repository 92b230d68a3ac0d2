using ModelLang.Runtime.Curves;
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

    /// <summary>
    /// Before the first point, notes a jump or a kink, which repeats unless <paramref name="period"/> is 0. A place
    /// that is outside the range or not a number does no harm.
    /// </summary>
    public abstract void Cut(in V place, in V period);

    /// <summary>As <see cref="Cut"/>, for the middle of what may be a narrow peak or a steep slope.</summary>
    public abstract void Focus(in V place, in V period);

    /// <summary>As <see cref="Cut"/>, for the knots of a series whose times 0 and 1 are read at two places.</summary>
    public abstract void CutAtKnots(SeriesCurve series, in V atOne, in V atZero, in V period);

    /// <summary>Notes that the integrand may go like a fractional power or a logarithm at an end or a cut.</summary>
    public virtual void Taper()
    {
    }

    /// <summary>Gives the next point at which the integrand is needed, if any.</summary>
    public abstract bool Next(out V point);

    /// <summary>Takes the integrand at the last point.</summary>
    public abstract void Add(in V value);

    /// <summary>The integral. The object may then be reused for another.</summary>
    public abstract V Finish();
}
