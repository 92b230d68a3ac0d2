namespace ModelLang.Runtime.Stochastic;

/// <summary>A running mean and standard deviation, by Welford's update.</summary>
internal struct Moments
{
    private double sum, center, squares;

    public long Count { get; private set; }

    /// <summary>From the plain sum, which is exact for counts; of equal values, that value.</summary>
    public readonly double Mean => squares == 0 ? center : sum / Count;

    /// <summary>Of a sample, so NaN for a single value.</summary>
    public readonly double Deviation => Math.Sqrt(squares / (Count - 1));

    public void Add(double value)
    {
        double gap = value - center;
        sum += value;
        center += gap / ++Count;
        squares += gap * (value - center);
    }
}
