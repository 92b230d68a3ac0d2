namespace ModelLang.Runtime.Timing;

/// <summary>
/// The width of the next stretch of time to examine. Intervals cannot decide everything: not sin t − sin t, nor a
/// function that touches zero. So a stretch narrower than a floor is judged by its ends. The floor starts at a few
/// ulp and rises only while a search makes no headway.
/// </summary>
internal struct Stride(double span, double width)
{
    /// <summary>How many stretches are examined in full before the floor starts to rise by itself.</summary>
    private const int Patience = 2000;

    /// <summary>The floor never exceeds this share of the run.</summary>
    private const double Coarsest = 1.0 / 4096;

    private double floor;
    private int tries;

    /// <summary>The spacing of doubles near a time, but not the absurdly fine one near 0.</summary>
    public static double Ulp(double time, double span)
    {
        double size = Math.Max(Math.Abs(time), span * 1e-12);
        return Math.BitIncrement(size) - size;
    }

    public readonly double End(double start, double limit) => Math.Min(start + Math.Max(width, Floor(start)), limit);

    /// <summary>After a stretch that was decided.</summary>
    public void Lengthen(double start, double end)
    {
        width = 2 * (end - start);
        floor = ++tries > Patience ? Math.Min(Math.Max(floor, width / 2), span * Coarsest) : floor / 2;
    }

    /// <summary>After a stretch that was not. False if it is too narrow to split, and must be passed.</summary>
    public bool Shorten(double start, double end)
    {
        tries++;
        if (end > start + Floor(start))
        {
            width = (end - start) / 4;
            return true;
        }

        floor = Math.Min(1.25 * Floor(start), span * Coarsest);
        width = floor;
        return false;
    }

    /// <summary>Starts afresh from a stop.</summary>
    public void Reset() => (floor, tries) = (0, 0);

    private readonly double Floor(double time) => Math.Max(floor, 4 * Ulp(time, span));
}
