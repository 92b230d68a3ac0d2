using System.Globalization;
using ModelLang.Tests;

namespace ModelLang.Engine.Tests.Solving;

/// <summary>
/// An outbreak with a few features that trouble solvers. It starts at <c>origin</c>, a day lasts <c>day</c>, and
/// <c>head</c> scales the people but not the drug.
/// </summary>
internal sealed class DrawnOutbreak
{
    public const double Days = 40.3;

    public DrawnOutbreak(Random random)
    {
        Random = random;
        string contact = Pick("i", "i^0.9", "i/(1 + 3*i)", "(1 - exp(-2*i))/2");
        string control = Pick(
            "1",
            $"(1 + {Draw(0.1, 0.6)}*cos(2*pi*age/{Draw(3, 20)}))",
            $"(if i > {Draw(0.01, 0.1)} then {Draw(0.6, 0.9)} else 1)",
            $"(if age > {Draw(5, 30)} then 0.5 else 1)",
            $"(0.75 - 0.25*tanh({Draw(10, 500)}*(i - 0.05)))");
        Statements =
        [
            "parameter origin = 0, day = 1, head = 1",
            "simulate from origin",
            "state S = 0.99*head, E = 0.01*head",
            "state I = 0, R = 0",
            "state drug = 0, free = 1, bound = 0",
            "state count = 0",
            "let age = (t - origin)/day",
            "let s = S/head, i = I/head, r = R/head, counted = count, taken = bound",
            $"S -> E : {Draw(0.4, 1.2)}*{control}*S*{contact}/day",
            Pick($"E -> I : {Draw(0.2, 1)}*E/day", $"E -> I after erlang({random.Next(2, 7)}, {Draw(1, 4)}*day)"),
            Pick($"I -> R : {Draw(0.1, 0.3)}*I/day", $"I -> R : head*min(0.2*i, {Draw(0.005, 0.03)})/day"),
            Pick("R -> S : 0.02*R/day", $"R -> S : 0.02*R*(1 + S(t - {Draw(1, 9)}*day)/head)/day"),
            .. Drug(),
            .. Counter(),
        ];
    }

    /// <summary>The <c>let</c>s that have no units.</summary>
    public static string[] Results { get; } = ["s", "i", "r", "counted", "taken"];

    public Random Random { get; }

    public string[] Statements { get; }

    public override string ToString() => string.Join('\n', Statements);

    private string[] Drug()
    {
        string speed = Pick("1", "1e4", "1e12");
        return
        [
            Pick($"at origin + {Draw(1, 30)}*day : drug = drug + 3", $"-> drug : {Draw(0.01, 0.2)}/day"),
            $"drug + free -> bound : {speed}*drug*free/day",
            $"bound -> drug + free : {speed}*{Draw(0.01, 1)}*bound/day",
            Pick("drug -> : 0.05*drug/day", "drug -> : 0.1*drug/(0.01 + drug)/day", "drug -> : 0.02*drug^0.8/day"),
        ];
    }

    private string[] Counter() => Random.Next(3) switch
    {
        0 => ["count' = 0", $"when s*(1 + 0.5*sin(2*pi*age/{Draw(0.2, 2)})) > {Draw(0.5, 1.3)} : count = count + 1"],
        1 => [$"count' = if r + 0.2*sin(2*pi*age/{Draw(0.2, 2)}) > {Draw(0.1, 0.6)} then 1/day else 0"],
        _ => ["count' = (1 - cos(age))*sqrt(i)/day"],
    };

    private string Pick(params string[] choices) => Random.Pick(choices);

    private string Draw(double low, double high) =>
        (low + ((high - low) * Random.NextDouble())).ToString("G4", CultureInfo.InvariantCulture);
}
