namespace ModelLang.Runtime.Timing;

/// <summary>A time at which a step must end.</summary>
/// <param name="Before">The last time at which the old branch certainly holds, in spite of rounding.</param>
/// <param name="Time">When it happens.</param>
/// <param name="After">The first time at which the new branch certainly holds.</param>
/// <param name="IsSwitch">Whether the rates jump or kink; otherwise this is a point inside a smooth pulse.</param>
internal readonly record struct Stop(double Before, double Time, double After, bool IsSwitch)
{
    public static Stop None => Smooth(double.PositiveInfinity);

    public static Stop Smooth(double time) => new(time, time, time, IsSwitch: false);
}
