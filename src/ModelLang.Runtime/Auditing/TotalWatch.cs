using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Numbers;
using ModelLang.Runtime.Solving;
using ModelLang.Runtime.Stepping;

namespace ModelLang.Runtime.Auditing;

/// <summary>
/// Keeps a run to its conserved totals. Every method keeps them but for rounding, so a slight drift is projected away,
/// and a large change is a fault that ends the run.
/// </summary>
internal sealed unsafe class TotalWatch<V>
    where V : unmanaged, ILanes<V>
{
    /// <summary>A total is lost when it is off by this many tolerances, which no drift comes near.</summary>
    private const double Tolerances = 1000;

    /// <summary>The bounds on that as a part of its terms: six digits are promised, and a hundredth shows.</summary>
    private const double LeastLoss = 1e-6, LargestLoss = 0.01;

    /// <summary>Steps between projections. A stiff step magnifies rounding by its length in fast time scales.</summary>
    private const int StiffInterval = 4;

    /// <summary>The same for explicit steps, whose rounding matters only once a total's terms have shrunk.</summary>
    private const int ShrinkingInterval = 16, SteadyInterval = 256;

    private readonly Workspace<V> work;
    private readonly StepControl<V>* control;
    private readonly Outcomes<V> outcomes;
    private readonly ImmutableArray<LinearTotal> totals;
    private readonly Projection<V> projection;
    private readonly V* peaks, nextTurn;
    private readonly double loss, explicitInterval;
    private readonly bool checksAtStops;

    public TotalWatch(Workspace<V> work, StepControl<V>* control, Outcomes<V> outcomes, V* peaks)
    {
        this.control = control;
        this.peaks = peaks;
        (this.work, this.outcomes, totals) = (work, outcomes, work.Layout.Totals!.All);
        loss = Math.Clamp(Tolerances * work.RelativeTolerance, LeastLoss, LargestLoss);
        projection = new Projection<V>(work, totals, loss);
        explicitInterval = projection.TermsMayShrink ? ShrinkingInterval : SteadyInterval;
        nextTurn = work.Memory.Take<V>(1);

        // An event would hide a loss before it. Lanes have their last check in Finish.
        checksAtStops = V.Count == 1 || !work.Layout.Events.IsEmpty;
    }

    public void Restart(in V lanes, bool isNewRun)
    {
        *nextTurn = isNewRun ? V.Select(lanes, V.Of(explicitInterval), *nextTurn) : *nextTurn;
        projection.Restart(lanes, isNewRun);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Check()
    {
        StepControl<V>* c = control;
        V due = V.Or(V.AtMost(*nextTurn, c->Steps), c->Stiff);
        if (checksAtStops)
        {
            due = V.Or(due, V.Or(c->Crossed, V.AtMost(c->Stop, work.End)));
        }

        if (Lanes.Any(V.Or(V.And(due, c->Accepted), c->Emptied)))
        {
            Examine(V.And(due, c->Accepted));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Finish(in V lanes)
    {
        foreach (int lane in Masks.Each(lanes & Lost(work.State)))
        {
            if (outcomes.Failure(lane) is null && !outcomes.IsHandedOver(lane))
            {
                Fail(lane, work.State, work.Time);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Examine(in V due)
    {
        StepControl<V>* c = control;
        V lost = due & Lost(work.Next);
        if (Lanes.Any(lost | c->Emptied))
        {
            Resolve(lost);
        }

        // A step that ends at a switch stays as it is, on the far side of that switch.
        V lanes = due & c->Accepted, stiffTurn = c->Steps + V.Of(StiffInterval);
        V projects = V.AndNot(lanes & V.AtMost(*nextTurn, c->Steps), c->Crossed);
        *nextTurn = V.Select(projects, c->Steps + V.Of(explicitInterval), *nextTurn);
        *nextTurn = V.Select(lanes & c->Stiff, V.Smaller(stiffTurn, *nextTurn), *nextTurn);
        if (Lanes.Any(projects))
        {
            projection.Apply(projects);
        }

        if (!work.Layout.Events.IsEmpty)
        {
            projection.NoteBeforeEvents(lanes);
        }
    }

    /// <summary>A stiff step that loses a total is tried again, shorter. Any other loss is final.</summary>
    private void Resolve(V lostInStep)
    {
        StepControl<V>* c = control;
        V lostBefore = (lostInStep | c->Emptied) & Lost(work.State), least = StepSize.Least(work.Time);
        V retries = V.AndNot(lostInStep & c->Stiff & V.Below(least + least, work.Step), lostBefore);
        c->Proposal = V.Select(retries, (work.End - work.Time) * V.Of(0.25), c->Proposal);
        c->Growth = V.Select(retries, V.Of(1), c->Growth);
        foreach (int lane in Masks.Each(V.AndNot(lostInStep | lostBefore, retries)))
        {
            bool wasLost = Masks.Has(lostBefore, lane);
            Fail(lane, wasLost ? work.State : work.Next, wasLost ? work.Time : work.End);
        }

        c->Accepted = V.AndNot(c->Accepted, lostInStep);
        c->Emptied = V.AndNot(c->Emptied, lostBefore);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private V Lost(V* y)
    {
        V lost = default;
        foreach (LinearTotal total in totals)
        {
            lost |= IsLost(total, y);
        }

        return lost;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private V IsLost(LinearTotal total, V* y)
    {
        V change = default, allowed = default;
        V* origin = projection.Origin, floor = work.Floor;
        for (int k = 0; k < total.States.Length; k++)
        {
            int i = total.States[k];
            V weight = V.Of(total.Weights[k]), size = V.Larger(V.Abs(y[i]), peaks[i]);
            change = V.MultiplyAdd(weight, y[i] - origin[i], change);
            allowed = V.MultiplyAdd(
                V.Abs(weight), V.MultiplyAdd(size, V.Of(loss), floor[i] * V.Of(Tolerances)), allowed);
        }

        return V.Below(allowed, V.Abs(change));
    }

    private void Fail(int lane, V* y, V time)
    {
        LinearTotal total = totals.First(one => Masks.Has(IsLost(one, y), lane));
        double before = 0, after = 0;
        foreach ((int i, double weight) in total.States.Zip(total.Weights))
        {
            before += weight * Lanes.Get(projection.Origin[i], lane);
            after += weight * Lanes.Get(y[i], lane);
        }

        outcomes.FailAlone(lane, AuditMessages.LostTotal(work.Layout, total, before, after, Lanes.Get(time, lane)));
    }
}
