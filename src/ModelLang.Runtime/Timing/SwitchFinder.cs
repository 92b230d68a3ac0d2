using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Numbers;

namespace ModelLang.Runtime.Timing;

/// <summary>
/// Finds the times at which a switching function changes side. Secants locate a change, and intervals prove that
/// there is none before it.
/// </summary>
internal sealed class SwitchFinder(CompiledModel model)
{
    /// <summary>For how many ulp rounding may leave a side in doubt within one switch.</summary>
    private const int LongestDoubt = 1024;

    private readonly TimeFunctions<Interval> functions = new(model);
    private readonly int atZero = model.Layout.TimeSwitches.AtZero;
    private readonly double[] sides = new double[model.Layout.TimeSwitches.Total];
    private Interval[] early = new Interval[model.Layout.TimeSwitches.Total];
    private Interval[] late = new Interval[model.Layout.TimeSwitches.Total];
    private Interval[] probe = new Interval[model.Layout.TimeSwitches.Total];
    private double span;

    /// <summary>The first time of a run that is clear of a switch at its start, and the switches after it.</summary>
    public (double After, IEnumerable<Stop> Switches) Find(ReadOnlySpan<double> frame, double from, double to)
    {
        functions.Load(frame);
        span = to - from;
        Array.Fill(sides, double.NaN);
        double after = Leave(from).After;
        return (after, Switches(after, to));
    }

    private IEnumerable<Stop> Switches(double start, double to)
    {
        for (double width = span; start < to && Next(start, to, width) is Stop stop; start = stop.After)
        {
            width = Math.Max(2.5 * (stop.Time - start), width / 16);
            yield return stop with { Time = Math.Min(stop.Time, to) };
        }
    }

    private Stop? Next(double start, double limit, double width)
    {
        functions.Switches(Interval.Of(start), early);
        for (int i = 0; i < sides.Length; i++)
        {
            sides[i] = Side(i, early[i]);
        }

        var stride = new Stride(span, width);
        (double Before, double Changed)? found = null;
        while (start < limit)
        {
            double end = stride.End(start, limit);
            if (Holds(start, end))
            {
                stride.Lengthen(start, end);
                start = end;
            }
            else if (HasChanged(end, late))
            {
                found = Locate(start, end);
                limit = found.Value.Before;
            }
            else if (!stride.Shorten(start, end))
            {
                start = end;
            }
        }

        if (found is not var (before, changed))
        {
            return null;
        }

        (double time, double after) = Leave(changed);
        return new Stop(before, time, after, IsSwitch: true);
    }

    /// <summary>The sign or the whole part, and halfway between two of them where the bounds hold both.</summary>
    private double Side(int i, Interval value) =>
        value.IsEmpty ? double.NaN
        : i >= atZero ? (Math.Floor(value.Low) + Math.Floor(value.High)) / 2
        : value.Low > 0 ? 1 : value.High < 0 ? -1 : 0;

    private bool IsInDoubt(int i, Interval value) =>
        i < atZero ? value.Contains(0) : Math.Floor(value.Low) < Math.Floor(value.High);

    private bool Holds(double start, double end)
    {
        functions.Switches(new Interval(start, end), probe);
        for (int i = 0; i < sides.Length; i++)
        {
            if (!Side(i, probe[i]).Equals(sides[i]) || (IsInDoubt(i, probe[i]) && !probe[i].IsPoint))
            {
                return false;
            }
        }

        return true;
    }

    private bool HasChanged(double time, Interval[] values)
    {
        functions.Switches(Interval.Of(time), values);
        for (int i = 0; i < sides.Length; i++)
        {
            if (!Side(i, values[i]).Equals(sides[i]))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Narrows a change down to neighbouring times.</summary>
    private (double Before, double Changed) Locate(double low, double high)
    {
        functions.Switches(Interval.Of(low), early);
        for (int turn = 1; ; turn++)
        {
            double ulp = Math.Min(Stride.Ulp(low, span), Stride.Ulp(high, span));
            if (high - low < 2 * ulp)
            {
                return (low, high);
            }

            double share = turn > 3 && turn % 2 == 0 ? 0.5 : FirstCrossing();
            double time = Math.Max(low + ulp, Math.Min(low + (share * (high - low)), high - ulp));
            if (HasChanged(time, probe))
            {
                (high, late, probe) = (time, probe, late);
            }
            else
            {
                (low, early, probe) = (time, probe, early);
            }
        }
    }

    /// <summary>How far from the early to the late values a straight line first changes side.</summary>
    private double FirstCrossing()
    {
        double first = 1;
        for (int i = 0; i < sides.Length; i++)
        {
            double side = Side(i, late[i]), level = i < atZero ? 0 : side > sides[i] ? sides[i] + 1 : sides[i];
            double share = (level - early[i].Middle) / (late[i].Middle - early[i].Middle);
            first = side.Equals(sides[i]) ? first : Math.Min(first, share is >= 0 and <= 1 ? share : 0.5);
        }

        return first;
    }

    /// <summary>From the first sign of a change, its best time and the time at which no doubt is left.</summary>
    private (double Time, double After) Leave(double changed)
    {
        double ulp = Stride.Ulp(changed, span), time = double.NaN;
        functions.Switches(Interval.Of(changed), early);
        if (!Enumerable.Range(0, sides.Length).Any(IsChanging))
        {
            return (changed, changed);
        }

        // A function that stays at zero has arrived, and is not waited for.
        functions.Switches(Interval.Of(changed + (LongestDoubt * ulp)), late);
        for (int ulps = 0; ; ulps = Math.Max(ulps + 1, ulps * 3 / 2))
        {
            double after = changed + (Math.Min(ulps, LongestDoubt) * ulp);
            functions.Switches(Interval.Of(after), probe);
            bool isClear = true, isExact = true;
            for (int i = 0; i < sides.Length; i++)
            {
                bool isWaiting = IsChanging(i) && IsInDoubt(i, probe[i]) && !IsInDoubt(i, late[i]);
                isClear &= !isWaiting;
                isExact &= !isWaiting || probe[i].IsPoint;
            }

            time = double.IsNaN(time) && isExact ? after : time;
            if (isClear)
            {
                return (time, after);
            }
        }

        bool IsChanging(int i) => IsInDoubt(i, early[i]) && !Side(i, early[i]).Equals(sides[i]);
    }
}
