using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using ModelLang.Runtime.Delays;
using ModelLang.Runtime.Numbers;
using ModelLang.Runtime.Solving;

namespace ModelLang.Runtime.Sweeping;

/// <summary>Computes the measures of rows, on one thread.</summary>
internal abstract class Batch
{
    /// <summary>Up to this many states, a step mostly waits for its own results, and other work fits in.</summary>
    protected const int FewStates = 10;

    /// <summary>From this many rows, paired vectors win back the time that the JIT spends on them.</summary>
    private const int ManyRows = 4096;

    private static readonly Lock OneAtATime = new();

    private static int Native => Vector512.IsHardwareAccelerated ? 8
        : Vector256.IsHardwareAccelerated ? 4
        : Vector128.IsHardwareAccelerated ? 2 : 1;

    /// <summary>The number of rows only chooses between 8 and 16 lanes, which give the same bits.</summary>
    public static int LanesFor(SweepJob job) => job.Lanes ?? job.Model.Layout switch
    {
        { StateCount: > 20_000 } => 1,
        { StateCount: > MethodChoice<Scalar>.DenseLimit, IsDiscrete: false }
            when job.Solver.Method == SolverMethod.Stiff => 1,
        { StateCount: <= FewStates } when Native == 8 && job.Count >= ManyRows => 16,
        _ => Native,
    };

    public static Batch Create(SweepJob job, int lanes) => lanes switch
    {
        1 => new Batch<Scalar>(job, PastMemory.InThread),
        2 => new Batch<Lanes128>(job),
        4 => new Batch<Lanes256>(job),
        16 => new Batch<Lanes1024>(job),
        _ => new Batch<Lanes512>(job),
    };

    /// <summary>Runs a row with all the memory that a run may have, while other such rows wait.</summary>
    public static void RunAlone(SweepJob job, SweepBlock block, int row, CancellationToken cancellation)
    {
        lock (OneAtATime)
        {
            // The past of the last such row must be gone first.
            GC.Collect();
            new Batch<Scalar>(job, PastMemory.Alone).Run(block, row, row + 1, cancellation);
        }
    }

    /// <summary>Runs the rows from <paramref name="next"/> up to <paramref name="end"/>.</summary>
    public abstract void Run(SweepBlock block, int next, int end, CancellationToken cancellation);
}

/// <summary>
/// The end of a step is one long chain of dependent operations. Two sets of lanes take turns for a small model, so
/// that the processor can begin the step of one while that of the other drains.
/// </summary>
internal sealed class Batch<V>(SweepJob job, long pastMemory = PastMemory.InLane) : Batch
    where V : unmanaged, ILanes<V>
{
    private readonly LaneSet<V> first = new(job, pastMemory);
    private readonly LaneSet<V>? second =
        job.Model.Layout.StateCount <= FewStates && V.Count < 16 ? new(job, pastMemory) : null;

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
