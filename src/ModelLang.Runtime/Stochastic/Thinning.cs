using ModelLang.Runtime.Numbers;
using ModelLang.Runtime.Timing;

namespace ModelLang.Runtime.Stochastic;

/// <summary>
/// Rates that change between jumps (Lewis and Shedler 1979). Over a window of time each is replaced by an upper
/// bound, and a jump drawn at that bound is kept with the chance rate/bound. The bounds come from interval
/// arithmetic, so no pulse or switch is missed, and the width of the window affects the speed alone.
/// </summary>
internal sealed class Thinning(Population population, FlowRates rates, SumTree tree)
{
    /// <summary>
    /// Bounds that allow a negative rate narrow the window to this share of the run, to look for one.
    /// </summary>
    private const double Scrutiny = 1.0 / 4096;

    /// <summary>For each jump, a value that its rate certainly reaches throughout the window.</summary>
    private readonly double[] floors = new double[population.Model.Network.Jumps.Length];

    private double runEnd, span, width;
    private long kept, rejected;

    /// <summary>When the bounds cease to hold.</summary>
    public double End { get; private set; }

    public void Start(double end)
    {
        (runEnd, span) = (end, end - population.Clock.Time);
        width = span;
        Close();
    }

    public void Close() => End = double.NegativeInfinity;

    /// <summary>Opens a window at the present time, as wide as can be without many rejections.</summary>
    public void Open()
    {
        Check();
        double now = population.Clock.Time, least = 4 * Stride.Ulp(now, span);
        for (width = Math.Min(2 * width, runEnd - now); ; width /= 2)
        {
            population.Spend(1);
            End = Math.Min(now + Math.Max(width, least), runEnd);
            if (BoundAll(now))
            {
                break;
            }

            if (width <= least)
            {
                // No time lies between such ends.
                Array.ForEach(rates.Timed, jump => floors[jump] = tree[jump] = rates.Rate(jump));
                width = least;
                break;
            }
        }

        (kept, rejected) = (0, 0);
        tree.Resum(rates.Timed);
    }

    /// <summary>
    /// Fails if a rate is unusable now, which jumps alone would not show: a negative rate draws none.
    /// </summary>
    public void Check()
    {
        rates.SetTime(population.Clock.Time);
        foreach (int jump in rates.Timed)
        {
            _ = rates.Rate(jump);
        }
    }

    /// <summary>After a change in the counts that a rate reads.</summary>
    public void Update(int jump)
    {
        if (population.Clock.Time < End && !Bound(jump))
        {
            Close();
        }
    }

    /// <param name="jump">The jump that was drawn.</param>
    /// <param name="point">Uniform below its bound.</param>
    public bool Keeps(int jump, double point)
    {
        if (point >= floors[jump])
        {
            rates.SetTime(population.Clock.Time);
            if (point >= rates.Rate(jump))
            {
                // The counts have moved on, and the window that suited them no longer does.
                if (++rejected > 8 + rates.Timed.Length + (kept / 4))
                {
                    Close();
                }

                return false;
            }
        }

        kept++;
        return true;
    }

    private bool BoundAll(double now)
    {
        rates.SetStretch(now, End);
        double total = 0, slack = 0;
        foreach (int jump in rates.Timed)
        {
            if (!Bound(jump, out double low))
            {
                return false;
            }

            (total, slack) = (total + tree[jump], slack + tree[jump] - low);
        }

        return slack * (End - now) <= 2 + rates.Timed.Length || slack <= 0.1 * total;
    }

    private bool Bound(int jump) => Bound(jump, out _);

    private bool Bound(int jump, out double low)
    {
        Interval bounds = rates.Bounds(jump);
        low = Math.Max(bounds.Low, 0);
        tree[jump] = Math.Max(bounds.High, 0);

        // Bounds say nothing of the times at which a rate is undefined, such as those outside a series.
        floors[jump] = bounds.IsContinuous ? low : 0;
        bool mayBeNegative = bounds.Low < -FlowRates.Rounding * (1 + bounds.High);
        return double.IsFinite(bounds.High) && (!mayBeNegative || width <= Scrutiny * span);
    }
}
