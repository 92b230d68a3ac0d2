using System.Runtime.CompilerServices;

namespace ModelLang.Analysis.Periodic;

/// <summary>
/// Carries solutions of a linear system through its pieces, starting from the identity. What the diagonal entries
/// have in common is integrated exactly into a logarithm, so nothing overflows, and a single state takes one step.
/// </summary>
internal sealed class Propagator(int count, int columns)
{
    /// <summary>The norm of A over one step. The fastest decay loses e^(2·Reach) roundings to cancellation.</summary>
    public const double Reach = 4;

    private const int Size = Chebyshev.Size;

    /// <summary>About a minute.</summary>
    private const double MaxWork = 2e10;

    private readonly TaylorStep step = new(count, columns);
    private readonly double[] shift = new double[Size], norms = new double[Size], rowNorms = new double[Size];
    private readonly double[] bounds = new double[1024];
    private readonly List<(int Row, int Column, int Length)> places = [];
    private double[] whole = [], local = [];
    private double[] yardsticks = [];
    private int degree;

    /// <summary>The solutions are the rows times e to this power.</summary>
    public double LogScale { get; private set; }

    /// <summary>Steps times their size, which has a limit.</summary>
    public double Work { get; set; }

    public Span<double> Row(int row) => step.Row(row);

    public void Reset()
    {
        step.Reset();
        LogScale = 0;
    }

    /// <summary>Takes a piece's entries as polynomials in its own share of time, in the given units.</summary>
    public void Load(Piece piece, double weight, double[] scales)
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
                int length = Math.Max(weight == 0 ? 1 : fresh.Length, rest.Length);
                int at = column == row ? diagonal[row] : places.Count;
                double unit = (piece.IsJump ? 1 : piece.Width) * scales[column] / scales[row];
                for (int power = 0; power < length; power++)
                {
                    double born = power < fresh.Length ? weight * fresh[power] : 0;
                    whole[(at * Size) + power] = unit * (born + (power < rest.Length ? rest[power] : 0));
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

        yardsticks = [];
        if (piece.IsJump)
        {
            whole.AsSpan(0, needed).CopyTo(local);
        }
        else
        {
            Centre(diagonal, diagonalLength);
        }
    }

    /// <summary>
    /// Measures the loaded piece in units of its own, if it is far smaller in those. A huge rate that leads one way
    /// only, as when a season carries the infection from host to vector and not back, then needs no short steps.
    /// </summary>
    public void Remeasure()
    {
        double[] ones = [.. Enumerable.Repeat(1.0, count)], units = ones, pushed = Push(ones);
        double plain = pushed.Max();
        for (int pass = 0; pass < Math.Min(count, 8) && plain > 64 * Reach; pass++)
        {
            units = Array.ConvertAll(pushed, size => 1 + size);
            pushed = Push(units);
        }

        yardsticks = pushed.Zip(units, (size, unit) => size / unit).Max() < plain / 16 ? units : [];

        double[] Push(double[] vector)
        {
            double[] result = new double[count];
            for (int at = 0; at < places.Count; at++)
            {
                (int row, int column, int length) = places[at];
                for (int power = 0; power < length && row != column; power++)
                {
                    result[row] += Math.Abs(whole[(at * Size) + power]) * vector[column];
                }
            }

            return result;
        }
    }

    private void Centre(ReadOnlySpan<int> diagonal, int length)
    {
        (int low, int high) = (diagonal[0] * Size, diagonal[0] * Size);
        foreach (int at in diagonal)
        {
            low = whole[at * Size] < whole[low] ? at * Size : low;
            high = whole[at * Size] > whole[high] ? at * Size : high;
        }

        for (int power = length - 1; power >= 0; power--)
        {
            shift[power] = (whole[low + power] + whole[high + power]) / 2;
            LogScale += shift[power] / (power + 1);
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

    /// <summary>
    /// Expands the entries about a share of the piece, over the longest step within reach; returns that step.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Localize(double from, double share)
    {
        Array.Clear(norms);
        for (int at = 0; at < places.Count; at++)
        {
            (int row, int column, int length) = places[at];
            double unit = yardsticks.Length == 0 ? 1 : yardsticks[column] / yardsticks[row];
            Span<double> powers = local.AsSpan(at * Size, length);
            whole.AsSpan(at * Size, length).CopyTo(powers);
            for (int i = 0; i < length; i++)
            {
                for (int power = length - 2; power >= i && from != 0; power--)
                {
                    powers[power] += from * powers[power + 1];
                }

                rowNorms[i] += unit * Math.Abs(powers[i]);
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
    public double Apply(bool isJump)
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

        Work += 1000 + ((double)places.Count * columns);
        if (isJump)
        {
            step.Multiply();
        }
        else
        {
            step.Advance(Work < MaxWork ? Order() : throw TooFast(), degree);
        }

        LogScale += step.Normalize() * Math.Log(2);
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
