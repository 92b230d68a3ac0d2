using System.Diagnostics;
using ModelLang.Runtime.Hosting;

namespace ModelLang.Benchmarks.Comparisons;

/// <summary>One trajectory at a time through what a generated class calls, beside Boost.odeint.</summary>
internal static class SingleRuns
{
    private const int Runs = 100_000;

    public static string Compare(Bench bench)
    {
        SweepRace race = SweepRace.All[0];
        (string method, SweepRace.Runner peer, double theirs, double[] exact) = race.FastestPeer(bench);
        var host = new ModelHost(Model.Load(Bench.Source("Models/seir.model")).Ask(open => open.Runner), [], "");
        int slot = host.Names.Settable(race.Varied)[0].Slot;

        double[] Results(int count, double tolerance)
        {
            var options = new SolverOptions { RelativeTolerance = tolerance, AbsoluteTolerance = tolerance / 1000 };
            return [.. Enumerable.Range(0, count).Select(row =>
            {
                var parameters = new Parameters(host);
                parameters.WriteSlot(slot, double.Lerp(race.Low, race.High, row / (count - 1.0)));
                return host.Simulate(
                    parameters, null, race.End, race.End, null, null, options, default)[race.Result][^1];
            })];
        }

        double ours = SweepRace.Tolerance(tolerance => Results(exact.Length, tolerance), exact);
        double Seconds()
        {
            var clock = Stopwatch.StartNew();
            Results(Runs, ours);
            return clock.Elapsed.TotalSeconds;
        }

        // The JIT optimises a method only after it has been busy for a while.
        Seconds();
        double ratio = Bench.Ratio(() => bench.Seconds(peer(Runs, theirs)), Seconds, rounds: 7);
        return $"{ratio:F2} times as fast as {method}";
    }

    private sealed class Parameters(ModelHost host) : ModelParameters(host);
}
