using ModelLang.Runtime.Timing;

namespace ModelLang.Runtime.Delays;

/// <summary>
/// The times at which one trajectory is not smooth. A jump in the derivative of some order comes back after each
/// delay one order higher (Bellen and Zennaro, Numerical Methods for Delay Differential Equations, section 2.2).
/// </summary>
internal sealed class Breakpoints
{
    /// <summary>A jump in a later derivative does not harm a method of order 5.</summary>
    private const int HighestOrder = 5;

    /// <summary>About how many stops one jump may cause. With many lags, error control sees to the mildest.</summary>
    private const int MostEchoes = 300;

    private const double Rounding = 1e-15;

    /// <summary>A time and an order, in a list that may be half empty.</summary>
    private const int BytesEach = 32;

    private readonly List<(double Time, int Order)> passed = [];
    private readonly PriorityQueue<int, double> coming = new();
    private readonly List<double> lags = [];
    private int depth;

    /// <summary>The bytes that they may take.</summary>
    public long Allowance { get; set; }

    /// <summary>Whether one was left out for want of memory, so that the run cannot go on.</summary>
    public bool IsFull { get; private set; }

    /// <summary>Infinite when the lags vary.</summary>
    public double LongestLag { get; private set; }

    /// <summary>The shortest lag above zero; infinite if there is none, or if they vary.</summary>
    public double ShortestLag => lags.Count > 0 ? lags[0] : double.PositiveInfinity;

    /// <summary>The next echo, with a gap around it wide enough for t − lag to be on the proper side.</summary>
    public Stop Next { get; private set; }

    /// <param name="constantLags">Empty when they vary; their echoes are then found as switches.</param>
    /// <param name="start">The start time, where the history may jump.</param>
    public void Start(ReadOnlySpan<double> constantLags, double start)
    {
        passed.Clear();
        coming.Clear();
        lags.Clear();
        IsFull = false;
        LongestLag = constantLags.IsEmpty ? double.PositiveInfinity : 0;
        foreach (double lag in constantLags)
        {
            LongestLag = lag > LongestLag ? lag : LongestLag;
            int place = lags.BinarySearch(lag);
            if (lag > 0 && lag < double.PositiveInfinity && place < 0)
            {
                lags.Insert(~place, lag);
            }
        }

        double echoes = lags.Count;
        for (depth = 1; depth < HighestOrder && (echoes *= (lags.Count + depth) / (depth + 1.0)) <= MostEchoes;)
        {
            depth++;
        }

        Add(start, order: 0);
    }

    /// <summary>Notes a jump in the derivative of an order, at the present time.</summary>
    public void Add(double time, int order)
    {
        bool repeats = passed.Count > 0 && time - passed[^1].Time <= Width(time);
        if (order < depth && !(repeats && passed[^1].Order <= order) && HasRoom())
        {
            if (passed.Count >= 1024 && passed[512].Time < time - LongestLag)
            {
                passed.RemoveRange(0, 512);
            }

            passed.Add((time, order));
            foreach (double lag in lags)
            {
                coming.Enqueue(order + 1, time + lag);
            }
        }

        Look();
    }

    /// <summary>Notes a switch in the history, before the start.</summary>
    public void AddEarlier(double time, double start)
    {
        if (!HasRoom())
        {
            return;
        }

        passed.Insert(passed.Count - 1, (time, 0));
        foreach (double lag in lags.Where(lag => time + lag > start))
        {
            coming.Enqueue(1, time + lag);
        }

        Look();
    }

    /// <summary>Takes the next echo.</summary>
    public Stop Pass()
    {
        Stop stop = Next;
        int order = coming.Dequeue();
        Add(stop.Time, order);
        return stop with { IsSwitch = order <= 1 };
    }

    /// <summary>How many breakpoints lie before a time.</summary>
    public int CountBefore(double time)
    {
        int low = 0;
        for (int high = passed.Count; low < high;)
        {
            int middle = (low + high) / 2;
            (low, high) = passed[middle].Time < time ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    public int OrderOf(int index) => passed[index].Order;

    public double TimeOf(int index) => passed[index].Time;

    private bool HasRoom() => !(IsFull |= (long)(passed.Count + coming.Count) * BytesEach > Allowance);

    private double Width(double time) => 4 * Rounding * (Math.Abs(time) + (lags.Count > 0 ? lags[^1] : 0));

    private void Look()
    {
        if (!coming.TryPeek(out int order, out double time))
        {
            Next = Stop.None;
            return;
        }

        double width = order <= 1 ? Width(time) : 0;
        Next = new Stop(time - width, time, time + width, IsSwitch: true);
    }
}
