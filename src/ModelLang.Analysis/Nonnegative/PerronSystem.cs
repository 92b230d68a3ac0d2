using ModelLang.Analysis.Numerics;

namespace ModelLang.Analysis.Nonnegative;

/// <summary>The spectral radius of any nonnegative matrix, and its right eigenvector, found class by class.</summary>
internal sealed class PerronSystem
{
    // Radii closer than this cannot be told apart well enough to say which class prevails.
    private const double Tie = 1e-10;

    private readonly int count;
    private readonly Func<int, int, Magnitude> entry;

    public PerronSystem(int count, Func<int, int, Magnitude> entry, CancellationToken cancellation)
    {
        (this.count, this.entry) = (count, entry);
        Classes = [.. StrongComponents.Of(count, Draws)
            .Select(members => new PerronRoot(members, entry, cancellation))];
        Radius = Magnitude.Largest(Classes.Select(root => root.Radius));
        Dominant = Radius.IsZero ? [] : [.. Classes.Where(root => (root.Radius / Radius).Value > 1 - Tie)];
    }

    /// <summary>Each comes after the classes that feed it.</summary>
    public IReadOnlyList<PerronRoot> Classes { get; }

    public Magnitude Radius { get; }

    /// <summary>The classes whose own radius is that of the matrix; none when it is zero.</summary>
    public IReadOnlyList<PerronRoot> Dominant { get; }

    public int PeriodOf(PerronRoot root) => Cycles.Period(root.Members, Draws);

    /// <summary>The nonnegative eigenvector of the radius, or null unless there is just one.</summary>
    public Magnitude[]? Vector()
    {
        // There is one for each dominant class that feeds no other dominant class (Frobenius and Victory).
        Magnitude[][] vectors = [.. Dominant.Select(Spread).OfType<Magnitude[]>().Take(2)];
        return vectors.Length == 1 ? vectors[0] : null;
    }

    private bool Draws(int row, int column) => !entry(row, column).IsZero;

    private Magnitude[]? Spread(PerronRoot source)
    {
        var vector = new Magnitude[count];
        List<int> reached = [];
        foreach (PerronRoot root in Classes.SkipWhile(root => root != source))
        {
            Magnitude[] inflow =
                [.. root.Members.Select(i => Magnitude.Sum(reached.Select(j => entry(i, j) * vector[j])))];
            if (root != source && inflow.All(value => value.IsZero))
            {
                continue;
            }

            if (root != source && Dominant.Contains(root))
            {
                return null;
            }

            Magnitude[] part = root == source ? root.Vector : root.Resolve(Radius, inflow);
            foreach ((int i, Magnitude value) in root.Members.Zip(part))
            {
                vector[i] = value;
                reached.Add(i);
            }
        }

        return vector;
    }
}
