using System.Runtime.CompilerServices;

namespace ModelLang.Runtime.Stochastic;

/// <summary>The time and the chance of one stochastic run.</summary>
public struct JumpClock
{
    internal RandomStream Random;
    internal double Time, Stop;

    /// <summary>
    /// How much of the total rate, integrated over time, must still pass before the next jump. It carries over a
    /// stop, so the rows that are asked for do not change the run.
    /// </summary>
    internal double Hazard;

    /// <summary>How many more jumps a burst may make.</summary>
    internal long Left;

    /// <summary>Moves on to the next jump. False if the stop comes first, or if the total is not finite.</summary>
    /// <param name="total">The sum of the rates.</param>
    /// <param name="pick">Uniform below the total, to choose the flow.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Wait(double total, out double pick)
    {
        double next = Time + (Hazard / total);
        if (next <= Stop && total is > 0 and < double.PositiveInfinity)
        {
            pick = Random.Uniform() * total;
            Time = next;
            Hazard = Random.Exponential();
            return true;
        }

        if (total < double.PositiveInfinity)
        {
            Hazard = Math.Max(0, Hazard - ((Stop - Time) * total));
            Time = Stop;
        }

        pick = 0;
        return false;
    }

    /// <summary>Counts a jump, and tells whether another may follow.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Count() => --Left > 0;
}
