using ModelLang.Symbolic.Printing;

namespace ModelLang.Symbolic.Algebra;

/// <summary>
/// Reads expressions as fractions. Whatever is not rational, such as a name or <c>exp(-mu*tau)</c>, is an atom,
/// taken to be independent of the others. So a fraction that is zero proves the expression zero wherever it is
/// defined, but sin² + cos² − 1 is not seen to be. For one thread.
/// </summary>
internal sealed class RationalForm(ExprPool pool, Budget budget)
{
    private const int MaxDepth = 200, LargestPower = 64;
    private const double Cancelled = 1e-12;

    private readonly List<Expr> atoms = [];
    private readonly Dictionary<Expr, int> numbers = [];
    private readonly Dictionary<Expr, Fraction> read = [];
    private readonly Dictionary<(Op, Fraction, Fraction), Fraction> calls = [];
    private readonly Dictionary<int, HashSet<Expr>> insides = [];
    private int depth;

    public ExprPool Pool => pool;

    public FractionField Field { get; } = new(budget);

    public IReadOnlyList<Expr> Atoms => atoms;

    /// <summary>Whether a number like 0.3 was read, so that decimals suit the result better than 3/10.</summary>
    public bool HasDecimals { get; private set; }

    /// <summary>The number of an expression that is an atom, such as a reference.</summary>
    public int AtomOf(Expr leaf)
    {
        if (numbers.TryAdd(leaf, atoms.Count))
        {
            atoms.Add(leaf);
        }

        return numbers[leaf];
    }

    /// <exception cref="NoClosedFormException">It is too costly, or divides by zero.</exception>
    public Fraction Read(Expr node)
    {
        if (read.TryGetValue(node, out Fraction? known))
        {
            return known;
        }

        try
        {
            budget.Spend(1);
            return read[node] = ++depth > MaxDepth ? throw new NoClosedFormException() : Convert(node);
        }
        finally
        {
            depth--;
        }
    }

    public Expr Write(Fraction fraction) => new PaperForm(this).Write(fraction);

    public IEnumerable<double> TermValues(Polynomial sum, Evaluator at) => sum.Terms.Select(term =>
        term.Monomial.Powers.Aggregate(
            (double)term.Coefficient,
            (product, power) => product * Math.Pow(at.Evaluate(atoms[power.Variable]), power.Exponent)));

    public double ValueOf(Fraction fraction, Evaluator at) => fraction.Powers.Aggregate(
        (double)fraction.Coefficient.Top / (double)fraction.Coefficient.Bottom,
        (product, power) => product * Math.Pow(TermValues(power.Factor.Polynomial, at).Sum(), power.Exponent));

    /// <summary>A factor of the numerator that is zero at these values, within rounding; null if none is.</summary>
    public Factor? Vanishing(Fraction fraction, Evaluator at) => fraction.Above.FirstOrDefault(factor =>
        TermValues(factor.Polynomial, at).ToArray() is var terms
        && Math.Abs(terms.Sum()) <= Cancelled * terms.Sum(Math.Abs));

    /// <summary>Whether an atom is the leaf, or has it inside.</summary>
    public bool Holds(int atom, Expr leaf)
    {
        if (!insides.TryGetValue(atom, out HashSet<Expr>? inside))
        {
            insides[atom] = inside = [.. Dag.PostOrder([atoms[atom]])];
            budget.Spend(inside.Count);
        }

        return inside.Contains(leaf);
    }

    /// <summary>Puts a value for an atom, also inside other atoms. Null when a denominator becomes zero.</summary>
    public Fraction? Substitute(Fraction target, Expr leaf, Fraction value)
    {
        Dictionary<Expr, Expr>? written = null;
        var parts = new List<Fraction> { Field.Number(target.Coefficient) };
        foreach ((Factor factor, int exponent) in target.Powers)
        {
            Fraction image = !factor.Polynomial.Degrees.Keys.Any(IsChanged) ? Field.Of(factor) : Field.Sum(
                factor.Polynomial.Collect(IsChanged).Select(part =>
                    Field.Product([Field.Of(part.Coefficient), .. part.Monomial.Powers.Select(Image)])));
            if (image.IsZero && exponent < 0)
            {
                return null;
            }

            parts.Add(image.Power(exponent));
        }

        return Field.Product(parts);

        bool IsChanged(int atom) => Holds(atom, leaf);

        Fraction Image(Power power) => (atoms[power.Variable] == leaf
            ? value
            : Read(Dag.Substitute(atoms[power.Variable], written ??= new() { [leaf] = Write(value) })))
            .Power(power.Exponent);
    }

    /// <summary>Puts u for each sqrt(u)².</summary>
    public Fraction WithoutSquaredRoots(Fraction target)
    {
        return !target.Atoms.Any(IsRoot) ? target : Field.Product([
            Field.Number(target.Coefficient),
            .. target.Powers.Select(power => power.Factor.Atom is int atom && IsRoot(atom)
                ? Reduce(new Power(atom, power.Exponent))
                : Field.Sum(power.Factor.Polynomial.Collect(IsRoot).Select(part =>
                    Field.Product([Field.Of(part.Coefficient), .. part.Monomial.Powers.Select(Reduce)])))
                    .Power(power.Exponent))]);

        bool IsRoot(int atom) => atoms[atom].Op == Op.Sqrt;

        Fraction Reduce(Power root) => Field.Atom(root.Variable).Power(root.Exponent % 2)
            * Read(atoms[root.Variable].Args[0]).Power(root.Exponent / 2);
    }

    private Fraction Convert(Expr node) => node.Op switch
    {
        Op.Number => Number(node.Value),
        Op.New => Read(node.Args[0]),
        Op.Negate => -Read(node.Args[0]),
        Op.Add or Op.Subtract => Field.Sum(Signs.Terms(node).Select(Read)),
        Op.Multiply or Op.Divide => Product(node),
        Op.Power when node.Args[1] is { IsNumber: true, Value: var exponent }
            && double.IsInteger(exponent) && Math.Abs(exponent) <= LargestPower =>
                Read(node.Args[0]).Power((int)exponent),
        Op.Power when node.Args[0].IsOne => Field.One,
        Op.Exp => PlainForms.AsPower(node) is Expr power ? Read(power) : Exponential(node),
        Op.Saturate => Read(PlainForms.Quotient(node)),
        Op.Expm1 => Read(pool.Apply(Op.Exp, node.Args[0]) - 1),
        Op.Log1p => Read(pool.Apply(Op.Log, pool.One + node.Args[0])),
        Op.Min or Op.Max or >= Op.Power and <= Op.Abs => Call(node),

        // Rounding inside a step or a condition could move its edge, so these stay as they are written.
        _ => Field.Atom(AtomOf(node)),
    };

    private Fraction Number(double value)
    {
        HasDecimals |= !double.IsInteger(value) && Numerals.Fraction(value) is null;
        return Ratio.Of(value) is Ratio exact ? Field.Number(exact)
            : double.IsFinite(value) ? Math.Sign(value) * Field.Atom(AtomOf(pool.Number(Math.Abs(value))))
            : throw new NoClosedFormException();
    }

    private Fraction Product(Expr node)
    {
        var parts = new List<Fraction>();
        for (; node.Op is Op.Multiply or Op.Divide; node = node.Args[0])
        {
            parts.Add(node.Op == Op.Divide ? Read(node.Args[1]).Power(-1) : Read(node.Args[1]));
        }

        return Field.Product([Read(node), .. parts]);
    }

    // exp(a) and exp(−a) share one atom: the one that reads as a chance of survival.
    private Fraction Exponential(Expr node)
    {
        Fraction exponent = Read(node.Args[0]);
        if (exponent is { Powers: [({ Atom: int atom }, 1)], Coefficient: { Bottom.IsOne: true } times }
            && atoms[atom].Op == Op.Log && times.Size.Top <= LargestPower)
        {
            return Read(atoms[atom].Args[0]).Power((int)times.Top);
        }

        return exponent.EvidentSign > 0 ? Call(pool.Apply(Op.Exp, -node.Args[0])).Power(-1) : Call(node);
    }

    private Fraction Call(Expr node)
    {
        (Op, Fraction, Fraction) key = (node.Op, Read(node.Args[0]), Read(node.Args[^1]));
        if (!calls.TryGetValue(key, out Fraction? call))
        {
            Expr tidy = pool.Rebuild(node, [.. node.Args.Select(arg => Simplifier.Shorter(arg, Write(Read(arg))))]);
            bool hasFolded = tidy.Op != node.Op
                || tidy.Args.Where((arg, i) => arg.IsNumber && arg != node.Args[i]).Any();
            calls[key] = call = hasFolded ? Read(tidy) : Field.Atom(AtomOf(tidy));
        }

        return call;
    }
}
