using System.Globalization;
using System.Text.Json;

namespace ModelLang.Benchmarks.Comparisons;

/// <summary>One long exact stochastic run beside a direct method in C++, each as a whole process.</summary>
internal static class JumpRace
{
    private const int End = 4000;

    public static string Compare(Bench bench)
    {
        string peer = bench.Compile("direct");

        double Ours(int end)
        {
            double seconds = bench.Seconds(
                bench.Tool, "run", Bench.Source("Models/endemic.model"), "--stochastic", "--times", end, "--json");
            using var result = JsonDocument.Parse(string.Concat(bench.Output()));
            return seconds / result.RootElement.GetProperty("solver").GetProperty("steps").GetDouble();
        }

        double Theirs(string generator) =>
            bench.Seconds(peer, End, generator) / double.Parse(bench.Output().First(), CultureInfo.InvariantCulture);

        // The first run compiles the model.
        Ours(1);
        double standard = Bench.Ratio(() => Theirs("mersenne"), () => Ours(End));
        double same = Bench.Ratio(() => Theirs("xoshiro"), () => Ours(End));
        return $"{1e-6 / Ours(End):F0} million jumps a second; {standard:F2} times as fast as C++ with "
            + $"std::mt19937_64, and {same:F2} times as fast as with xoshiro256++";
    }
}
