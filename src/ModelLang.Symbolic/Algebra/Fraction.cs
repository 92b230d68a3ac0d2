namespace ModelLang.Symbolic.Algebra;

/// <summary>
/// A primitive polynomial that factoring leaves whole. Within one field, equal factors are one object.
/// </summary>
internal sealed class Factor(int id, Polynomial polynomial)
{
    public int Id { get; } = id;

    public Polynomial Polynomial { get; } = polynomial;

    public bool IsIrreducible { get; } = Factoring.IsIrreducible(polynomial);

    /// <summary>The atom that this factor is, when it is no sum.</summary>
    public int? Atom => Polynomial.Terms is [Term only] ? only.Monomial.Powers[0].Variable : null;

    public override int GetHashCode() => Id;
}

/// <summary>
/// A rational function of atoms in lowest terms: a number times whole powers of factors. It stays factored because
/// rates out of compartments multiply, and a product of ten such sums would have thousands of terms.
/// </summary>
internal sealed class Fraction(FractionField owner, Ratio coefficient, (Factor Factor, int Exponent)[] powers)
    : IEquatable<Fraction>
{
    public FractionField Field { get; } = owner;

    public Ratio Coefficient { get; } = coefficient;

    /// <summary>By rising id. No exponent is 0.</summary>
    public (Factor Factor, int Exponent)[] Powers { get; } = powers;

    public bool IsZero => Coefficient.Sign == 0;

    public bool IsNumber => Powers.Length == 0;

    /// <summary>The number of terms in the factors: a measure of how complicated this is.</summary>
    public int Length => Powers.Sum(power => power.Factor.Polynomial.Terms.Length);

    public IEnumerable<Factor> Above => Powers.Where(power => power.Exponent > 0).Select(power => power.Factor);

    public IEnumerable<Factor> Below => Powers.Where(power => power.Exponent < 0).Select(power => power.Factor);

    public IEnumerable<int> Atoms => Powers.SelectMany(power => power.Factor.Polynomial.Degrees.Keys).Distinct();

    /// <summary>The sign that this has whenever every atom is positive, or 0 when its form does not tell.</summary>
    public int EvidentSign => Powers.All(power => power.Factor.Polynomial.HasOneSign) ? Coefficient.Sign : 0;

    public static Fraction operator +(Fraction a, Fraction b) => a.Field.Sum([a, b]);

    public static Fraction operator -(Fraction a, Fraction b) => a + -b;

    public static Fraction operator -(Fraction a) => new(a.Field, -a.Coefficient, a.Powers);

    public static Fraction operator *(Fraction a, Fraction b) =>
        a.Field.Product(a.Coefficient * b.Coefficient, a.Powers.Concat(b.Powers));

    public static Fraction operator *(Ratio a, Fraction b) => b.Field.Number(a) * b;

    public static Fraction operator /(Fraction a, Fraction b) => a * b.Power(-1);

    public Fraction Power(int exponent) => Field.Product(
        Coefficient.Power(exponent), Powers.Select(power => (power.Factor, power.Exponent * exponent)));

    public bool Equals(Fraction? other) =>
        other is not null && Coefficient == other.Coefficient && Powers.AsSpan().SequenceEqual(other.Powers);

    public override bool Equals(object? obj) => Equals(obj as Fraction);

    public override int GetHashCode() => Powers.Aggregate(Coefficient.GetHashCode(), HashCode.Combine);
}
