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
    /// <summary>Over this early part of a step, even a rejected one's dense output may be good.</summary>
    private const double EarlyPart = 0.05;

    /// <summary>The parts of the time elapsed within which a switch is near, and is as good as reached.</summary>
    private const double Near = 1e-10, Touching = 1e-11;

    private readonly Workspace<V> work;
    private readonly StepControl<V>* control;
    private readonly Floors<V> floors;
    private readonly Outcomes<V> outcomes;
    private readonly History<V>? history;
    private readonly SwitchScan<V> scan;
    private readonly Chatter[] chatters = new Chatter[V.Count];
    private readonly V* inner, defect, peaks;
    private Slide<V>? slide;

    // The function that may be holding a single trajectory, or −1, and how its switches come.
    private (int Function, Pace Pace) holding;

    public Crossings(
        Workspace<V> work, StepControl<V>* control, Floors<V> floors, Outcomes<V> outcomes, History<V>? history)
    {
        this.work = work;
        this.control = control;
        (this.floors, this.outcomes, this.history) = (floors, outcomes, history);
        scan = new SwitchScan<V>(work, history);
        inner = work.NewVector();
        defect = work.NewVector();
        peaks = work.NewVector();
        for (int lane = 0; lane < V.Count; lane++)
        {
            chatters[lane] = new Chatter(scan.Count, mostStalls: 100 + (4 * (work.Count + scan.OfModel)));
        }
    }

    private bool MaySlide => V.Count == 1 && history is null && work.Count <= MethodChoice<V>.DenseLimit;

    public void Start(V lanes)
    {
        holding = (-1, Pace.Ordinary);
        scan.Start(lanes);
        work.Copy(work.State, peaks);
        foreach (int lane in Masks.Each(lanes))
        {
            chatters[lane].Start(Lanes.Get(work.Time, lane));
        }
    }

    /// <summary>Gives the lanes whose last attempt holds a switch, or may, and cuts it short or aims it anew.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public V Examine(Stepper<V> stepper, V lanes, V ratio)
    {
        control->Crossed = default;
        if (!Lanes.Any(lanes))
        {
            return default;
        }

        V theta = scan.Find(stepper, lanes, out V clear), found = V.AtMost(theta, V.Of(1));
        V unfinished = V.Below(clear, V.Of(1));
        control->Aim = V.Select(unfinished, clear * work.Step, control->Aim);
        control->Accepted = V.AndNot(control->Accepted, unfinished);

        // A step that is far too long may double back over a threshold that the state is leaving.
        V doubtful = found & V.Below(V.Of(1), ratio) & V.Below(theta, V.Of(EarlyPart));
        found = Lanes.Any(doubtful) ? V.AndNot(found, V.AndNot(doubtful, scan.LiesAhead(stepper, theta))) : found;
        if (Lanes.Any(found))
        {
            Cut(stepper, found, V.Smaller(theta, V.Of(1)), ratio);
        }

        return found | unfinished;
    }

    public void Commit()
    {
        control->Crossed &= control->Accepted;
        control->Stale |= work.IsSliding ? control->Accepted : control->Crossed;
        foreach (int lane in Masks.Each(control->Crossed))
        {
            Pass(lane);
        }
    }

    /// <summary>Before the rates are computed anew, ends or begins a slide along a threshold.</summary>
    public void ChooseMotion()
    {
        if (work.IsSliding)
        {
            work.Motion = slide!.GoesOn() ? slide : work.Field;
        }
        else if (holding.Function >= 0 && (slide ??= new Slide<V>(work, floors))
            .TryBegin(holding.Function, holding.Pace > Pace.Stalled ? peaks : null))
        {
            work.Motion = slide;
            chatters[0].Forget(holding.Function);
            holding.Pace = Pace.Ordinary;
        }

        if (holding is { Function: >= 0, Pace: Pace.Endless })
        {
            Fail(0, holding.Function);
        }

        holding = (-1, Pace.Ordinary);
    }

    private void Pass(int lane)
    {
        double time = Lanes.Get(work.End, lane);
        Pace stalling = chatters[lane].Note(time, Lanes.Get(control->Proposal, lane));
        (int Function, Pace Pace) worst = (-1, Pace.Ordinary);
        for (int j = 0; j < scan.Count; j++)
        {
            if (Masks.Has(scan.Differs(j, scan.After[j]), lane))
            {
                (double before, double after) = (Lanes.Get(scan.Before[j], lane), Lanes.Get(scan.After[j], lane));
                Breakpoints? breakpoints = history?.BreakpointsOf(lane);
                breakpoints?.Add(time, j < scan.OfModel ? 1 : breakpoints.OrderOf((int)Math.Min(before, after)) + 1);
                Pace own = chatters[lane].Note(j, after > before, time, Lanes.Get(control->Limit, lane));
                own = own > stalling ? own : stalling;
                worst = own > worst.Pace || (own == worst.Pace && j < scan.AtZero) ? (j, own) : worst;
            }
        }

        for (int i = 0; MaySlide && i < work.Count; i++)
        {
            peaks[i] = V.Larger(V.Abs(peaks[i]), V.Abs(work.State[i]));
        }

        if (worst.Pace > Pace.Ordinary && MaySlide && worst.Function < scan.AtZero)
        {
            holding = worst;
        }
        else if (worst.Pace == Pace.Endless || (worst.Pace == Pace.Quickening && V.Count > 1))
        {
            Fail(lane, worst.Function);
        }
    }

    /// <summary>A jump in a rate shows in that state's error.</summary>
    private void Fail(int lane, int function)
    {
        string name = outcomes.NameOf(Diagnosis<V>.Culprit(work, lane));
        outcomes.FailAlone(lane, Failures.Chatter(name, Lanes.Get(work.Time, lane), isDelay: function >= scan.OfModel));
    }

    private void Cut(Stepper<V> stepper, V lanes, V theta, V ratio)
    {
        V* point = scan.MoveTo(stepper, theta);
        V isShortest = V.AtMost(work.Step, work.LeastStep * V.Of(2));
        V cut = lanes & (IsSound(stepper, theta, point, ratio) | isShortest);
        V margin = V.Smaller(V.Larger(theta * V.Of(3), V.Of(1e-4)), V.Of(0.03));
        control->Aim = V.Select(V.AndNot(lanes, cut), theta * work.Step * (V.Of(1) - margin), control->Aim);
        control->Accepted = V.AndNot(control->Accepted, lanes) | cut;
        control->Crossed = cut;
        work.Copy(point, work.Next, cut);
        work.End = V.Select(cut, scan.TimeAt(theta), work.End);
        work.Reach = V.Select(cut, theta, work.Reach);
    }

    /// <summary>Whether the dense output meets the tolerance up to a point, judged by its defect just before.</summary>
    private V IsSound(Stepper<V> stepper, V theta, V* point, V ratio)
    {
        V inside = theta * V.Of(0.9), largest = default;
        stepper.Interpolate(inside, inner);
        work.Rates(work.TimeAt(inside), inner, defect);
        for (int i = 0; i < work.Count; i++)
        {
            defect[i] -= stepper.Pieces[i].Slope(inside) / work.Step;
            largest = V.Larger(V.Abs(work.State[i]), largest);
        }

        stepper.Propagate(defect);

        // A state at zero, or any state at the limit of resolution, is held to the rounding error of the largest.
        V negligible = V.Select(V.Same(largest, default), V.Of(1), largest) * V.Of(Limits.Negligible / 10);
        V isSound = V.AtMost(ratio, V.Of(1)) | V.Below(theta, V.Of(EarlyPart));
        V distance = theta * work.Step, blur = work.LeastStep * V.Of(4);
        V isNear = V.Below(distance, V.MultiplyAdd(V.Larger(work.Elapsed, work.Step), V.Of(Near), blur));

        // So near, rounding decides on which side the rates were taken, and either side's motion will do.
        V isTouching = V.Below(distance, V.MultiplyAdd(work.Elapsed, V.Of(Touching), blur));
        for (int i = 0; i < work.Count; i++)
        {
            V size = V.Larger(V.Abs(work.State[i]), V.Abs(point[i]));
            V allowed = (size * V.Of(work.RelativeTolerance)) + work.Floor[i]
                + ((isNear | V.Same(work.State[i], default)) & negligible);
            V travel = distance * V.Abs(work.Rate[i]) * V.Of(2);
            isSound &= V.AtMost(V.Abs(defect[i]) * theta, allowed)
                | (isTouching & V.AtMost(V.Abs(point[i] - work.State[i]), allowed + travel));
        }

        return isSound;
    }
}
