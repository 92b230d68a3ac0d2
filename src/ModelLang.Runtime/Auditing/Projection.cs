using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Numbers;
using ModelLang.Runtime.Stepping;

namespace ModelLang.Runtime.Auditing;

/// <summary>
/// Moves the end of a step back onto its conserved totals, one total at a time, by the least relative change. So the
/// rounding error of a large term goes to the large terms. Totals that share a large term hide a smaller one, as
/// A + C and B + C hide A − B, and Gaussian elimination of each total's largest term brings that out.
/// </summary>
internal sealed unsafe class Projection<V>
    where V : unmanaged, ILanes<V>
{
    /// <summary>A smaller defect, as a part of the largest term, may be the rounding of the sum itself.</summary>
    private const double LeastDefect = 1e-14;

    /// <summary>A weight that elimination shrinks by this much has cancelled, and the rest is rounding.</summary>
    private const double Cancelled = 1e-12;

    /// <summary>The terms that take a correction must have this share of the largest, or it would swamp them.</summary>
    private const double LeastShare = 0.01;

    private readonly Workspace<V> work;
    private readonly List<TotalGroup> groups;
    private readonly double largestDefect;
    private readonly V* rows, start, beforeEvents, wasAssigned;

    /// <param name="work">Whose steps.</param>
    /// <param name="totals">The totals.</param>
    /// <param name="largestDefect">As a part of the largest term. A larger defect is no drift, and is left.</param>
    public Projection(Workspace<V> work, ImmutableArray<LinearTotal> totals, double largestDefect)
    {
        (this.work, this.largestDefect) = (work, largestDefect);
        groups = TotalGroup.Of(totals, work.Count);
        int longest = 0;
        foreach (TotalGroup group in groups)
        {
            longest = Math.Max(longest, group.Weights.Length);
            TermsMayShrink |= group.Weights.Length > group.States.Length || Array.Exists(group.Weights, w => w < 0);
        }

        rows = work.Memory.Take<V>(longest);
        Origin = work.NewVector();
        start = work.NewVector();
        beforeEvents = work.NewVector();
        wasAssigned = work.NewVector();
    }

    /// <summary>The state at the start or after the last event, which gives the totals their values.</summary>
    public V* Origin { get; }

    /// <summary>Whether some total, or difference of totals, can stay constant while all its terms fall.</summary>
    public bool TermsMayShrink { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Restart(in V lanes, bool isNewRun)
    {
        work.Copy(work.State, Origin, lanes);
        if (work.Layout.Events.IsEmpty)
        {
            return;
        }

        V fresh = isNewRun ? lanes : default;
        for (int i = 0; i < work.Count; i++)
        {
            V value = work.State[i];
            wasAssigned[i] = V.AndNot(wasAssigned[i] | V.AndNot(lanes, V.Same(value, beforeEvents[i])), fresh);
            beforeEvents[i] = V.Select(lanes, value, beforeEvents[i]);
            start[i] = V.Select(fresh, value, start[i]);
        }
    }

    /// <summary>Keeps the end of the open steps, to see which states the events there assign.</summary>
    public void NoteBeforeEvents(in V lanes) => work.Copy(work.Next, beforeEvents, lanes);

    /// <summary>Corrects the open steps of these lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(in V lanes)
    {
        foreach (TotalGroup group in groups)
        {
            int[] states = group.States;
            for (int entry = 0; entry < group.Weights.Length; entry++)
            {
                rows[entry] = V.Of(group.Weights[entry]);
            }

            for (V* row = rows, end = rows + group.Weights.Length; row < end; row += states.Length)
            {
                Correct(row, states, lanes);
                if (row + states.Length < end)
                {
                    EliminateLargest(row, end, states);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Correct(V* row, int[] states, in V lanes)
    {
        V* y = work.Next;
        V sum = default, atStart = default, atOrigin = default, assigned = default, largest = default;
        for (int j = 0; j < states.Length; j++)
        {
            int i = states[j];
            sum = V.MultiplyAdd(row[j], y[i], sum);
            atStart = V.MultiplyAdd(row[j], start[i], atStart);
            atOrigin = V.MultiplyAdd(row[j], Origin[i], atOrigin);
            assigned |= V.AndNot(wasAssigned[i], V.Same(row[j], default));
            largest = V.Larger(V.Abs(row[j] * y[i]), largest);
        }

        // A total that no event has touched keeps its first value, which has none of the run's rounding in it.
        V defect = sum - (work.Layout.Events.IsEmpty ? atOrigin : V.Select(assigned, atOrigin, atStart));
        V drifts = lanes & V.Below(largest * V.Of(LeastDefect), V.Abs(defect))
            & V.Below(V.Abs(defect), largest * V.Of(largestDefect))
            & V.Below(V.Of(Floors<V>.Least), largest);
        if (!Lanes.Any(drifts))
        {
            return;
        }

        V scale = V.Of(1) / largest, squares = default;
        for (int j = 0; j < states.Length; j++)
        {
            squares += V.Square(MovingTerm(row[j], states[j]) * scale);
        }

        drifts &= V.Below(V.Of(LeastShare * LeastShare), squares);
        V factor = defect * scale / squares;
        for (int j = 0; j < states.Length; j++)
        {
            int i = states[j];
            y[i] = V.Select(drifts, y[i] - (y[i] * (factor * (MovingTerm(row[j], i) * scale))), y[i]);
        }
    }

    // A state at rest stays exactly where it is, which may be on a threshold.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private V MovingTerm(V weight, int state) =>
        V.AndNot(weight * work.Next[state], V.Same(work.Next[state], work.State[state]));

    /// <summary>Removes the state of a row's largest term from the rows below it. Each lane has its own.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void EliminateLargest(V* row, V* end, int[] states)
    {
        V largest = default, column = V.Of(-1), pivot = V.Of(1);
        for (int j = 0; j < states.Length; j++)
        {
            V term = V.Abs(row[j] * work.Next[states[j]]), isLarger = V.Below(largest, term);
            largest = V.Select(isLarger, term, largest);
            column = V.Select(isLarger, V.Of(j), column);
            pivot = V.Select(isLarger, row[j], pivot);
        }

        for (V* other = row + states.Length; other < end; other += states.Length)
        {
            V factor = default;
            for (int j = 0; j < states.Length; j++)
            {
                factor |= V.Same(column, V.Of(j)) & other[j];
            }

            factor /= pivot;
            for (int j = 0; j < states.Length && !Lanes.All(V.Same(factor, default)); j++)
            {
                V weight = other[j] - (factor * row[j]);
                other[j] = V.Below(V.Abs(other[j]) * V.Of(Cancelled), V.Abs(weight)) & weight;
            }
        }
    }
}
