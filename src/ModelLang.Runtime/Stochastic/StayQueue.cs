namespace ModelLang.Runtime.Stochastic;

/// <summary>
/// The leaving times of one compartment's occupants, in order. One who takes another exit leaves a gap, and the
/// gaps are closed once they are half of the list, so each operation takes constant time on average.
/// </summary>
internal sealed class StayQueue
{
    private const int MostOccupants = 50_000_000;

    private readonly List<double> times = [];
    private int head, present;

    // The initial occupants leave together, so a number stands for them all.
    private double cohort, cohortTime;

    /// <summary>When the next occupant leaves.</summary>
    public double First => cohort > 0 ? cohortTime : present > 0 ? times[head] : double.PositiveInfinity;

    public void Start(double count, double time)
    {
        times.Clear();
        (head, present, cohort, cohortTime) = (0, 0, count, time);
    }

    public bool TryAdd(double count, double time)
    {
        if (present + count > MostOccupants)
        {
            return false;
        }

        for (int i = 0; i < count; i++, present++)
        {
            times.Add(time);
        }

        return true;
    }

    public void RemoveAny(ref RandomStream random)
    {
        if (cohort > 0 && (present == 0 || random.Uniform() * (cohort + present) < cohort))
        {
            cohort--;
            return;
        }

        int place;
        do
        {
            place = head + (int)(random.Uniform() * (times.Count - head));
        }
        while (double.IsNaN(times[place]));
        Remove(place);
    }

    /// <returns>How many left.</returns>
    public double RemoveUntil(double time)
    {
        double count = cohortTime <= time ? cohort : 0;
        cohort -= count;
        for (; present > 0 && times[head] <= time; count++)
        {
            Remove(head);
        }

        return count;
    }

    private void Remove(int place)
    {
        times[place] = double.NaN;
        if (--present < times.Count / 2)
        {
            times.RemoveAll(double.IsNaN);
            head = 0;
        }

        while (head < times.Count && double.IsNaN(times[head]))
        {
            head++;
        }
    }
}
