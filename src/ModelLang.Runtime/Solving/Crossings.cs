using System.Runtime.CompilerServices;
using ModelLang.Runtime.Delays;
using ModelLang.Runtime.Numbers;
using ModelLang.Runtime.Stepping;

namespace ModelLang.Runtime.Solving;

/// <summary>
/// Ends each step just past the first place where a function of the state switches. Stages beyond a switch may spoil
/// the dense output before it; the step is then aimed short of the switch, until what remains is too little to matter.
/// </summary>
internal sealed unsafe class Crossings<V>
    where V : unmanaged, ILanes<V>
{
    private readonly Workspace<V> work;
    private readonly StepControl<V>* control;
    private readonly History<V>? history;
    private readonly int atZero, ofModel, count;
    private readonly V* samples, values, point, defect;
    private Slide<V>? slide;
    private int chattering = -1;

    public Crossings(Workspace<V> work, StepControl<V>* control, History<V>? history)
    {
        this.work = work;
        this.control = control;
        this.history = history;
        (atZero, ofModel) = (work.Layout.StateSwitches.AtZero, work.Layout.StateSwitches.Total);

        // A varying delay adds a function that counts the breakpoints it has passed.
        count = ofModel + (work.Layout.LagsAreConstant ? 0 : work.Layout.LagCount);
        samples = work.Memory.Take<V>(5 * count);
        values = work.Memory.Take<V>(count);
        point = work.NewVector();
        defect = work.NewVector();
    }

    /// <summary>Gives the lanes whose last attempt holds a switch, and cuts it short or aims it anew.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public V Examine(Stepper<V> stepper, V lanes, V ratio)
    {
        control->Crossed = default;
        V high = V.Of(2);
        for (int k = 0; k < 5 && Lanes.Any(lanes); k++)
        {
            Evaluate(stepper, V.Of(k / 4.0), samples + (k * count));
            high = V.Select(lanes & Differ(samples + (k * count)) & V.Below(V.Of(1), high), V.Of(k / 4.0), high);
        }

        V graze = FirstGraze(lanes), grazes = V.Below(graze, high);
        if (Lanes.Any(grazes))
        {
            Evaluate(stepper, V.Smaller(graze, V.Of(1)), values);
            high = V.Select(grazes & Differ(values), graze, high);
        }

        V found = V.AtMost(high, V.Of(1));
        if (Lanes.Any(found))
        {
            Cut(stepper, found, Bisect(stepper, found, V.Smaller(high, V.Of(1))), ratio);
        }

        return found;
    }

    public void Commit(Outcomes<V> outcomes)
    {
        control->Crossed &= control->Accepted;
        control->Stale |= work.IsSliding ? control->Accepted : control->Crossed;
        foreach (int lane in Masks.Each(control->Crossed))
        {
            double time = Lanes.Get(work.End, lane);
            for (int j = 0; history is not null && j < count; j++)
            {
                if (Masks.Has(Differ(j, samples[j], values[j]), lane))
                {
                    Breakpoints breakpoints = history.BreakpointsOf(lane);
                    int passed = (int)Lanes.Get(V.Smaller(samples[j], values[j]), lane);
                    breakpoints.Add(time, j < ofModel ? 1 : breakpoints.OrderOf(passed) + 1);
                }
            }

            outcomes.NoteSwitch(lane, time);
            bool maySlide = V.Count == 1 && history is null && work.Count <= MethodChoice<V>.DenseLimit;
            for (int j = 0; maySlide && Lanes.Get(control->Stalls, 0) > 0 && j < atZero; j++)
            {
                chattering = Lanes.Any(Differ(j, samples[j], values[j])) ? j : chattering;
            }
        }
    }

    /// <summary>Before the rates are computed anew, ends or begins a slide along a threshold.</summary>
    public void ChooseMotion(Floors<V> floors)
    {
        if (work.IsSliding)
        {
            work.Motion = slide!.GoesOn() ? slide : work.Kernel;
        }
        else if (chattering >= 0 && (slide ??= new Slide<V>(work, floors)).TryBegin(chattering))
        {
            work.Motion = slide;
        }

        chattering = -1;
    }

    private V TimeAt(V theta) => V.Select(V.Below(theta, V.Of(1)), work.TimeAt(theta), work.End);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Evaluate(Stepper<V> stepper, in V theta, V* result)
    {
        V time = TimeAt(theta);
        stepper.Interpolate(theta, point);
        work.Motion.StateSwitches(time, point, work.Frame, result);
        if (count > ofModel)
        {
            history!.CountPassed(time, point, result + ofModel);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private V Differ(int j, V first, V other)
    {
        (first, other) = j < atZero ? (V.Sign(first), V.Sign(other)) : (V.Floor(first), V.Floor(other));
        return V.Below(default, V.Abs(first - other));
    }

    /// <summary>The lanes in which any function is on another branch than at the start of the step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private V Differ(V* others)
    {
        V any = default;
        for (int j = 0; j < count; j++)
        {
            any |= Differ(j, samples[j], others[j]);
        }

        return any;
    }

    /// <summary>The first turning point at which a function seems to have switched between samples; else 2.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private V FirstGraze(V lanes)
    {
        V first = V.Of(2);
        Span<double> turns = stackalloc double[3];
        for (int j = 0; j < ofModel; j++)
        {
            V* s = samples + j;
            var curve = Quartic<V>.Through(s[0], s[count], s[2 * count], s[3 * count], s[4 * count]);
            foreach (int lane in Masks.Each(lanes & curve.MayTurn()))
            {
                Quartic<Scalar> piece = curve.InLane(lane);
                foreach (double turn in turns[..TurningPoints.Of(piece, turns)])
                {
                    V extreme = V.Of(piece.At(new(turn)).Value);
                    if (turn < Lanes.Get(first, lane) && Masks.Has(Differ(j, s[0], extreme), lane))
                    {
                        Lanes.Set(ref first, lane, turn);
                    }
                }
            }
        }

        return first;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private V Bisect(Stepper<V> stepper, V lanes, V high)
    {
        V low = default;
        for (int round = 0; round < 64 && Lanes.Any(lanes); round++)
        {
            V middle = (low + high) * V.Of(0.5);
            Evaluate(stepper, middle, values);
            V switched = Differ(values);
            high = V.Select(lanes & switched, middle, high);
            low = V.Select(V.AndNot(lanes, switched), middle, low);
            lanes &= V.Below(high * V.Of(2.23e-16), high - low);
        }

        return high;
    }

    private void Cut(Stepper<V> stepper, V lanes, V theta, V ratio)
    {
        V inside = theta * V.Of(0.9), largest = default;
        stepper.Interpolate(inside, point);
        work.Rates(work.TimeAt(inside), point, defect);
        for (int i = 0; i < work.Count; i++)
        {
            defect[i] -= stepper.Pieces[i].Slope(inside) / work.Step;
            largest = V.Larger(V.Abs(work.State[i]), largest);
        }

        stepper.Propagate(defect);
        Evaluate(stepper, theta, values);

        // A state at zero, or any state at the limit of resolution, is held to the rounding error of the largest.
        V negligible = V.Select(V.Same(largest, default), V.Of(1), largest) * V.Of(1e-15);
        V isSound = V.AtMost(ratio, V.Of(1)) | V.Below(theta, V.Of(0.05));
        V distance = theta * work.Step;
        V isNear = V.Below(distance, V.Larger(V.Abs(work.Time), work.Step) * V.Of(1e-10));

        // So near, rounding decides on which side the rates were taken, and either side's motion will do.
        V isTouching = V.Below(distance, V.Abs(work.Time) * V.Of(1e-11));
        for (int i = 0; i < work.Count; i++)
        {
            V size = V.Larger(V.Abs(work.State[i]), V.Abs(point[i]));
            V allowed = (size * V.Of(work.RelativeTolerance)) + work.Floor[i]
                + ((isNear | V.Same(work.State[i], default)) & negligible);
            V travel = distance * V.Abs(work.Rate[i]) * V.Of(2);
            isSound &= V.AtMost(V.Abs(defect[i]) * theta, allowed)
                | (isTouching & V.AtMost(V.Abs(point[i] - work.State[i]), allowed + travel));
        }

        V cut = lanes & (isSound | V.AtMost(work.Step, StepSize.Least(work.Time) * V.Of(2)));
        V margin = V.Smaller(V.Larger(theta * V.Of(3), V.Of(1e-4)), V.Of(0.03));
        control->Aim = V.Select(V.AndNot(lanes, cut), theta * work.Step * (V.Of(1) - margin), control->Aim);
        control->Accepted = V.AndNot(control->Accepted, lanes) | cut;
        control->Crossed = cut;
        work.Copy(point, work.Next, cut);
        work.End = V.Select(cut, TimeAt(theta), work.End);
        work.Reach = V.Select(cut, theta, work.Reach);
    }
}
