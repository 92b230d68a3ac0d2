using ModelLang.Analysis.Numerics;

namespace ModelLang.Analysis.Periodic;

/// <summary>An entry of a matrix in two parts, each in powers of the share of its piece that has passed.</summary>
internal readonly record struct Entry(int Row, int Column, double[] New, double[] Rest)
{
    public static double Value(double[] powers, double share)
    {
        double value = 0;
        for (int power = powers.Length - 1; power >= 0; power--)
        {
            value = (value * share) + powers[power];
        }

        return value;
    }

    public static double Mean(double[] powers)
    {
        double mean = 0;
        for (int power = powers.Length - 1; power >= 0; power--)
        {
            mean += powers[power] / (power + 1);
        }

        return mean;
    }

    public double At(double share) => Value(New, share) + Value(Rest, share);
}

/// <summary>
/// A time in which x′ = A x or, for a jump, x becomes A x at once. The entries are the nonzero ones, by row.
/// </summary>
internal sealed record Piece(double From, double To, bool IsJump, Entry[] Entries)
{
    public double Width => To - From;
}

/// <summary>
/// One period of a linear system whose matrix is A(t) = New(t) + Rest(t): F and −V, or F and T in discrete time.
/// </summary>
internal sealed record PeriodicSystem(int Size, double Period, bool IsDiscrete, IReadOnlyList<Piece> Pieces)
{
    /// <summary>Whether events change these states.</summary>
    public bool HasEvents => Pieces.Any(piece => piece.IsJump && piece.Width == 0);

    /// <summary>
    /// The sets of states that all lead to each other at some time. The multipliers are those of the sets.
    /// </summary>
    public List<int[]> Blocks(bool withNew = true)
    {
        double[,] pattern = Sum((piece, entry) => entry.Rest.Length + (withNew ? entry.New.Length : 0));
        return StrongComponents.Of(Size, (from, to) => pattern[to, from] != 0);
    }

    /// <summary>The system of some states alone, which are in ascending order.</summary>
    public PeriodicSystem Within(int[] states)
    {
        if (states.Length == Size)
        {
            return this;
        }

        int[] place = new int[Size];
        for (int i = 0; i < states.Length; i++)
        {
            place[states[i]] = i + 1;
        }

        return new(states.Length, Period, IsDiscrete, [.. Pieces.Select(piece => piece with
        {
            Entries = [.. piece.Entries.Where(entry => place[entry.Row] > 0 && place[entry.Column] > 0)
                .Select(entry => entry with { Row = place[entry.Row] - 1, Column = place[entry.Column] - 1 })],
        })]);
    }

    /// <summary>The means over the period of both parts, without the events.</summary>
    public (double[,] New, double[,] Remainder) Means() => (
        Sum((piece, entry) => piece.Width / Period * Entry.Mean(entry.New)),
        Sum((piece, entry) => piece.Width / Period * Entry.Mean(entry.Rest)));

    /// <summary>For each place in the matrix, the total of a function of the entries that stand there.</summary>
    public double[,] Sum(Func<Piece, Entry, double> term)
    {
        double[,] total = new double[Size, Size];
        foreach (Piece piece in Pieces)
        {
            foreach (Entry entry in piece.Entries)
            {
                total[entry.Row, entry.Column] += term(piece, entry);
            }
        }

        return total;
    }

    /// <summary>The matrix of a piece, with each entry given by a function.</summary>
    public double[,] Matrix(Piece piece, Func<Entry, double> value) =>
        (this with { Pieces = [piece] }).Sum((_, e) => value(e));

    /// <summary>Units for the states in which the entries of weight·New + Rest are of like size.</summary>
    public double[] Scales(double weight) => Matrices.Balance(Sum((piece, entry) =>
    {
        double Size(double share) =>
            Math.Abs((weight * Entry.Value(entry.New, share)) + Entry.Value(entry.Rest, share));
        return piece.IsJump ? Size(0) : piece.Width * (Size(0.2) + Size(0.8)) / 2;
    }));
}
