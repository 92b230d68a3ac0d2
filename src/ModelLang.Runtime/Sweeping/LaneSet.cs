using System.Numerics;
using System.Runtime.CompilerServices;
using ModelLang.Runtime.Delays;
using ModelLang.Runtime.Numbers;
using ModelLang.Runtime.Solving;
using ModelLang.Runtime.Stepping;

namespace ModelLang.Runtime.Sweeping;

/// <summary>One row of a sweep in each lane; lanes that finish take the next rows.</summary>
internal sealed unsafe class LaneSet<V>
    where V : unmanaged, ILanes<V>
{
    private readonly SweepJob job;
    private readonly Integrator<V> integrator;
    private readonly Gauges<V> gauges;
    private readonly int[] slots;
    private readonly int[] rows = new int[V.Count];
    private Batch? single;
    private int wasted;

    public LaneSet(SweepJob job, long pastMemory)
    {
        this.job = job;
        slots = [.. job.Slots];
        integrator = new Integrator<V>(job.Model, job.Solver, Gauges<V>.NeedDenseOutput(job.Measures));
        integrator.Give(job.Settings, slots);
        gauges = new Gauges<V>(integrator.Work, job.Measures);
        (integrator.Work.Kernel.Past as History<V>)?.Allowance = pastMemory;
    }

    private ref V Loaded => ref integrator.Control->Loaded;

    /// <summary>Takes a step, or exchanges finished rows for those from <paramref name="next"/> on.</summary>
    /// <returns>Whether there was anything to do.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Advance(SweepBlock block, ref int next, int end, CancellationToken cancellation)
    {
        // Refilling costs a step or two, so it waits until idle lanes have wasted as much.
        uint active = V.Bits(integrator.Control->Active);
        if (active != 0 && (wasted < 2 * V.Count || next == end))
        {
            wasted += next == end ? 0 : V.Count - BitOperations.PopCount(active);
            if (integrator.TryStep())
            {
                if (gauges.FollowSteps)
                {
                    gauges.Follow(integrator.Stepper, integrator.Control->Accepted);
                }

                integrator.Commit();
            }

            return true;
        }

        wasted = 0;
        if (Lanes.Any(Loaded))
        {
            Unload(block, cancellation);
        }

        if (next == end)
        {
            return false;
        }

        next = Load(block, next, end);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Load(SweepBlock block, int next, int end)
    {
        V* frame = integrator.Work.Frame;
        V lanes = default;
        foreach (int lane in Masks.Each(V.Not(Loaded)))
        {
            // A lane with no row repeats the last, which keeps its arithmetic tame.
            Span<double> values = block.Row(Math.Min(next, end - 1));
            for (int k = 0; k < slots.Length; k++)
            {
                Lanes.Set(ref frame[slots[k]], lane, values[k]);
            }

            if (next < end)
            {
                rows[lane] = next++;
                Masks.Put(ref lanes, lane, true);
            }
        }

        Loaded = V.Or(Loaded, lanes);
        integrator.Start(lanes);
        gauges.Start(lanes);
        return next;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Unload(SweepBlock block, CancellationToken cancellation)
    {
        V done = V.AndNot(Loaded, integrator.Control->Active);
        Loaded = V.AndNot(Loaded, done);
        integrator.Audit?.Finish(done);
        V* results = gauges.Finish(done);
        int count = job.Measures.Length;
        foreach (int lane in Masks.Each(done))
        {
            if (integrator.Outcomes.IsHandedOver(lane))
            {
                RunAgain(block, rows[lane], cancellation);
            }
            else if (integrator.Outcomes.Failure(lane) is { } failure)
            {
                block.Fail(rows[lane], failure);
            }
            else
            {
                Span<double> row = block.Row(rows[lane]).Slice(slots.Length, count);
                for (int k = 0; k < row.Length; k++)
                {
                    row[k] = Lanes.Get(results[k], lane);
                }

                if (integrator.Audit?.FirstOverdraft(lane) is { } overdraft)
                {
                    block.NoteOverdraft(rows[lane], overdraft);
                }
            }
        }
    }

    /// <summary>A single trajectory is handed over only for want of memory.</summary>
    private void RunAgain(SweepBlock block, int row, CancellationToken cancellation)
    {
        if (V.Count > 1)
        {
            (single ??= new Batch<Scalar>(job, PastMemory.InThread)).Run(block, row, row + 1, cancellation);
        }
        else
        {
            Batch.RunAlone(job, block, row, cancellation);
        }
    }
}
