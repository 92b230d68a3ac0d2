namespace ModelLang.Runtime.Stepping;

/// <summary>
/// Time counted from a restart, for one trajectory that needs shorter steps than the model's time can resolve. The
/// model sees its time stand still during each of them, and move on by their sum.
/// </summary>
internal struct LocalClock
{
    /// <summary>How often the count has begun again since the last ordinary step; 0 while it is not in use.</summary>
    public int Restarts;

    /// <summary>The attempts since it came into use.</summary>
    public int Tries;

    /// <summary>The time since the last restart.</summary>
    public double Elapsed;

    // The part of that which is still too little to show in the model's time.
    private double carry;

    public readonly bool IsRunning => Restarts > 0;

    public void Restart() => (Restarts, Elapsed) = (Restarts + 1, 0);

    /// <summary>The model's time after a step.</summary>
    public double Advance(double time, double step)
    {
        double later = time + (carry += step);
        carry -= later - time;
        Elapsed += step;
        return later;
    }
}
