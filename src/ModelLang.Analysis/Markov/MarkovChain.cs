using ModelLang.Analysis.Nonnegative;
using ModelLang.Analysis.Numerics;

namespace ModelLang.Analysis.Markov;

/// <summary>States that all lead to each other.</summary>
/// <param name="Members">The states, in order.</param>
/// <param name="Period">The greatest common divisor of its return times; 0 for a state with no return.</param>
/// <param name="Stationary">For a class that is never left, the long-run share of each member.</param>
internal sealed record ChainClass(int[] Members, int Period, double[]? Stationary)
{
    public bool IsClosed => Stationary is not null;
}

/// <summary>
/// A finite Markov chain (Arino and Portet, chapter 7). Only the moves between different states enter the sums,
/// since I − P and the generator −Q have the same form. So one method serves discrete and continuous time.
/// </summary>
internal sealed class MarkovChain
{
    private readonly double[,] moves;
    private readonly CancellationToken cancellation;

    /// <param name="moves">Probabilities or rates, from row to column.</param>
    /// <param name="isDiscrete">Whether time goes in steps, so that classes can be periodic.</param>
    /// <param name="cancellation">Stops the work.</param>
    public MarkovChain(double[,] moves, bool isDiscrete, CancellationToken cancellation = default)
    {
        (this.moves, this.cancellation) = (moves, cancellation);
        Classes = [.. StrongComponents.Of(Count, Leads).OrderBy(members => members[0]).Select(members => new ChainClass(
            members,
            isDiscrete ? Cycles.Period(members, Leads) : 1,
            Exits(members) is var exits && exits.All(rate => rate == 0) ? Reduce(members, exits).Stationary() : null))];
        Recurrent = [.. Classes.Where(group => group.IsClosed).SelectMany(group => group.Members).Order()];
        Transient = [.. Enumerable.Range(0, Count).Except(Recurrent)];

        StateReduction transient = Reduce(Transient, Exits(Transient));
        Visits = [.. Transient.Select((_, start) =>
        {
            cancellation.ThrowIfCancellationRequested();
            return transient.Sojourns(start);
        })];
        double[,] entries = Matrices.Block(moves, Transient, Recurrent);
        Absorption = [.. Visits.Select(visits => Mix(visits, Recurrent.Length, i => entries.Row(i)))];
        if (!Visits.Concat(Classes.Select(group => group.Stationary ?? [])).All(row => double.IsFinite(row.Sum())))
        {
            throw new ArithmeticException("some states take over 1e308 steps to leave, which is too long for a number");
        }
    }

    private delegate Span<double> RowOf(int index);

    public int Count => moves.GetLength(0);

    /// <summary>In the order of their first states.</summary>
    public IReadOnlyList<ChainClass> Classes { get; }

    /// <summary>The states of the closed classes.</summary>
    public int[] Recurrent { get; }

    public int[] Transient { get; }

    /// <summary>The fundamental matrix N, from and to the transient states. The start counts as a visit.</summary>
    public double[][] Visits { get; }

    /// <summary>B = N R: from each transient state, the chance of reaching each recurrent state first.</summary>
    public double[][] Absorption { get; }

    public bool IsRegular => Classes is [{ Period: 1 }];

    /// <summary>The stationary distribution, or null unless there is just one.</summary>
    public double[]? Stationary() => Classes.Count(group => group.IsClosed) == 1
        ? LongRun([.. Enumerable.Range(0, Count).Select(i => i == Recurrent[0] ? 1.0 : 0)])
        : null;

    /// <summary>The long-run share of time in each state, from a start whose shares sum to 1.</summary>
    public double[] LongRun(double[] start)
    {
        double[] arrivals = Mix([.. Transient.Select(i => start[i])], Recurrent.Length, i => Absorption[i]);
        double[] shares = new double[Count];
        foreach (ChainClass group in Classes.Where(group => group.IsClosed))
        {
            double reached = group.Members.Sum(i => start[i] + arrivals[Array.BinarySearch(Recurrent, i)]);
            foreach ((int i, double share) in group.Members.Zip(group.Stationary!))
            {
                shares[i] = reached * share;
            }
        }

        return shares;
    }

    private static double[] Mix(double[] weights, int length, RowOf row)
    {
        double[] sum = new double[length];
        for (int i = 0; i < weights.Length; i++)
        {
            MagnitudeMatrix.AddScaled(sum, weights[i], row(i));
        }

        return sum;
    }

    private bool Leads(int from, int to) => moves[from, to] > 0;

    private double[] Exits(int[] members)
    {
        int[] others = [.. Enumerable.Range(0, Count).Except(members)];
        return [.. members.Select(i => others.Sum(j => moves[i, j]))];
    }

    private StateReduction Reduce(int[] members, double[] exits) =>
        new(Matrices.Block(moves, members, members), exits, cancellation);
}
