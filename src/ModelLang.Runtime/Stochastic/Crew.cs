using System.Runtime.ExceptionServices;

namespace ModelLang.Runtime.Stochastic;

/// <summary>Threads that each keep a worker from batch to batch, and take tasks one at a time, in order.</summary>
internal sealed class Crew<T>(int threads, Func<T> hire)
    where T : class
{
    private readonly T?[] workers = new T?[threads];

    /// <summary>
    /// Does every task. If some fail, it throws what the first of them threw, on any number of threads.
    /// </summary>
    public void Run(int count, Action<T, int> work)
    {
        int taken = -1, limit = count;
        ExceptionDispatchInfo? problem = null;
        var gate = new Lock();
        Thread[] others = [.. Enumerable.Range(1, Math.Max(Math.Min(threads, count) - 1, 0))
            .Select(slot => new Thread(() => Work(slot)) { IsBackground = true })];
        Array.ForEach(others, thread => thread.Start());
        Work(0);
        Array.ForEach(others, thread => thread.Join());
        problem?.Throw();

        void Work(int slot)
        {
            for (int task; (task = Interlocked.Increment(ref taken)) < Volatile.Read(ref limit);)
            {
                try
                {
                    work(workers[slot] ??= hire(), task);
                }
                catch (Exception exception)
                {
                    lock (gate)
                    {
                        (limit, problem) = task < limit ? (task, ExceptionDispatchInfo.Capture(exception))
                            : (limit, problem);
                    }
                }
            }
        }
    }
}
