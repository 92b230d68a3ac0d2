using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using ModelLang.Runtime.Numbers;
using ModelLang.Runtime.Solving;
using ModelLang.Runtime.Stepping;

namespace ModelLang.Runtime.Sweeping;

/// <summary>Computes the measures of rows, on one thread.</summary>
internal abstract class Batch
{
    private static int Native =>
        Vector512.IsHardwareAccelerated ? 8 : Vector256.IsHardwareAccelerated ? 4 : Vector128.IsHardwareAccelerated ? 2 : 1;

    /// <summary>The width depends on the model and the processor alone, never on which rows are asked for.</summary>
    public static int LanesFor(SweepJob job) => job.Lanes ?? (job.Model.Layout.StateCount > 20_000 ? 1 : Native);

    public static Batch Create(SweepJob job, int lanes) => lanes switch
    {
        1 => new Batch<Scalar>(job),
        2 => new Batch<Lanes128>(job),
        4 => new Batch<Lanes256>(job),
        8 => new Batch<Lanes512>(job),
        _ => new Batch<Pair<Lanes512>>(job),
    };

    /// <summary>Runs the rows from <paramref name="next"/> up to <paramref name="end"/>, whose inputs are filled in.</summary>
    public abstract void Run(SweepBlock block, int next, int end, CancellationToken cancellation);
}

/// <summary>One row in each lane; lanes that finish take the next rows.</summary>
internal sealed unsafe class Batch<V> : Batch
    where V : unmanaged, ILanes<V>
{
    private readonly SweepJob job;
    private readonly Integrator<V> integrator;
    private readonly Gauges<V> gauges;
    private readonly int[] slots;
    private readonly int[] rows = new int[V.Count];
    private Batch? single;

    public Batch(SweepJob job)
    {
        this.job = job;
        slots = [.. job.Slots];
        integrator = new Integrator<V>(job.Model, job.Solver, Gauges<V>.NeedDenseOutput(job.Measures));
        integrator.Give(job.Settings, slots);
        gauges = new Gauges<V>(integrator.Work, job.Measures);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Run(SweepBlock block, int next, int end, CancellationToken cancellation)
    {
        StepControl<V>* control = integrator.Control;
        while (next < end)
        {
            cancellation.ThrowIfCancellationRequested();
            next = Load(block, next, end);

            // Refilling costs about a step, so it waits until idle lanes have wasted as much.
            int wasted = 0;
            for (uint active; (active = V.Bits(control->Active)) != 0 && (wasted < 2 * V.Count || next == end);)
            {
                cancellation.ThrowIfCancellationRequested();
                wasted += V.Count - BitOperations.PopCount(active);
                if (integrator.TryStep())
                {
                    if (gauges.FollowSteps)
                    {
                        gauges.Follow(integrator.Stepper, control->Accepted);
                    }

                    integrator.Commit();
                }
            }

            Unload(block, cancellation);
        }
    }

    private ref V Loaded => ref integrator.Control->Loaded;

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
        V* results = gauges.Finish(done);
        int count = job.Measures.Length;
        foreach (int lane in Masks.Each(done))
        {
            if (integrator.Outcomes.IsHandedOver(lane))
            {
                (single ??= new Batch<Scalar>(job)).Run(block, rows[lane], rows[lane] + 1, cancellation);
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
            }
        }
    }
}
