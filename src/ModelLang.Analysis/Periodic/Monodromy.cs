using System.Runtime.CompilerServices;
using ModelLang.Analysis.Numerics;

namespace ModelLang.Analysis.Periodic;

/// <summary>The matrix e^LogScale · Entries, which may be far beyond the range of a double.</summary>
internal readonly record struct ScaledMatrix(double[,] Entries, double LogScale);

/// <summary>
/// The evolution over one period of the system weight·New + Rest. What the diagonal entries have in common is
/// integrated exactly into a logarithm, so nothing overflows, and a single state takes one step a piece.
/// For one thread.
/// </summary>
internal sealed class Monodromy(PeriodicSystem system, CancellationToken cancellation)
{
    private const int Size = Chebyshev.Size;

    /// <summary>The norm of A over one step. The fastest-decaying mode loses e^(2·Reach) roundings to cancellation.</summary>
    private const double Reach = 4;

    /// <summary>Steps times the cube of the size: about a minute's work.</summary>
    private const double MaxWork = 2e10;

    private readonly int count = system.Size;
    private readonly TaylorStep step = new(system.Size);
    private readonly double[] shift = new double[Size], norms = new double[Size], rowNorms = new double[Size];
    private readonly double[] bounds = new double[1024];
    private readonly List<(int Row, int Column, int Length)> places = [];
    private double[] whole = [], local = [];
    private int degree;
    private double logScale, work;

    /// <summary>The units of the states in the last result: its entry (i, j) is to be multiplied by Scales[i]/Scales[j].</summary>
    public double[] Scales { get; private set; } = [];

    /// <summary>The logarithm of the spectral radius.</summary>
    public double LogRadius(double weight)
    {
        ScaledMatrix matrix = Run(weight, factors: null);
        return Math.Log(Eigenvalues.SpectralRadius(matrix.Entries)) + matrix.LogScale;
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
        factors.Add(Run(1, factors));
        return factors;
    }

    private ScaledMatrix Run(double weight, List<ScaledMatrix>? factors)
    {
        Scales = count == 1 ? [1] : system.Scales(weight);
        step.Reset();
        (logScale, work) = (0, 0);
        double spent = 0;
        foreach (Piece piece in system.Pieces)
        {
            Load(piece, weight);
            for (double done = 0, share = 1; done < 1; done = share >= 1 - done ? 1 : done + share)
            {
                cancellation.ThrowIfCancellationRequested();
                if (factors is not null && spent > (piece.IsJump ? 0 : Reach / 2))
                {
                    factors.Add(Take());
                    (spent, work) = (0, work + (300.0 * (count + 4) * (count + 4)));
                }

                share = piece.IsJump ? 1 : Localize(done, Math.Min(1.25 * share, 1 - done));
                spent += Apply(piece.IsJump);
            }
        }

        return Take();
    }

    private ScaledMatrix Take()
    {
        var matrix = new ScaledMatrix(Matrices.Build(count, count, (i, j) => step.Row(i)[j]), logScale);
        step.Reset();
        logScale = 0;
        return matrix;
    }

    // The piece's entries as polynomials in its own share, in balanced units, less the middle of the diagonal.
    private void Load(Piece piece, double weight)
    {
        int needed = (piece.Entries.Length + count) * Size;
        (whole, local) = whole.Length < needed ? (new double[needed], new double[needed]) : (whole, local);
        Array.Clear(whole, 0, needed);
        places.Clear();
        Span<int> diagonal = count <= 256 ? stackalloc int[count] : new int[count];
        int diagonalLength = 1;
        for (int row = 0, next = 0; row < count; row++)
        {
            diagonal[row] = places.Count;
            places.Add((row, row, 1));
            for (; next < piece.Entries.Length && piece.Entries[next].Row == row; next++)
            {
                (_, int column, double[] fresh, double[] rest) = piece.Entries[next];
                int length = Math.Max(weight == 0 ? 1 : fresh.Length, rest.Length), at = column == row ? diagonal[row] : places.Count;
                double unit = (piece.IsJump ? 1 : piece.Width) * Scales[column] / Scales[row];
                for (int power = 0; power < length; power++)
                {
                    whole[(at * Size) + power] =
                        unit * ((power < fresh.Length ? weight * fresh[power] : 0) + (power < rest.Length ? rest[power] : 0));
                }

                if (column == row)
                {
                    diagonalLength = Math.Max(diagonalLength, length);
                }
                else
                {
                    places.Add((row, column, length));
                }
            }
        }

        degree = 0;
        if (piece.IsJump)
        {
            whole.AsSpan(0, needed).CopyTo(local);
        }
        else
        {
            Centre(diagonal, diagonalLength);
        }
    }

    private void Centre(ReadOnlySpan<int> diagonal, int length)
    {
        (int low, int high) = (diagonal[0] * Size, diagonal[0] * Size);
        foreach (int at in diagonal)
        {
            (low, high) = (whole[at * Size] < whole[low] ? at * Size : low, whole[at * Size] > whole[high] ? at * Size : high);
        }

        for (int power = length - 1; power >= 0; power--)
        {
            shift[power] = (whole[low + power] + whole[high + power]) / 2;
            logScale += shift[power] / (power + 1);
        }

        foreach (int at in diagonal)
        {
            places[at] = places[at] with { Length = length };
            for (int power = 0; power < length; power++)
            {
                whole[(at * Size) + power] -= shift[power];
            }
        }
    }

    /// <summary>Expands the entries about a share of the piece, over the longest step within reach; returns that step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Localize(double from, double share)
    {
        Array.Clear(norms);
        for (int at = 0; at < places.Count; at++)
        {
            (int row, _, int length) = places[at];
            Span<double> powers = local.AsSpan(at * Size, length);
            whole.AsSpan(at * Size, length).CopyTo(powers);
            for (int i = 0; i < length; i++)
            {
                for (int power = length - 2; power >= i && from != 0; power--)
                {
                    powers[power] += from * powers[power + 1];
                }

                rowNorms[i] += Math.Abs(powers[i]);
            }

            for (int i = 0; i < Size && (at + 1 == places.Count || places[at + 1].Row != row); i++)
            {
                (norms[i], rowNorms[i]) = (norms[i] > rowNorms[i] ? norms[i] : rowNorms[i], 0);
            }
        }

        // High powers count extra: they lengthen the series the most.
        while (true)
        {
            double size = 0;
            for (int power = Size - 1; power >= 0; power--)
            {
                size = (size + (norms[power] * (power + 1))) * share;
            }

            if (size <= Reach)
            {
                break;
            }

            share *= double.IsFinite(size) ? Math.Max(0.5, 0.98 * Reach / size) : throw TooFast();
        }

        double scale = share;
        for (int power = 0; power < Size; power++, scale *= share)
        {
            (norms[power], shift[power]) = (norms[power] * scale, scale);
        }

        for (int at = 0; at < places.Count; at++)
        {
            for (int power = 0; power < places[at].Length; power++)
            {
                local[(at * Size) + power] *= shift[power];
            }
        }

        return share;
    }

    /// <summary>Takes the step that is laid out, and returns its norm.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Apply(bool isJump)
    {
        step.ClearTerms();
        degree = 0;
        for (int at = 0; at < places.Count; at++)
        {
            (int row, int column, int length) = places[at];
            double size = 0;
            for (int power = 0; power < length; power++)
            {
                double factor = local[(at * Size) + power];
                if (Math.Abs(factor) > 2e-16 * (size += Math.Abs(factor)))
                {
                    step.Add(column, power, factor);
                    degree = Math.Max(degree, power);
                }
            }

            step.EndRow(row);
        }

        work += 1000 + ((double)places.Count * count);
        if (isJump)
        {
            step.Multiply();
        }
        else
        {
            step.Advance(work < MaxWork ? Order() : throw TooFast(), degree);
        }

        logScale += step.Normalize() * Math.Log(2);
        return isJump ? Reach : norms[0] + norms[1] + norms[2];
    }

    // The scalar series with the norms for coefficients bounds the matrix series term by term.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Order()
    {
        Span<double> ahead = stackalloc double[Size + 1];
        for (int power = degree; power >= 0; power--)
        {
            ahead[power] = ahead[power + 1] + norms[power];
        }

        bounds[0] = 1;
        for (int k = 0; ; k++)
        {
            double next = 0, unspent = 0;
            for (int power = Math.Min(k, degree); power >= 0; power--)
            {
                next += norms[power] * bounds[k - power];
                unspent += ahead[power] * bounds[k - power];
            }

            if (unspent <= 1e-16 * (k + 1))
            {
                return k;
            }

            bounds[k + 1] = next / (k + 1);
        }
    }

    private static ArithmeticException TooFast() => new(
        "the rates are too fast to follow for a whole period; replace the fastest process by its steady state");
}
