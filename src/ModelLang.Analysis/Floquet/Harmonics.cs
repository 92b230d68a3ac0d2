using System.Numerics;
using MathNet.Numerics.Integration;
using ModelLang.Analysis.Numerics;
using ModelLang.Analysis.Periodic;

namespace ModelLang.Analysis.Floquet;

/// <summary>The Fourier components K_l of a system's matrix (Boender et al., equation 2), in balanced units.</summary>
internal sealed class Harmonics
{
    private static readonly GaussLegendreRule Rule = new(0, 1, 32);

    private readonly Dictionary<(int Row, int Column), Complex[]> varying = [];

    public Harmonics(PeriodicSystem system, int highest, CancellationToken cancellation)
    {
        Highest = highest;
        double[] scales = system.Scales(1);
        (double[,] fresh, double[,] rest) = system.Means();
        Mean = Matrices.Build(system.Size, system.Size, (i, j) => (fresh[i, j] + rest[i, j]) * scales[j] / scales[i]);
        double[,] bent = system.Sum((_, e) =>
            Math.Abs(e.At(0) - fresh[e.Row, e.Column] - rest[e.Row, e.Column]) > 1e-14 * Math.Abs(e.At(0))
            || e.New.Length > 1 || e.Rest.Length > 1 ? 1 : 0);
        double[,] present = system.Sum((_, _) => 1);
        var turns = new Complex[highest + 1];
        foreach (Piece piece in system.Pieces)
        {
            // 32 points integrate a polynomial times four waves to rounding.
            int parts = (int)Math.Ceiling(highest * piece.Width / system.Period / 4);
            Entry[] entries = Array.FindAll(piece.Entries, e =>
                bent[e.Row, e.Column] > 0 || present[e.Row, e.Column] < system.Pieces.Count);
            for (int point = 0; point < parts * Rule.Order && entries.Length > 0; point++)
            {
                cancellation.ThrowIfCancellationRequested();
                (int part, int node) = Math.DivRem(point, Rule.Order);
                double share = (part + Rule.GetAbscissa(node)) / parts;
                double phase = (piece.From - system.Pieces[0].From + (share * piece.Width)) / system.Period;
                var turn = Complex.FromPolarCoordinates(1, -Math.Tau * phase);
                turns[0] = Rule.GetWeight(node) * piece.Width / parts / system.Period;
                for (int l = 1; l <= highest; l++)
                {
                    turns[l] = turns[l - 1] * turn;
                }

                foreach (Entry entry in entries)
                {
                    Add(entry, entry.At(share) * scales[entry.Column] / scales[entry.Row], turns);
                }
            }
        }

        Sizes = [.. Enumerable.Range(0, highest + 1)
            .Select(l => varying.Values.Select(c => c[l].Magnitude).DefaultIfEmpty().Max())];
    }

    public int Highest { get; }

    /// <summary>K_0.</summary>
    public double[,] Mean { get; }

    /// <summary>The largest entry of each K_l.</summary>
    public double[] Sizes { get; }

    /// <summary>An entry of K_l, for l of either sign.</summary>
    public Complex this[int l, int row, int column] =>
        l == 0 ? Mean[row, column]
        : Math.Abs(l) > Highest || !varying.TryGetValue((row, column), out Complex[]? components) ? 0
        : l > 0 ? components[l] : Complex.Conjugate(components[-l]);

    private void Add(Entry entry, double value, Complex[] turns)
    {
        if (!varying.TryGetValue((entry.Row, entry.Column), out Complex[]? components))
        {
            varying[(entry.Row, entry.Column)] = components = new Complex[turns.Length];
        }

        for (int l = 0; l < turns.Length; l++)
        {
            components[l] += value * turns[l];
        }
    }
}
