using System.Globalization;

namespace ModelLang.Benchmarks.Comparisons;

/// <summary>
/// One sweep by the tool and by a native solver: whole processes, one thread, and equal achieved accuracy.
/// </summary>
internal sealed record SweepRace(
    string Name, string Varied, double Low, double High, int Count, double End, string Result)
{
    private const double Accuracy = 1e-6;
    private const int Probes = 17;

    public static SweepRace[] All { get; } =
    [
        new("seir", "beta", 0.3, 0.7, 600_000, 730, "I"),
        new("seasonal", "beta", 0.3, 0.7, 150_000, 3650, "I"),
        new("hires", "k", 250, 310, 8_000, 321.8122, "f"),
        new("patches", "beta", 0.08, 0.14, 1_500, 365, "recovered"),
        new("delay", "beta", 0.18, 0.22, 8_000, 500, "x"),
    ];

    /// <summary>The command that does so many runs at a tolerance.</summary>
    public delegate object[] Runner(int count, double tolerance);

    public static double[] Results(Bench bench) => [.. bench.Output().Where(line => char.IsDigit(line[0]))
        .Select(line => double.Parse(line.Split(',')[1], CultureInfo.InvariantCulture))];

    /// <summary>The loosest tolerance, in half decades, at which every probe is accurate.</summary>
    public static double Tolerance(Func<double, double[]> results, double[] exact) => Enumerable.Range(8, 18)
        .Select(halves => Math.Pow(10, -halves / 2.0))
        .First(tolerance => Error(results(tolerance), exact) <= Accuracy);

    public string Compare(Bench bench)
    {
        (string method, Runner peer, double theirs, double[] exact) = FastestPeer(bench);
        Runner tool = Ours(bench, threads: 1);
        double ours = Tolerance(tolerance => Probe(bench, tool, tolerance), exact);
        double[] expected = [];
        double ratio = Bench.Ratio(
            () => (bench.Seconds(peer(Count, theirs)), expected = Results(bench)).Item1,
            () => bench.Seconds(tool(Count, ours)));
        double gap = Error(Results(bench), expected);
        return gap <= 100 * Accuracy
            ? $"{ratio:F1} times as fast as {method} (tolerances {ours:0e0} and {theirs:0e0}, largest gap {gap:0e0})"
            : throw new IOException($"the two disagree by {gap:0e0}");
    }

    /// <summary>The peer's best method and its tolerance, and the results that count as exact.</summary>
    public (string Method, Runner Runner, double Tolerance, double[] Exact) FastestPeer(Bench bench)
    {
        (string[] Program, string[] Methods) peer = Name switch
        {
            "hires" => ([bench.Compile("cvode", "-lsundials_cvode")], ["bdf"]),
            "delay" => (
                ["Rscript", Bench.Source("Peers/desolve.R"),
                    bench.Compile("desolve", "-shared", "-fPIC", "-I/usr/share/R/include")],
                ["lsoda", "adams"]),
            _ => ([bench.Compile("odeint")], ["dopri5", "rk78"]),
        };
        Runner With(string method) =>
            (count, tolerance) => [.. peer.Program, Name, method, Low, High, count, End, tolerance, tolerance / 1000];
        double[] exact = Probe(bench, With(peer.Methods[0]), 1e-13);
        return peer.Methods
            .Select(method =>
                (method, With(method), Tolerance(tolerance => Probe(bench, With(method), tolerance), exact), exact))
            .MinBy(one => bench.Seconds(one.Item2(Count / 5, one.Item3)));
    }

    public Runner Ours(Bench bench, int threads) => (count, tolerance) =>
    [
        bench.Tool, "sweep", Bench.Source($"Models/{Name}.model"), "--vary", $"{Varied}={Low}:{High}:{count}",
        "--to", End,
        "--measure", $"final({Result})", "--threads", threads, "--rtol", tolerance, "--atol", tolerance / 1000,
    ];

    private static double[] Probe(Bench bench, Runner runner, double tolerance)
    {
        bench.Seconds(runner(Probes, tolerance));
        return Results(bench);
    }

    private static double Error(double[] values, double[] exact) => values.Length != exact.Length
        ? double.PositiveInfinity
        : values.Zip(exact, (value, truth) => Math.Abs((value / truth) - 1)).Aggregate(Math.Max);
}
