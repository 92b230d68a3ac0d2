using System.Collections.Immutable;
using System.Globalization;

namespace ModelLang.Compiler.Units;

/// <summary>A product of powers of named units. Null stands for a quantity whose unit is not known.</summary>
internal sealed class Unit
{
    // Thirds must add up to a whole.
    private const double Tolerance = 1e-9;

    private readonly ImmutableSortedDictionary<string, double> powers;

    private Unit(ImmutableSortedDictionary<string, double> powers) => this.powers = powers;

    public static Unit One { get; } = new(ImmutableSortedDictionary.Create<string, double>(StringComparer.Ordinal));

    /// <summary>
    /// A pure number that no given unit went into, such as <c>pi</c> or <c>exp(-t/10)</c>. It leaves the unit of a
    /// product as it is, and on its own it is not checked.
    /// </summary>
    public static Unit Plain { get; } = new(One.powers);

    public bool IsOne => powers.IsEmpty;

    /// <summary>Whether this is a single name, as a unit of time is.</summary>
    public bool IsSimple => powers.Count == 1 && Math.Abs(powers.Values.First() - 1) < Tolerance;

    /// <summary>Whether this is one name over another, as the ratio of two units of one kind is.</summary>
    public bool IsRatio => powers.Count == 2 && Math.Abs(powers.Values.Sum()) < Tolerance;

    public static Unit Named(string name) => new(One.powers.Add(name, 1));

    public static Unit? operator *(Unit? a, Unit? b) => Combine(a, b, 1);

    public static Unit? operator /(Unit? a, Unit? b) => Combine(a, b, -1);

    public Unit? Power(double exponent) => IsOne ? this : Combine(One, this, exponent);

    /// <summary>This unit with the names of another struck out.</summary>
    public Unit Without(Unit other) => new(powers.RemoveRange(other.powers.Keys));

    /// <summary>As it would be written between braces: <c>1/(day*person)</c>.</summary>
    public override string ToString()
    {
        string[] above = Factors(1);
        string[] below = Factors(-1);
        string top = above.Length == 0 ? "1" : string.Join('*', above);
        return below.Length switch
        {
            0 => top,
            1 => $"{top}/{below[0]}",
            _ => $"{top}/({string.Join('*', below)})",
        };
    }

    private string[] Factors(int sign) =>
    [
        .. powers.Where(factor => factor.Value * sign > 0).Select(factor =>
            (factor.Value * sign).ToString("G9", CultureInfo.InvariantCulture) is var exponent and not "1"
                ? $"{factor.Key}^{exponent}"
                : factor.Key),
    ];

    private static Unit? Combine(Unit? a, Unit? b, double exponent)
    {
        if (a is null || b is null)
        {
            return null;
        }

        if (b == Plain)
        {
            return a;
        }

        var result = a.powers;
        foreach (var (name, power) in b.powers)
        {
            double total = result.GetValueOrDefault(name) + (exponent * power);
            if (!double.IsFinite(total))
            {
                return null;
            }

            result = Math.Abs(total) < Tolerance ? result.Remove(name) : result.SetItem(name, total);
        }

        return new Unit(result);
    }
}
