using System.Runtime.InteropServices;

namespace ModelLang.Runtime.Stochastic;

/// <summary>The changes of one state in a stochastic run, in order of time.</summary>
internal sealed class CountRecord
{
    private readonly List<Change> changes = [];
    private bool isWhole;

    public int Count => changes.Count;

    public double Last => changes[^1].Value;

    public void Start(double time, double value)
    {
        changes.Clear();
        changes.Add(new Change(time, time, value));
        isWhole = true;
    }

    /// <summary>A jump has one time. A leap stands for many jumps, which are spread evenly over its two.</summary>
    public void Add(double from, double to, double value) => changes.Add(new Change(from, to, value));

    /// <summary>The value after all changes at that time; NaN if it is forgotten.</summary>
    public double At(double time)
    {
        int last = CountUpTo(time) - 1;
        if (last < 0 || (last == 0 && time < changes[0].To))
        {
            return isWhole ? changes[0].Value : double.NaN;
        }

        (double from, double to, double value) = changes[last];
        return time >= to ? value : double.Lerp(changes[last - 1].Value, value, (time - from) / (to - from));
    }

    /// <summary>The changes that reach into a stretch of time.</summary>
    public ReadOnlySpan<Change> Between(double first, double last) =>
        CollectionsMarshal.AsSpan(changes)[Math.Max(CountUpTo(first) - 1, 0)..CountUpTo(last)];

    /// <summary>Drops old changes once they are the greater part, so that each is moved about once.</summary>
    public void ForgetBefore(double time)
    {
        int half = changes.Count / 2;
        if (half > 8 && changes[half].To < time)
        {
            changes.RemoveRange(0, half);
            isWhole = false;
        }
    }

    private int CountUpTo(double time)
    {
        int low = 0, high = changes.Count;
        while (low < high)
        {
            int middle = (low + high) / 2;
            (low, high) = changes[middle].From <= time ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    public readonly record struct Change(double From, double To, double Value);
}
