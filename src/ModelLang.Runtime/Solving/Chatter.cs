using ModelLang.Runtime.Stepping;

namespace ModelLang.Runtime.Solving;

/// <summary>How a switch bears on the run.</summary>
internal enum Pace
{
    Ordinary,

    /// <summary>It came straight after the last, so the threshold may be holding the state.</summary>
    Stalled,

    /// <summary>Its function has long been turning back ever sooner.</summary>
    Quickening,

    /// <summary>The run will not get past its switches.</summary>
    Endless,
}

/// <summary>Watches the pace of one trajectory's switches.</summary>
/// <param name="functions">The number of switching functions.</param>
/// <param name="mostStalls">How many switches in a row may come with no time between them.</param>
internal sealed class Chatter(int functions, int mostStalls)
{
    /// <summary>The pace is judged each time that the turns of one function double, from this many on.</summary>
    private const int FirstJudgement = 1 << 14;

    /// <summary>More turns than a run's steps allow for.</summary>
    private const int TooManyTurns = 1 << 22;

    /// <summary>Twice the turns take twice the time at a steady pace. Below this factor, they quicken.</summary>
    private const double Quickening = 1.25;

    /// <summary>The pace is extrapolated to at most this many times the time so far.</summary>
    private const double Horizon = 100;

    /// <summary>A gap below these parts of the time elapsed, of the time itself and of a step is no time.</summary>
    private const double OfElapsed = 1e-9, OfStep = 1e-14, OfTime = 32 * StepSize.Rounding;

    /// <summary>A function that turns straight back this often, with no calm between, is holding the state.</summary>
    private const int MostBounces = 200;

    /// <summary>A calm lasts this part of the time elapsed.</summary>
    private const double Calm = 1e-3;

    private readonly Turns[] turns = new Turns[functions];
    private double start, last, least;
    private int stalls;

    public void Start(double time)
    {
        (start, last, stalls) = (time, double.NegativeInfinity, 0);
        Array.Clear(turns);
    }

    /// <summary>Begins the count of one function anew.</summary>
    public void Forget(int function) => turns[function] = default;

    /// <summary>Counts a step that ended at a switch.</summary>
    public Pace Note(double time, double step)
    {
        least = (OfElapsed * (time - start)) + (OfTime * Math.Abs(time)) + (OfStep * step);
        (stalls, last) = (time - last > least ? 0 : stalls + 1, time);
        return stalls > mostStalls ? Pace.Endless : stalls > 0 ? Pace.Stalled : Pace.Ordinary;
    }

    /// <summary>Counts the switch of one function, if it goes back the way it last came.</summary>
    public Pace Note(int function, bool rises, double time, double end)
    {
        ref Turns own = ref turns[function];
        if (own.Rises == rises)
        {
            return Pace.Ordinary;
        }

        double gap = time - own.Last;
        (own.Rises, own.Last) = (rises, time);
        own.Bounces = gap <= least ? own.Bounces + 1 : gap > Calm * (time - start) ? 0 : own.Bounces;
        if (own.Bounces > MostBounces)
        {
            return Pace.Endless;
        }

        if (!int.IsPow2(++own.Count))
        {
            return Pace.Ordinary;
        }

        double span = time - own.Doubled, factor = span / own.Span;
        (own.Doubled, own.Span) = (time, span);
        if (own.Count < FirstJudgement)
        {
            return Pace.Ordinary;
        }

        double reached = time;
        for (int count = own.Count; count < TooManyTurns; count *= 2)
        {
            reached += span *= factor;
        }

        return reached < Math.Min(end, start + (Horizon * (time - start))) ? Pace.Endless
            : factor < Quickening ? Pace.Quickening
            : Pace.Ordinary;
    }

    private struct Turns
    {
        public int Count, Bounces;
        public bool Rises;
        public double Last;

        /// <summary>When the count last doubled, and how long that took.</summary>
        public double Doubled, Span;
    }
}
