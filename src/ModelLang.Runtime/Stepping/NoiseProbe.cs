using ModelLang.Runtime.Numbers;

namespace ModelLang.Runtime.Stepping;

/// <summary>
/// Finds the part of an error estimate that no shorter step would remove. A state near zero whose rate is a
/// difference of large terms cannot be known to a purely relative tolerance.
/// </summary>
internal sealed unsafe class NoiseProbe<V>(Workspace<V> work)
    where V : unmanaged, ILanes<V>
{
    private const double Disturbance = 4e-15;
    private readonly V* moved = work.NewVector(), noise = work.NewVector();

    /// <summary>The last attempt's ratio of error to tolerance, allowing for rounding in the rates.</summary>
    /// <param name="stepper">The method of that attempt.</param>
    /// <param name="matters">The lanes in which rounding is a fair part of some state's tolerance.</param>
    public V Ratio(Stepper<V> stepper, out V matters)
    {
        V largest = default, worst = default;
        uint random = 1;
        for (int i = 0; i < work.Count; i++)
        {
            // Unequal disturbances, so that they do not cancel in a difference of two states.
            random = (random * 1664525) + 1013904223;
            double share = (0.5 + ((random >> 8) / 33554432.0)) * (i % 2 == 0 ? 1 : -1);
            moved[i] = work.State[i] * V.Of(1 + (Disturbance * share));
            largest = V.Larger(V.Abs(work.State[i]), largest);
        }

        work.Rates(V.Smaller(work.Time + (V.Abs(work.Time) * V.Of(StepSize.Rounding)), work.End), moved, noise);
        for (int i = 0; i < work.Count; i++)
        {
            noise[i] -= work.Rate[i];
        }

        stepper.Propagate(noise);
        matters = default;

        // The cap keeps a singularity, or a switch that the disturbance crossed, from passing for noise.
        V cap = largest * V.Of(Math.Min(work.RelativeTolerance, 1e-11));
        V least = StepSize.Least(work.Time), blur = V.Below(least * V.Of(1e4), work.Step) & least;
        for (int i = 0; i < work.Count; i++)
        {
            V allowed = work.Allowed(i), most = V.MultiplyAdd(blur, V.Abs(work.Rate[i]), cap);
            V extra = V.Smaller(V.Larger(V.Abs(noise[i]), default), most);
            matters |= V.Below(allowed * V.Of(0.1), extra);

            // A state that leaves 0 like a high or fractional power has the same relative error at any step.
            V departs = V.AndNot(V.Same(work.State[i], default), V.Same(work.Next[i], default));
            matters |= departs;
            V isGentle = V.AtMost(V.Abs(work.Rate[i]) * work.Step, V.Abs(work.Next[i]) * V.Of(0.1));
            departs &= isGentle & V.Below(work.Step, V.Abs(work.Time) * V.Of(1e-8));
            worst = V.Larger(V.AndNot(V.Abs(work.Error[i]) / (allowed + extra), departs), worst);
        }

        return worst;
    }
}
