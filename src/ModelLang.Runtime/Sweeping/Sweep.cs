using System.Runtime.ExceptionServices;

namespace ModelLang.Runtime.Sweeping;

/// <summary>Shares the rows of a sweep among threads, a block at a time, and hands the blocks on in order.</summary>
internal sealed class Sweep
{
    private const int MostRows = 4096, MostNumbers = 1 << 18;

    /// <summary>How far the other threads may run ahead of a slow block, in blocks for each thread.</summary>
    private const int Lead = 8;

    private readonly SweepJob job;
    private readonly int rows, width, threads;
    private readonly long blockCount;
    private readonly SweepBlock?[] finished;
    private readonly Stack<SweepBlock> spare = new();
    private readonly object gate = new();
    private long taken, consumed;
    private ExceptionDispatchInfo? problem;

    private Sweep(SweepJob job)
    {
        this.job = job;
        width = job.Slots.Length + job.Measures.Length + job.ExtraColumns;
        int most = Math.Clamp(MostNumbers / Math.Max(width, job.Model.Layout.StateCount + 1), 32, MostRows);
        long share = Math.Max(1, job.Count / (16L * Math.Max(job.Threads, 1)));
        int lanes = Batch.LanesFor(job) * (job.Count >= 1000 ? 2 : 1);
        rows = (int)((Math.Min(share, most) + lanes - 1) / lanes * lanes);
        blockCount = (job.Count + rows - 1) / rows;
        threads = (int)Math.Clamp(Math.Min(job.Threads, blockCount), 1, 1024);
        finished = new SweepBlock?[Lead * threads];
    }

    /// <summary>Runs every row. The consumer gets the blocks in order, on the calling thread.</summary>
    public static void Run(SweepJob job, Action<SweepBlock> consume, CancellationToken cancellation = default)
    {
        var sweep = new Sweep(job);
        if (sweep.threads > 1)
        {
            sweep.RunInParallel(consume, cancellation);
            return;
        }

        var block = new SweepBlock(sweep.rows, sweep.width);
        Action<long, SweepBlock> compute = sweep.CreateWorker(cancellation);
        for (long index = 0; index < sweep.blockCount; index++)
        {
            compute(index, block);
            consume(block);
        }
    }

    private Action<long, SweepBlock> CreateWorker(CancellationToken cancellation)
    {
        Batch? batch = job.Measures.IsEmpty ? null : Batch.Create(job, Batch.LanesFor(job));
        Action<SweepBlock>? finish = job.CreateFinisher?.Invoke();
        return (index, block) =>
        {
            cancellation.ThrowIfCancellationRequested();
            block.Reset(job.First + (index * rows), (int)Math.Min(rows, job.Count - (index * rows)));
            for (int row = 0; row < block.Count; row++)
            {
                job.Fill(block.First + row, block.Row(row)[..job.Slots.Length]);
            }

            batch?.Run(block, 0, block.Count, cancellation);
            finish?.Invoke(block);
        };
    }

    private void RunInParallel(Action<SweepBlock> consume, CancellationToken cancellation)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        CancellationToken token = stop.Token;
        Thread[] workers =
            [.. Enumerable.Range(0, threads).Select(_ => new Thread(() => Work(token)) { IsBackground = true })];
        Array.ForEach(workers, worker => worker.Start());
        try
        {
            while (consumed < blockCount)
            {
                SweepBlock block = AwaitNext();
                consume(block);
                lock (gate)
                {
                    finished[consumed++ % finished.Length] = null;
                    spare.Push(block);
                    Monitor.PulseAll(gate);
                }
            }
        }
        finally
        {
            stop.Cancel();
            lock (gate)
            {
                taken = blockCount;
                Monitor.PulseAll(gate);
            }

            Array.ForEach(workers, worker => worker.Join());
        }
    }

    private SweepBlock AwaitNext()
    {
        lock (gate)
        {
            while (true)
            {
                problem?.Throw();
                if (finished[consumed % finished.Length] is SweepBlock block)
                {
                    return block;
                }

                Monitor.Wait(gate);
            }
        }
    }

    private void Work(CancellationToken cancellation)
    {
        try
        {
            Action<long, SweepBlock> compute = CreateWorker(cancellation);
            while (Take() is (long index, SweepBlock block))
            {
                compute(index, block);
                lock (gate)
                {
                    finished[index % finished.Length] = block;
                    Monitor.PulseAll(gate);
                }
            }
        }
        catch (Exception exception)
        {
            lock (gate)
            {
                problem ??= ExceptionDispatchInfo.Capture(exception);
                Monitor.PulseAll(gate);
            }
        }
    }

    private (long Index, SweepBlock Block)? Take()
    {
        lock (gate)
        {
            while (taken < blockCount && taken - consumed >= finished.Length)
            {
                Monitor.Wait(gate);
            }

            return taken == blockCount ? null : (taken++, spare.Count > 0 ? spare.Pop() : new(rows, width));
        }
    }
}
