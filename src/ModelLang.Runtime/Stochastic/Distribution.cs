namespace ModelLang.Runtime.Stochastic;

/// <summary>
/// The values that one quantity took at one time, in bounded memory. They are kept exactly, with their
/// frequencies, while few are distinct. Beyond that, neighbours merge as in Dunning's t-digest, least in the tails.
/// </summary>
/// <param name="capacity">How many distinct values to keep.</param>
internal sealed class Distribution(int capacity)
{
    private (double Value, long Weight)[] points = [];
    private Moments moments;
    private long zeros;
    private bool hasFractions;

    public double Mean => moments.Mean;

    public double Deviation => moments.Deviation;

    public double ShareAtZero => (double)zeros / moments.Count;

    public bool HasGaps { get; private set; }

    public bool IsExact { get; private set; } = true;

    /// <param name="values">More values, which this sorts.</param>
    /// <param name="merged">Working space.</param>
    public void Add(Span<double> values, List<(double Value, long Weight)> merged)
    {
        foreach (double value in values)
        {
            moments.Add(value);
            zeros += value == 0 ? 1 : 0;
            hasFractions |= !double.IsInteger(value);
            HasGaps |= !double.IsFinite(value);
        }

        if (HasGaps)
        {
            return;
        }

        values.Sort();
        merged.Clear();
        for (int old = 0, next = 0; old < points.Length || next < values.Length;)
        {
            bool isOld = next == values.Length || (old < points.Length && points[old].Value <= values[next]);
            (double value, long weight) = isOld ? points[old++] : (values[next++], 1);
            for (; next < values.Length && values[next] == value; next++)
            {
                weight++;
            }

            merged.Add((value, weight));
        }

        if (merged.Count > capacity)
        {
            Compress(merged);
        }

        points = points.Length == merged.Count ? points : new (double, long)[merged.Count];
        merged.CopyTo(points);
    }

    /// <summary>The least value that at least this share of the runs do not exceed.</summary>
    public double Quantile(double level)
    {
        double rank = level * moments.Count * (1 - 1e-14);
        foreach ((double value, long weight) in HasGaps ? [] : points)
        {
            if ((rank -= weight) <= 0)
            {
                return hasFractions ? value : Math.Round(value);
            }
        }

        return double.NaN;
    }

    private void Compress(List<(double Value, long Weight)> sorted)
    {
        IsExact = false;
        double total = moments.Count, below = 0;
        int last = 0;
        for (int i = 1; i < sorted.Count; i++)
        {
            (double value, long weight) = sorted[last];
            long both = weight + sorted[i].Weight;
            double rank = below + (both / 2.0);
            if (both <= 2 * Math.PI * Math.Sqrt(rank * (total - rank)) / capacity)
            {
                sorted[last] = (value + ((sorted[i].Value - value) * sorted[i].Weight / both), both);
            }
            else
            {
                below += weight;
                sorted[++last] = sorted[i];
            }
        }

        sorted.RemoveRange(last + 1, sorted.Count - last - 1);
    }
}
