using ModelLang.Runtime.Numbers;

namespace ModelLang.Runtime.Stochastic;

/// <summary>
/// Poisson numbers of jumps at the rates of a leap's estimated midpoint (Gillespie 2001). Flows that touch a small
/// count jump singly, and where a leap would gain little the run is exact (Cao, Gillespie and Petzold 2006).
/// </summary>
/// <remarks>
/// A leap is limited by each count's turnover and not by its net change. Near an equilibrium the net change allows
/// leaps longer than the time to relax, which inflate the variance.
/// </remarks>
internal sealed class TauLeaping(
    Population population, FlowRates rates, JumpEvents? events, DirectMethod exact, double tolerance) : IJumpMethod
{
    private const double FewestJumps = 10, Negligible = 1e-9;

    private readonly Jump[] jumps = population.Model.Network.Jumps;
    private readonly bool[] isSingle = new bool[population.Model.Network.Jumps.Length];
    private readonly double[] first = new double[population.Model.Network.Jumps.Length];
    private readonly double[] middle = new double[population.Model.Network.Jumps.Length];
    private readonly double[] before = new double[population.Counts.Length];
    private readonly double[] gains = new double[population.Counts.Length],
        losses = new double[population.Counts.Length];
    private double singleTotal, leapingTotal;
    private long exactLeft;

    public bool HasLeapt { get; private set; }

    public void Start(double end)
    {
        exactLeft = 0;
        exact.Start(end);
    }

    public void Advance(double stop, long most)
    {
        HasLeapt = exactLeft <= 0 && TryLeap(stop);
        if (!HasLeapt)
        {
            long work = population.Work;
            exactLeft = exactLeft > 0 ? exactLeft : Math.Max(100, jumps.Length);
            exact.Advance(stop, Math.Min(most, exactLeft));
            exactLeft -= Math.Max(1, population.Work - work);
        }
    }

    private bool TryLeap(double stop)
    {
        ref JumpClock clock = ref population.Clock;
        population.IsStale = true;
        population.Touched.Clear();
        population.Counts.CopyTo(before);
        double now = clock.Time, length = Math.Min(stop - now, Survey());
        for (; IsWorthwhile(length) && !KeepsRates(length); length /= 2)
        {
            population.Spend(1);
        }

        if (!IsWorthwhile(length))
        {
            return false;
        }

        double end = length == stop - now ? stop : now + length;
        double single = now + (clock.Random.Exponential() / singleTotal);
        end = single < end ? single : end;
        end = population.Model.Network.HasTimedConditions ? Math.Min(end, events!.FirstChange(end)) : end;
        if ((end < now + length && !FindMiddle(end - now)) || !Draw(end))
        {
            before.CopyTo(population.Counts);
            return false;
        }

        clock.Time = end;
        if (single <= end)
        {
            JumpOnce();
        }

        population.Steps++;
        population.Spend(jumps.Length);
        return true;
    }

    private bool IsWorthwhile(double length) => Math.Min(length, 1 / singleTotal) * leapingTotal >= FewestJumps
        && population.Clock.Time + length > population.Clock.Time;

    /// <summary>Sorts the flows, and gives the longest leap that the counts allow.</summary>
    private double Survey()
    {
        rates.Refresh(population.Clock.Time);
        Array.Clear(gains);
        Array.Clear(losses);
        (singleTotal, leapingTotal) = (0, 0);
        for (int jump = 0; jump < jumps.Length; jump++)
        {
            double rate = first[jump] = rates.Rate(jump);
            isSingle[jump] = TouchesFew(jumps[jump].Changes);
            if (isSingle[jump])
            {
                singleTotal += rate;
                continue;
            }

            leapingTotal += rate;
            foreach ((int state, double count) in jumps[jump].Changes)
            {
                (count > 0 ? gains : losses)[state] += Math.Abs(count) * rate;
            }
        }

        double longest = double.PositiveInfinity;
        for (int state = 0; state < before.Length; state++)
        {
            double turnover = Math.Max(gains[state], losses[state]);
            longest = turnover > 0 ? Math.Min(longest, tolerance * before[state] / turnover) : longest;
        }

        return longest;
    }

    private bool TouchesFew(Amount[] changes)
    {
        foreach ((int state, double count) in changes)
        {
            if (before[state] * Math.Min(tolerance, 0.1) < Math.Abs(count) || population.Stays?.Tracks(state) == true)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Whether no rate changes much: through time, or by a threshold or a steep power of a count.</summary>
    private bool KeepsRates(double length)
    {
        if (rates.Timed.Length > 0)
        {
            rates.Refresh(population.Clock.Time);
            rates.SetStretch(population.Clock.Time, population.Clock.Time + length);
        }

        foreach (int jump in rates.Timed)
        {
            Interval bounds = rates.Bounds(jump);
            if (!IsNear(bounds.Low, bounds.High, length))
            {
                return false;
            }
        }

        bool holds = FindMiddle(length);
        for (int jump = 0; holds && jump < jumps.Length; jump++)
        {
            holds = IsNear(Math.Min(first[jump], middle[jump]), Math.Max(first[jump], middle[jump]), length);
        }

        return holds;
    }

    private bool IsNear(double low, double high, double length) =>
        high - low <= 2 * tolerance * low || (high - low) * length <= Negligible;

    private bool FindMiddle(double length)
    {
        Span<double> counts = population.Counts;
        for (int state = 0; state < counts.Length; state++)
        {
            counts[state] += (gains[state] - losses[state]) * length / 2;
        }

        bool isUsable = TryRates(population.Clock.Time + (length / 2));
        before.CopyTo(counts);
        return isUsable;
    }

    /// <returns>False if the leap went where no exact run could.</returns>
    private bool Draw(double end)
    {
        Span<double> counts = population.Counts;
        for (int jump = 0; jump < jumps.Length; jump++)
        {
            double mean = isSingle[jump] ? 0 : middle[jump] * (end - population.Clock.Time);
            double times = mean > 0 ? population.Clock.Random.Poisson(mean) : 0;
            foreach ((int state, double count) in jumps[jump].Changes)
            {
                population.Add(state, count * times);
            }
        }

        for (int state = 0; state < counts.Length; state++)
        {
            if (counts[state] < 0 && counts[state] != before[state])
            {
                return false;
            }
        }

        return TryRates(end);
    }

    private bool TryRates(double time)
    {
        rates.Refresh(time);
        bool areUsable = true;
        for (int jump = 0; jump < jumps.Length; jump++)
        {
            areUsable &= (middle[jump] = rates.TryRate(jump)) >= 0;
        }

        return areUsable;
    }

    private void JumpOnce()
    {
        double pick = population.Clock.Random.Uniform() * singleTotal;
        for (int jump = 0; jump < jumps.Length; jump++)
        {
            if (isSingle[jump] && (pick -= first[jump]) < 0)
            {
                population.Apply(jumps[jump].Changes, population.Has(jumps[jump].Needs) ? 1 : 0);
                return;
            }
        }
    }
}
