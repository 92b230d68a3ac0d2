using System.Runtime.CompilerServices;
using ModelLang.Runtime.Delays;
using ModelLang.Runtime.Numbers;
using ModelLang.Runtime.Stepping;

namespace ModelLang.Runtime.Solving;

/// <summary>
/// Finds the first place in a step where a function of the state switches. A function may vary much faster than the
/// states, so the step is divided until a quartic fits each one well enough to tell.
/// </summary>
internal sealed unsafe class SwitchScan<V>
    where V : unmanaged, ILanes<V>
{
    /// <summary>Where a fit is checked. No period brings these in step with the quarters at which it is made.</summary>
    private const double EarlyCheck = 0.0943, LateCheck = 0.8828;

    /// <summary>
    /// A fit may be wrong by these parts of its distance from a switch, or of its rise if it has no turn.
    /// </summary>
    private const double OfClearance = 0.02, OfRise = 0.002;

    /// <summary>What no quartic fits over this part of a step is a jump, or rounding noise.</summary>
    private const double Narrowest = 1e-7;

    /// <summary>
    /// Just past a switch, rounding may carry a function back and forth, and would fire an event twice. So this first
    /// part of a step, or the shortest step, is judged by its end alone.
    /// </summary>
    private const double Flutter = 1e-12;

    /// <summary>A step that needs more parts than this is tried again, shorter.</summary>
    private const int MostParts = 200;

    private const int Samples = 7;
    private readonly Workspace<V> work;
    private readonly History<V>? history;
    private readonly SwitchBounds<V>? bounds;
    private readonly V* samples, noise, point;

    public SwitchScan(Workspace<V> work, History<V>? history)
    {
        (this.work, this.history) = (work, history);
        (AtZero, OfModel) = (work.Layout.StateSwitches.AtZero, work.Layout.StateSwitches.Total);

        // A varying delay adds a function that counts the breakpoints it has passed.
        Count = OfModel + (work.Layout.LagsAreConstant ? 0 : work.Layout.LagCount);
        Before = work.Memory.Take<V>(Count);
        After = work.Memory.Take<V>(Count);
        samples = work.Memory.Take<V>(Samples * Count);
        noise = work.Memory.Take<V>(Count);
        point = work.NewVector();
        bounds = history is null && !AreLinear ? new SwitchBounds<V>(work) : null;
    }

    /// <summary>How many functions switch at zero, how many the model has, and how many there are in all.</summary>
    public int AtZero { get; }

    public int OfModel { get; }

    public int Count { get; }

    /// <summary>The functions at the start of the step, and just past its first switch.</summary>
    public V* Before { get; }

    public V* After { get; }

    /// <summary>Then each is itself a quartic over a step, as the states are.</summary>
    private bool AreLinear => OfModel == 0 || work.Layout.StateSwitchesAreLinear;

    public void Start(V lanes) => bounds?.Start(lanes);

    /// <summary>The fraction of the step just past its first switch; above 1 if it has none.</summary>
    /// <param name="stepper">The method of the step.</param>
    /// <param name="lanes">The lanes to look at.</param>
    /// <param name="followsSwitch">Those whose last step ended at a switch.</param>
    /// <param name="clear">How much of the step was looked at: below 1 where the rest would take too long.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public V Find(Stepper<V> stepper, V lanes, V followsSwitch, out V clear)
    {
        V from = V.Smaller(V.Larger(work.LeastStep * V.Of(2) / work.Step, V.Of(Flutter)), V.Of(0.25));
        from &= followsSwitch;
        bool isChecked = !AreLinear || work.IsSliding;
        new Span<V>(noise, Count).Clear();
        Evaluate(stepper, default, Before);
        Evaluate(stepper, from, samples);
        V atOnce = lanes & AnyDiffers(samples), open = V.AndNot(lanes, atOnce);
        V width = V.Of(1), high = V.Select(atOnce, from, V.Of(2));
        for (int part = 0; part < MostParts && Lanes.Any(open); part++)
        {
            V to = V.Smaller(from + width, V.Of(1));
            width = to - from;
            Sample(stepper, from, to, isChecked, isFirst: part == 0);
            V isNarrowest = V.Below(width, V.Of(Narrowest)) | V.AtMost(width * work.Step, work.LeastStep * V.Of(2));
            V fits = isChecked ? Fits(open, isNarrowest) : open;
            if (bounds is not null && !work.IsSliding)
            {
                fits = bounds.Confirm(stepper, fits, from, to, samples, isNarrowest);
            }

            high = V.Select(fits, FirstSwitched(stepper, fits, from, to), high);
            open = V.AndNot(open, V.AtMost(high, V.Of(1)) | (fits & V.Same(to, V.Of(1))));
            from = V.Select(open & fits, to, from);
            width *= V.Select(fits, V.Of(2), V.Of(0.25));
        }

        bounds?.EndStep(lanes);
        clear = V.Select(open, V.Larger(from, width), V.Of(1));
        V found = V.AndNot(V.AtMost(high, V.Of(1)), atOnce);
        return Lanes.Any(found) ? V.Select(found, Bisect(stepper, found, from, V.Smaller(high, V.Of(1))), high) : high;
    }

    /// <summary>The lanes in which a function is on another branch than at the start of the step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public V Differs(int j, V value) => V.Below(default, V.Abs(Branch(j, Before[j]) - Branch(j, value)));

    public V TimeAt(V theta) => V.Select(V.Below(theta, V.Of(1)), work.TimeAt(theta), work.End);

    /// <summary>
    /// The lanes in which the rates at the start lead the same way over the switch at a part of the step.
    /// </summary>
    public V LiesAhead(Stepper<V> stepper, V theta)
    {
        Evaluate(stepper, V.Smaller(theta, V.Of(1)), After);
        theta = V.Smaller(V.MultiplyAdd(theta, V.Of(4), V.Of(Narrowest)), V.Of(1));
        for (int i = 0; i < work.Count; i++)
        {
            point[i] = V.MultiplyAdd(theta * work.Step, work.Rate[i], work.State[i]);
        }

        EvaluateAtPoint(TimeAt(theta), samples);
        V agree = default;
        for (int j = 0; j < Count; j++)
        {
            V start = Branch(j, Before[j]);
            agree |= V.Below(default, (Branch(j, After[j]) - start) * (Branch(j, samples[j]) - start));
        }

        return agree;
    }

    /// <summary>Evaluates the functions into <see cref="After"/>, and gives the state there.</summary>
    public V* MoveTo(Stepper<V> stepper, V theta)
    {
        Evaluate(stepper, theta, After);
        return point;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private V Branch(int j, V value) => j < AtZero ? V.Sign(value) : V.Floor(value);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private V AnyDiffers(V* values)
    {
        V any = default;
        for (int j = 0; j < Count; j++)
        {
            any |= Differs(j, values[j]);
        }

        return any;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Evaluate(Stepper<V> stepper, in V theta, V* result)
    {
        stepper.Interpolate(theta, point);
        EvaluateAtPoint(TimeAt(theta), result);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void EvaluateAtPoint(V time, V* result)
    {
        work.Motion.StateSwitches(time, point, work.Frame, result);
        if (Count > OfModel)
        {
            history!.CountPassed(time, point, result + OfModel);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sample(Stepper<V> stepper, V from, V to, bool isChecked, bool isFirst)
    {
        for (int k = isFirst ? 1 : 0; k < (isChecked ? Samples : 5); k++)
        {
            double share = k < 5 ? k / 4.0 : k == 5 ? EarlyCheck : LateCheck;
            Evaluate(stepper, k == 4 ? to : V.MultiplyAdd(to - from, V.Of(share), from), samples + (k * Count));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Quartic<V> Fit(int j)
    {
        V* s = samples + j;
        return Quartic<V>.Through(s[0], s[Count], s[2 * Count], s[3 * Count], s[4 * Count]);
    }

    /// <summary>The lanes in which every fit is good enough to show whether its function switches.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private V Fits(V lanes, V isNarrowest)
    {
        V fails = default;
        for (int j = 0; j < OfModel; j++)
        {
            Quartic<V> fit = Fit(j);
            V misfit = V.Abs(fit.At(V.Of(EarlyCheck)) - samples[(5 * Count) + j])
                + V.Abs(fit.At(V.Of(LateCheck)) - samples[(6 * Count) + j]);
            V turns = fit.MayTurn(), clearance = V.Smaller(Clearance(j, fit.From), Clearance(j, fit.To));
            foreach (int lane in Masks.Each(lanes & turns))
            {
                Lanes.Set(ref clearance, lane, Math.Min(Lanes.Get(clearance, lane), AtTurns(j, fit, lane).Clearance));
            }

            V rise = V.AndNot(V.Abs(fit.To - fit.From), turns);
            V allowed = V.Larger(clearance * V.Of(OfClearance), rise * V.Of(OfRise)) + noise[j];
            V isPoor = lanes & V.Below(allowed, misfit);

            // A jump is another function's switch, which ends the scan; so what is learnt here is noise.
            noise[j] = V.Select(isPoor & isNarrowest, misfit * V.Of(4), noise[j]);
            fails |= isPoor;
        }

        return V.AndNot(lanes, V.AndNot(fails, isNarrowest));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private V Clearance(int j, V value) => V.Abs(j < AtZero ? value : value - V.Floor(value + V.Of(0.5)));

    /// <summary>
    /// The first turn of a fit that is on another branch, or 2; and the nearest that any is to a switch.
    /// </summary>
    private (double Switched, double Clearance) AtTurns(int j, in Quartic<V> fit, int lane)
    {
        Span<double> turns = stackalloc double[3];
        (double switched, double clearance) = (2, double.PositiveInfinity);
        Quartic<Scalar> piece = fit.InLane(lane);
        foreach (double turn in turns[..TurningPoints.Of(piece, turns)])
        {
            V extreme = V.Of(piece.At(new(turn)).Value);
            switched = Masks.Has(Differs(j, extreme), lane) ? Math.Min(switched, turn) : switched;
            clearance = Math.Min(clearance, Lanes.Get(Clearance(j, extreme), lane));
        }

        return (switched, clearance);
    }

    /// <summary>The first sample or turning point of a part at which a function has switched; else 2.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private V FirstSwitched(Stepper<V> stepper, V lanes, V from, V to)
    {
        V first = V.Of(2), graze = V.Of(2);
        for (int k = 4; k > 0; k--)
        {
            first = V.Select(lanes & AnyDiffers(samples + (k * Count)), V.Of(k / 4.0), first);
        }

        for (int j = 0; j < OfModel; j++)
        {
            Quartic<V> fit = Fit(j);
            foreach (int lane in Masks.Each(lanes & fit.MayTurn()))
            {
                Lanes.Set(ref graze, lane, Math.Min(Lanes.Get(graze, lane), AtTurns(j, fit, lane).Switched));
            }
        }

        V grazes = V.Below(graze, first);
        if (Lanes.Any(grazes))
        {
            Evaluate(stepper, V.MultiplyAdd(to - from, V.Smaller(graze, V.Of(1)), from), After);
            first = V.Select(grazes & AnyDiffers(After), graze, first);
        }

        V inside = V.Select(V.Below(first, V.Of(1)), V.MultiplyAdd(to - from, first, from), to);
        return V.Select(V.AtMost(first, V.Of(1)), inside, V.Of(2));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private V Bisect(Stepper<V> stepper, V lanes, V low, V high)
    {
        for (int round = 0; round < 64 && Lanes.Any(lanes); round++)
        {
            V middle = (low + high) * V.Of(0.5);
            Evaluate(stepper, middle, After);
            V switched = AnyDiffers(After);
            high = V.Select(lanes & switched, middle, high);
            low = V.Select(V.AndNot(lanes, switched), middle, low);
            lanes &= V.Below(high * V.Of(2.23e-16), high - low);
        }

        return high;
    }
}
