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
    private const int ExplicitInterval = 16;

    /// <summary>A lane is handed over at this part of a loss, since a single run keeps closer to its totals.</summary>
    private const double LaneShare = 0.01;

    private readonly Workspace<V> work;
    private readonly StepControl<V>* control;
    private readonly Outcomes<V> outcomes;
    private readonly ImmutableArray<LinearTotal> totals;
    private readonly Projection<V> projection;
    private readonly V* peaks, nextTurn;
    private readonly double loss;
    private readonly bool checksAtStops;

    public TotalWatch(Workspace<V> work, StepControl<V>* control, Outcomes<V> outcomes, V* peaks)
    {
        this.control = control;
        this.peaks = peaks;
        (this.work, this.outcomes, totals) = (work, outcomes, work.Layout.Totals!.All);
        loss = Math.Clamp(Tolerances * work.RelativeTolerance, LeastLoss, LargestLoss);
        projection = new Projection<V>(work, totals, loss);
        loss *= V.Count > 1 ? LaneShare : 1;
        nextTurn = work.Memory.Take<V>(1);

        // An event would hide a loss before it. Lanes have their last check in Finish.
        checksAtStops = V.Count == 1 || !work.Layout.Events.IsEmpty;
    }

    public bool TermsMayShrink => projection.TermsMayShrink;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Restart(in V lanes, bool isNewRun)
    {
        *nextTurn = isNewRun ? V.Select(lanes, V.Of(StiffInterval), *nextTurn) : *nextTurn;
        projection.Restart(lanes, isNewRun);
    }

    /// <summary>To save time, lanes are projected only where it matters most: stiff, with terms that shrink.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Check(bool isStiff)
    {
        bool projects = V.Count == 1 || (isStiff && TermsMayShrink);
        if (!projects && !checksAtStops)
        {
            return;
        }

        StepControl<V>* c = control;
        V turn = projects ? V.AtMost(*nextTurn, c->Steps) : default;
        V due = V.Count == 1 && isStiff ? c->Accepted : turn;
        if (checksAtStops)
        {
            due = V.Or(due, V.Or(c->Crossed, V.AtMost(c->Stop, work.End)));
        }

        if (Lanes.Any(V.Or(V.And(due, c->Accepted), c->Emptied)))
        {
            Examine(V.And(due, c->Accepted), turn, isStiff);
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
    private void Examine(in V due, in V turn, bool isStiff)
    {
        StepControl<V>* c = control;
        V lost = due & Lost(work.Next);
        if (Lanes.Any(lost | c->Emptied))
        {
            Resolve(lost);
        }

        // A step that ends at a switch stays as it is, on the far side of that switch.
        V lanes = due & c->Accepted, projects = V.AndNot(lanes & turn, c->Crossed);
        if (Lanes.Any(projects))
        {
            *nextTurn = V.Select(projects, c->Steps + V.Of(isStiff ? StiffInterval : ExplicitInterval), *nextTurn);
            projection.Apply(projects);
        }

        if (!work.Layout.Events.IsEmpty)
        {
            projection.NoteBeforeEvents(lanes);
        }
    }

    /// <summary>A single run tries a stiff step that loses a total again, shorter. Any other loss is final.</summary>
    private void Resolve(V lostInStep)
    {
        StepControl<V>* c = control;
        V lostBefore = (lostInStep | c->Emptied) & Lost(work.State), least = StepSize.Least(work.Time);
        V mayRetry = V.Count == 1 ? c->Stiff & V.Below(least + least, work.Step) : default;
        V retries = V.AndNot(lostInStep & mayRetry, lostBefore);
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

        // A lane's peaks are sampled at times that depend on the other lanes, so they must not decide its fate.
        V* origin = projection.Origin, floor = work.Floor, earlier = V.Count == 1 ? peaks : origin;
        for (int k = 0; k < total.States.Length; k++)
        {
            int i = total.States[k];
            V weight = V.Of(total.Weights[k]), size = V.Larger(V.Abs(y[i]), V.Abs(earlier[i]));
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
