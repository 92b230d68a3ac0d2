using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using ModelLang.Runtime.Numbers;

namespace ModelLang.Runtime.Sweeping;

/// <summary>Computes the measures of rows, on one thread.</summary>
internal abstract class Batch
{
    private static int Native => Vector512.IsHardwareAccelerated ? 8
        : Vector256.IsHardwareAccelerated ? 4
        : Vector128.IsHardwareAccelerated ? 2 : 1;

    /// <summary>The width depends on the model and the processor alone, never on which rows are asked for.</summary>
    public static int LanesFor(SweepJob job) => job.Lanes ?? (job.Model.Layout.StateCount > 20_000 ? 1 : Native);

    public static Batch Create(SweepJob job, int lanes) => lanes switch
    {
        1 => new Batch<Scalar>(job),
        2 => new Batch<Lanes128>(job),
        4 => new Batch<Lanes256>(job),
        _ => new Batch<Lanes512>(job),
    };

    /// <summary>Runs the rows from <paramref name="next"/> up to <paramref name="end"/>.</summary>
    public abstract void Run(SweepBlock block, int next, int end, CancellationToken cancellation);
}

/// <summary>
/// The end of a step is one long chain of dependent operations. Two sets of lanes take turns for a small model, so
/// that the processor can begin the step of one while that of the other drains.
/// </summary>
internal sealed class Batch<V>(SweepJob job) : Batch
    where V : unmanaged, ILanes<V>
{
    private readonly LaneSet<V> first = new(job);
    private readonly LaneSet<V>? second = job.Model.Layout.StateCount <= 10 ? new(job) : null;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Run(SweepBlock block, int next, int end, CancellationToken cancellation)
    {
        for (bool isBusy = true; isBusy;)
        {
            cancellation.ThrowIfCancellationRequested();
            isBusy = first.Advance(block, ref next, end, cancellation);
            isBusy |= second is not null && second.Advance(block, ref next, end, cancellation);
        }
    }
}
