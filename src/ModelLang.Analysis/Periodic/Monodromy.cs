using ModelLang.Analysis.Numerics;

namespace ModelLang.Analysis.Periodic;

/// <summary>The matrix e^LogScale · Entries, which may be far beyond the range of a double.</summary>
internal readonly record struct ScaledMatrix(double[,] Entries, double LogScale);

/// <summary>The evolution over one period of the system weight·New + Rest. For one thread.</summary>
internal sealed class Monodromy(PeriodicSystem system, CancellationToken cancellation)
{
    private readonly int count = system.Size;

    /// <summary>
    /// The states' units in the last result, whose entry (i, j) lacks the factor Scales[i]/Scales[j].
    /// </summary>
    public double[] Scales { get; private set; } = [];

    private Propagator Whole => field ??= new Propagator(count, count);

    /// <summary>The logarithm of the spectral radius.</summary>
    public double LogRadius(double weight)
    {
        ScaledMatrix matrix = Run(weight, factors: null);
        return Math.Log(Eigenvalues.SpectralRadius(matrix.Entries)) + matrix.LogScale;
    }

    /// <summary>For a matrix with no negative entry, the eigenvectors of its spectral radius.</summary>
    public (double[] Left, double[] Right) Mode(double weight)
    {
        double[,] matrix = Run(weight, factors: null).Entries;
        double radius = Eigenvalues.SpectralRadius(matrix);
        return (
            [.. Eigenvalues.Vector(Matrices.Transpose(matrix), radius).Zip(Scales, (x, scale) => Math.Abs(x) / scale)],
            [.. Eigenvalues.Vector(matrix, radius).Zip(Scales, (x, scale) => Math.Abs(x) * scale)]);
    }

    /// <summary>The logarithm of left·M·right, which takes only one solution.</summary>
    public double LogGain(double weight, double[] left, double[] right)
    {
        var single = new Propagator(count, columns: 1);
        Scales = system.Scales(weight);
        for (int i = 0; i < count; i++)
        {
            single.Row(i)[0] = right[i] / Scales[i];
        }

        Follow(single, weight, factors: null);
        return Math.Log(left.Select((entry, i) => entry * single.Row(i)[0] * Scales[i]).Sum()) + single.LogScale;
    }

    /// <summary>The matrix itself, in the states' own units.</summary>
    public double[,] Matrix()
    {
        (double[,] entries, double log) = Run(1, factors: null);
        return Matrices.Build(count, count, (i, j) =>
            entries[i, j] == 0 ? 0 : entries[i, j] * Scales[i] / Scales[j] * Math.Exp(log));
    }

    /// <summary>Its factors in order of time, each so well conditioned that it holds every mode.</summary>
    public List<ScaledMatrix> Factors()
    {
        var factors = new List<ScaledMatrix>();
        ScaledMatrix last = Run(1, factors);
        return [.. factors, last];
    }

    private ScaledMatrix Run(double weight, List<ScaledMatrix>? factors)
    {
        Scales = count == 1 ? [1] : system.Scales(weight);
        Whole.Work = 0;
        Follow(Whole, weight, factors);
        return Take();
    }

    private void Follow(Propagator propagator, double weight, List<ScaledMatrix>? factors)
    {
        double spent = 0;
        foreach (Piece piece in system.Pieces)
        {
            propagator.Load(piece, weight, Scales);
            if (factors is null && weight > 100 && !piece.IsJump)
            {
                propagator.Remeasure();
            }

            for (double done = 0, share = 1; done < 1; done = share >= 1 - done ? 1 : done + share)
            {
                cancellation.ThrowIfCancellationRequested();
                if (factors is not null && spent > (piece.IsJump ? 0 : Propagator.Reach / 2))
                {
                    // A factor is kept and reduced several times, which costs far more than its steps did.
                    factors.Add(Take());
                    (spent, propagator.Work) = (0, propagator.Work + (300.0 * (count + 4) * (count + 4)));
                }

                share = piece.IsJump ? 1 : propagator.Localize(done, Math.Min(1.25 * share, 1 - done));
                spent += propagator.Apply(piece.IsJump);
            }
        }
    }

    private ScaledMatrix Take()
    {
        var matrix = new ScaledMatrix(Matrices.Build(count, count, (i, j) => Whole.Row(i)[j]), Whole.LogScale);
        Whole.Reset();
        return matrix;
    }
}
