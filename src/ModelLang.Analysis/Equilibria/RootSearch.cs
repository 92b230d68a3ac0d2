using System.Collections.Immutable;

namespace ModelLang.Analysis.Equilibria;

/// <summary>How sure it is that a search missed nothing.</summary>
/// <param name="IsProved">Whether interval arithmetic ruled out other roots.</param>
/// <param name="HasGaps">Whether the proof leaves out the surroundings of a degenerate or undefined point.</param>
/// <param name="Limits">The size of each state up to which the proof holds; empty for the whole region.</param>
internal sealed record Coverage(bool IsProved, bool HasGaps, ImmutableArray<double> Limits)
{
    public static Coverage Sampled { get; } = new(IsProved: false, HasGaps: false, []);
}

/// <summary>What a search found, in the order of the states, and from how many starts.</summary>
internal sealed record Findings(ImmutableArray<Root> Roots, Coverage Coverage, int Starts);

/// <summary>Looks for every equilibrium in a region, or every cycle of one period.</summary>
internal static class RootSearch
{
    private const int LargestProved = 12, LargestWithEveryFace = 9;

    /// <param name="system">The equations.</param>
    /// <param name="hints">Points to start from before any others.</param>
    /// <param name="effort">The work to spend, where 1 is right for a single search.</param>
    /// <param name="reserve">Makes further starts, which are worth their cost only if the proof fails.</param>
    public static Findings Run(
        SteadySystem system, IEnumerable<double[]> hints, double effort = 1, Func<double[][]>? reserve = null)
    {
        var roots = new RootSet(system);
        var random = new Random(1);
        int size = system.Size, starts = 0;
        void Try(IEnumerable<double[]> points)
        {
            foreach (double[] point in points)
            {
                double[] start =
                    [.. point.Zip(system.Model.Region, (x, range) => Math.Clamp(x, range.Low, range.High))];
                roots.Add(Newton.Solve(system, start));
                roots.Add(Newton.Solve(system, start, perCapita: true));
                starts++;
            }
        }

        Try([.. hints, system.Initial, new double[size]]);
        Try(Enumerable.Range(0, size > 50 ? 1 : 6).Select(_ => Scatter(system, random, decades: 1, _ => true)));
        Coverage coverage = size > LargestProved
            ? Coverage.Sampled
            : new BoxSearch(system, roots).Run((int)(effort * 2e6 / (20 + (size * size * (2 + system.Period)))));
        if (coverage.Limits.Zip(system.Model.Typical).Any(limit => limit.First < BoxSearch.Reach * limit.Second)
            || !coverage.IsProved)
        {
            Try(reserve?.Invoke() ?? []);

            // Each face has its own starts, since a state that is absent mostly stays so.
            int count = (int)Math.Ceiling(effort * Math.Clamp(2e6 / Math.Pow(size, 3), 4, 200));
            int faces = size <= LargestWithEveryFace ? 1 << size : 0;
            Try(Enumerable.Range(0, faces).Select(face => Scatter(system, random, 1, i => (face >> i) % 2 == 1)));
            Try(Enumerable.Range(0, count).Select(k =>
                Scatter(system, random, 1 + (k % 4 * 2), _ => k % 3 != 2 || random.Next(2) == 0)));
        }

        var order = Comparer<double[]>.Create((a, b) => a.AsSpan().SequenceCompareTo(b));
        coverage = roots.HasContinuum ? Coverage.Sampled : coverage;
        return new([.. roots.Roots.OrderBy(root => root.Point, order)], coverage, starts);
    }

    private static double[] Scatter(SteadySystem system, Random random, int decades, Func<int, bool> isPresent) =>
        [.. system.Model.Region.Select((range, i) =>
        {
            double distance = system.Model.Typical[i] * Math.Pow(10, decades * ((2 * random.NextDouble()) - 1));
            return !isPresent(i) ? 0
                : double.IsFinite(range.Width) && random.Next(3) > 0 ? range.Low + (range.Width * random.NextDouble())
                : Math.Max(range.Low, 0) + (range.Low < 0 && random.Next(2) == 0 ? -distance : distance);
        })];
}
