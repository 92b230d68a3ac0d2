namespace ModelLang.Analysis.Nonnegative;

/// <summary>
/// The spectral radius and positive eigenvector of one irreducible class of a matrix P, by Noda's inverse iteration
/// (1971). For any positive x the radius lies between the least and the greatest (P x)_i / x_i, so the iteration
/// stops only when the answer is proved, and eigenvalues of equal modulus do not hinder it.
/// </summary>
internal sealed class PerronRoot
{
    private const double Rounding = 2e-16;
    private const int BalancingSteps = 30;
    private const int MaxSteps = 2000;

    private readonly (int Column, Magnitude Value)[][] rows;
    private readonly CancellationToken cancellation;
    private Magnitude[]? knownRatios;

    public PerronRoot(int[] members, Func<int, int, Magnitude> entry, CancellationToken cancellation)
    {
        (Members, this.cancellation) = (members, cancellation);
        rows = [.. members.Select(i => members.Select((j, column) => (column, Value: entry(i, j)))
            .Where(cell => !cell.Value.IsZero).ToArray())];
        Vector = [.. members.Select(_ => (Magnitude)1)];
        Radius = members.Length == 1 ? entry(members[0], members[0]) : Iterate();
    }

    public int[] Members { get; }

    public Magnitude Radius { get; }

    /// <summary>One entry for each member.</summary>
    public Magnitude[] Vector { get; private set => (field, knownRatios) = (value, null); }

    /// <summary>The similar matrix X⁻¹ P X over a divisor, where X has the vector on its diagonal.</summary>
    public double[,] Balanced(Magnitude divisor)
    {
        double[,] balanced = new double[rows.Length, rows.Length];
        for (int i = 0; i < rows.Length; i++)
        {
            Magnitude scale = Vector[i] * divisor;
            foreach ((int j, Magnitude value) in rows[i])
            {
                balanced[i, j] = (value * Vector[j] / scale).Value;
            }
        }

        return balanced;
    }

    /// <summary>The y with (shift − P) y = b, for a shift above the radius.</summary>
    public Magnitude[] Resolve(Magnitude shift, IEnumerable<Magnitude> b)
    {
        // Rounding alone can use up a row's slack, and the matrix must stay regular.
        double[] slack = [.. Ratios().Select(ratio => Math.Max(1 - (ratio / shift).Value, Rounding / 4))];
        Magnitude[] y = new StateReduction(Balanced(shift), slack, cancellation)
            .Solve(b.Select((value, i) => value / (Vector[i] * shift)));
        return [.. y.Zip(Vector, (scaled, x) => scaled * x)];
    }

    private Magnitude[] Ratios() => knownRatios ??= [.. rows.Select(Ratio)];

    private Magnitude Ratio((int Column, Magnitude Value)[] row, int i)
    {
        Magnitude sum = default;
        foreach ((int j, Magnitude value) in row)
        {
            sum += value * Vector[j];
        }

        return sum / Vector[i];
    }

    private Magnitude Iterate()
    {
        double previous = double.PositiveInfinity;
        for (int step = 0; step < MaxSteps; step++)
        {
            Magnitude[] ratios = Ratios();
            Magnitude high = Magnitude.Largest(ratios);
            double gap = 1 - ratios.Min(ratio => (ratio / high).Value);
            if (gap <= 2 * Rounding || (gap >= previous / 2 && gap < 10 * Rounding * (rows.Length + 10)))
            {
                return high * (1 - (gap / 2));
            }

            // Far from the answer an inverse step only halves the error, while these cheap steps halve its logarithm.
            for (int pass = 0; pass < BalancingSteps && gap > 0.9; pass++)
            {
                Vector = [.. Vector.Zip(Ratios(), (x, ratio) => x * ratio.Root(2))];
            }

            Vector = Resolve(Magnitude.Largest(Ratios()), Vector);
            previous = gap;
        }

        throw new ArithmeticException(
            "the dominant eigenvalue could not be pinned down; the rates span too many orders of magnitude");
    }
}
