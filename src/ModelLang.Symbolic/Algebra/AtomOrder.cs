namespace ModelLang.Symbolic.Algebra;

/// <summary>
/// The order in which a formula names its atoms: parameters before states, small letters before capitals, and then
/// by the alphabet. In a sum, a rate that many terms share comes last, as in (gamma + mu)*(sigma + mu).
/// </summary>
internal sealed class AtomOrder
{
    private readonly Dictionary<int, int> ranks;

    public AtomOrder(IReadOnlyList<Expr> atoms, Fraction formula)
    {
        ranks = formula.Atoms
            .OrderBy(atom => Group(atoms[atom]))
            .ThenBy(atom => atoms[atom].Has(Traits.Varying) ? "" : atoms[atom].Symbol?.Name, StringComparer.Ordinal)
            .ThenBy(atom => atoms[atom].Op == Op.Reference ? atoms[atom].Position() : 0)
            .ThenBy(atom => atoms[atom].Id)
            .Index()
            .ToDictionary(entry => entry.Item, entry => entry.Index);
        var shared = formula.Powers
            .Where(power => power.Factor.Atom is null)
            .SelectMany(power => power.Factor.Polynomial.Terms.SelectMany(term => term.Monomial.Powers))
            .AggregateBy(power => power.Variable, 0, (count, power) => count + power.Exponent)
            .ToDictionary();
        InProducts = Lexicographic(atom => (false, 0, ranks[atom]));
        InSums = Lexicographic(atom => (atoms[atom].Has(Traits.Varying), shared.GetValueOrDefault(atom), ranks[atom]));
    }

    public IComparer<int[]> InProducts { get; }

    public IComparer<int[]> InSums { get; }

    public int[] Sort(IEnumerable<int> atoms) => [.. atoms.OrderBy(atom => ranks[atom])];

    private static int Group(Expr atom) => atom switch
    {
        { Op: Op.Number or Op.Pi } => 0,
        { Op: Op.Reference, Symbol.Role: Role.Parameter } => char.IsUpper(atom.Symbol.Name[0]) ? 2 : 1,
        _ when !atom.Has(Traits.Varying) => atom.Op == Op.Reference ? 3 : 4,
        { Op: Op.Reference or Op.Past } => atom.Symbol!.Role == Role.Let ? 6 : 5,
        _ => 7,
    };

    private static Comparer<int[]> Lexicographic(Func<int, (bool, int, int)> key) => Comparer<int[]>.Create((a, b) =>
        a.Zip(b, (x, y) => key(x).CompareTo(key(y))).FirstOrDefault(sign => sign != 0, a.Length - b.Length));
}
