using ModelLang.Analysis.Nonnegative;
using ModelLang.Analysis.Numerics;

namespace ModelLang.Analysis.Growth;

/// <summary>How reproductive value moves through a stable population: Bacaër's sections 2 and 4.</summary>
internal sealed class StableFlow
{
    private readonly IReadOnlyList<double[,]> seasons;
    private readonly Magnitude[][] stable, values;
    private readonly Magnitude growth, total;

    public StableFlow(Projection projection)
    {
        (seasons, growth) = (projection.Seasons, projection.Growth);
        (stable, values) = (projection.Stable!, projection.ReproductiveValues!);
        total = seasons.Count * Magnitude.Sum(values[0].Zip(stable[0], (value, size) => value * size));
    }

    private int StageCount => stable[0].Length;

    /// <summary>∂λ/∂A(t) by formula (6).</summary>
    public double[,] Sensitivity(int t) => Table((i, j) => Weight(t, i, j).Value);

    /// <summary>∂ ln λ/∂ ln A(t). They sum to 1 over all the seasons.</summary>
    public double[,] Elasticity(int t) => Table((i, j) => Share(t, i, j, seasons[t]));

    /// <summary>The sum of the elasticities of a part of each season's matrix, such as the births.</summary>
    public double ElasticityOf(IReadOnlyList<double[,]> part) =>
        Links().Sum(link => Share(link.T, link.To, link.From, part[link.T]));

    /// <summary>
    /// A season's sensitivities as the product of a column and a row whose largest entry is 1, for a change in
    /// A(t) that is known by its effect on a vector.
    /// </summary>
    public (double[] Column, double[] Row) Factors(int t)
    {
        Magnitude largest = Magnitude.Largest(stable[t]);
        return ([.. After(t).Select(value => (value * largest / total).Value)],
            [.. stable[t].Select(size => (size / largest).Value)]);
    }

    /// <summary>H of formula (27) and Φ. The weight ω_i(t) P_ij(t) / m there is the elasticity of A_ji(t).</summary>
    public (double Entropy, double Potential) Entropy()
    {
        (double entropy, double potential) = (0, 0);
        foreach ((int t, int to, int from) in Links())
        {
            double rate = seasons[t][to, from], weight = Share(t, to, from, seasons[t]);
            if (weight > 0)
            {
                entropy -= weight * Math.Min(0, (After(t)[to] * rate / (growth * values[t][from])).Log);
                potential += weight * Math.Log(rate);
            }
        }

        return (entropy, potential);
    }

    private Magnitude[] After(int t) => values[(t + 1) % values.Length];

    private Magnitude Weight(int t, int i, int j) => After(t)[i] * stable[t][j] / total;

    private double Share(int t, int i, int j, double[,] rates) =>
        rates[i, j] == 0 ? 0 : (Weight(t, i, j) * rates[i, j] / growth).Value;

    private IEnumerable<(int T, int To, int From)> Links() =>
        from t in Enumerable.Range(0, seasons.Count)
        from i in Enumerable.Range(0, StageCount)
        from j in Enumerable.Range(0, StageCount).Where(j => seasons[t][i, j] != 0)
        select (t, i, j);

    private double[,] Table(Func<int, int, double> entry) => Matrices.Build(StageCount, StageCount, entry);
}
