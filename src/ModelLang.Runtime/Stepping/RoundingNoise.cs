using ModelLang.Runtime.Numbers;

namespace ModelLang.Runtime.Stepping;

/// <summary>
/// Raises each state's absolute tolerance to the error that rounding in its rate causes over a step. No shorter step
/// would remove that error, so a purely relative tolerance would chase it for ever when the state is near zero.
/// </summary>
internal sealed unsafe class RoundingNoise<V>(Workspace<V> work, Floors<V> floors)
    where V : unmanaged, ILanes<V>
{
    private readonly V* bound = work.NewVector(), noise = work.NewVector();
    private RoundedRates<V>? rounded;

    /// <summary>The lanes in which some state's error is too large a part of its change to be truncation.</summary>
    public V Suspect(V lanes)
    {
        V found = default;
        for (int i = 0; i < work.Count; i++)
        {
            V error = V.Abs(work.Error[i]), change = V.Abs(work.Next[i] - work.State[i]);
            found |= V.Below(work.Allowed(i) * V.Of(Limits.NoticeableNoise), error)
                & V.Below(change * V.Of(Limits.LeastNoisyError), error);
        }

        return lanes & found;
    }

    /// <summary>Sets the tolerances for the last attempt, and gives its ratio of error to tolerance anew.</summary>
    /// <param name="stepper">The method of that attempt.</param>
    /// <param name="lanes">The lanes to look at.</param>
    /// <param name="isStiff">Those that use the stiff method.</param>
    /// <param name="ratio">The ratio under the earlier tolerances.</param>
    /// <param name="matters">The lanes in which noise is a fair part of some tolerance.</param>
    public V Allow(Stepper<V> stepper, V lanes, V isStiff, V ratio, out V matters)
    {
        // A step with short delays is also rejected when its repeats do not settle, whatever its error.
        V isUnsettled = V.Below(Ratio(excuseDeparture: false, out _) * V.Of(1.01), ratio);
        for (int i = 0; i < work.Count; i++)
        {
            noise[i] = default;
            floors.SetNoise(i, default, lanes);
        }

        V gain = V.Select(isStiff, V.Of(Limits.StiffNoiseGain), V.Of(Limits.ExplicitNoiseGain));
        V most = MostNoise(stepper, lanes & isStiff), spreading = lanes;
        matters = default;

        // A noisy state makes the rates that read it noisy. Each keeps its first bound, so none feeds on itself.
        for (int round = 0; round < Limits.NoiseRounds && Lanes.Any(spreading); round++)
        {
            BoundRates(spreading);
            stepper.Propagate(bound);
            V more = default;
            for (int i = 0; i < work.Count; i++)
            {
                V error = V.Smaller(most, V.Abs(bound[i]) * gain);
                V isNew = spreading & V.Same(noise[i], default) & Lanes.IsFinite(error)
                    & V.Below(work.Allowed(i) * V.Of(Limits.NoticeableNoise), error);
                noise[i] = V.Select(isNew, error / gain, noise[i]);
                floors.SetNoise(i, error, isNew);
                more |= isNew;
            }

            (matters, spreading) = (matters | more, more);
        }

        KeepSigns(matters);
        V relaxed = Ratio(excuseDeparture: true, out V departs);
        matters |= lanes & departs;
        return V.Select(V.AndNot(lanes, isUnsettled), relaxed, ratio);
    }

    /// <summary>A state that noise alone has carried through zero is put back there.</summary>
    private void KeepSigns(V lanes)
    {
        for (int i = 0; i < work.Count; i++)
        {
            V past = -work.Next[i] * floors.Side[i];
            V isNoise = V.Below(default, noise[i]) & V.AtMost(past, work.Floor[i] * V.Of(Limits.ZeroBand));
            work.Next[i] = V.AndNot(work.Next[i], lanes & isNoise & V.Below(default, past));
        }
    }

    private V MostNoise(Stepper<V> stepper, V stiff)
    {
        V most = V.Of(double.PositiveInfinity), largest = default;
        if (!Lanes.Any(stiff))
        {
            return most;
        }

        for (int i = 0; i < work.Count; i++)
        {
            largest = V.Larger(V.Larger(V.Abs(work.State[i]), V.Abs(work.Initial[i])), largest);
        }

        V cap = largest * V.Of(Math.Min(work.RelativeTolerance, Limits.MostStiffNoise));
        return V.Select(stiff & V.Below(V.Of(Limits.StiffNoiseGain), stepper.Stiffness()), cap, most);
    }

    /// <summary>The larger bound on each rate's rounding error, of those at the two ends of the step.</summary>
    private void BoundRates(V lanes)
    {
        rounded ??= new RoundedRates<V>(work);
        V timeIsNoisy = V.Below(work.LeastStep * V.Of(Limits.StepsForTimeNoise), work.Step);
        new Span<V>(bound, work.Count).Clear();
        foreach (int lane in Masks.Each(lanes))
        {
            double time = Lanes.Get(work.Time, lane);
            rounded.Load(lane);

            // Near 0 time is as good as exact, but a function of it still rounds.
            Bound(lane, Masks.Has(timeIsNoisy, lane) ? Rounded.Inexact(time) : new(time, double.Epsilon), false);
            Bound(lane, new(Lanes.Get(work.End, lane), double.Epsilon), atEnd: true);
        }
    }

    private void Bound(int lane, Rounded time, bool atEnd)
    {
        for (int i = 0; i < work.Count; i++)
        {
            double from = Lanes.Get(work.State[i], lane), to = Lanes.Get(work.Next[i], lane);

            // The end of a step that is far too long is no guide, and a state that stays put makes no noise.
            bool isSound = Math.Abs(Lanes.Get(work.Error[i], lane)) <= Limits.LeastNoisyError * Math.Abs(to);
            double value = atEnd && isSound ? to : from;
            bool staysPut = from == to && Lanes.Get(work.Rate[i], lane) == 0;
            double error = staysPut ? 0 : (Math.Abs(value) * Rounded.Ulp) + double.Epsilon;
            rounded!.State[i] = new(value, error + Lanes.Get(noise[i], lane));
        }

        rounded!.Evaluate(time);
        for (int i = 0; i < work.Count; i++)
        {
            Lanes.Set(ref bound[i], lane, Math.Max(Lanes.Get(bound[i], lane), rounded.Rates[i].Error));
        }
    }

    /// <summary>
    /// A state that leaves 0 like a high or fractional power has the same relative error at any step, so a very short
    /// first step is excused.
    /// </summary>
    private V Ratio(bool excuseDeparture, out V anyDeparts)
    {
        V worst = default;
        V isShort = excuseDeparture ? V.Below(work.Step, work.LeastStep * V.Of(Limits.StepsForDeparture)) : default;
        anyDeparts = default;
        for (int i = 0; i < work.Count; i++)
        {
            V departs = V.AndNot(V.Same(work.State[i], default), V.Same(work.Next[i], default));
            V isGentle = V.AtMost(V.Abs(work.Rate[i]) * work.Step, V.Abs(work.Next[i]) * V.Of(0.1));
            anyDeparts |= departs;
            worst = V.Larger(V.AndNot(V.Abs(work.Error[i]) / work.Allowed(i), departs & isGentle & isShort), worst);
        }

        return worst;
    }
}
