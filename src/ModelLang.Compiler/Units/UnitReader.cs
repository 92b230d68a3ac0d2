using System.Globalization;
using ModelLang.Compiler.Diagnostics;
using ModelLang.Compiler.Syntax;
using ModelLang.Symbolic;

namespace ModelLang.Compiler.Units;

/// <summary>Reads what stands between braces. Any name is a unit, and its plural is the same one.</summary>
internal sealed class UnitReader(List<Diagnostic> errors)
{
    // Shorter names are symbols, in which a final s is no plural: m and ms.
    private const int ShortestSingular = 3;

    private readonly Dictionary<string, Unit> known = [];

    public Unit? Read(UnitSyntax? unit) => unit is null ? null : Read(unit.Expression);

    /// <summary>The value of arithmetic on numbers and on the names that <paramref name="named"/> knows.</summary>
    public static double? Constant(ExpressionSyntax expression, Func<NameSyntax, double?> named) => expression switch
    {
        NumberSyntax number => number.Value,
        NameSyntax name => named(name),
        ParenthesizedSyntax group => Constant(group.Inner, named),
        UnarySyntax { Operator: Op.Negate } unary => -Constant(unary.Operand, named),
        UnarySyntax { Operator: Op.Add } unary => Constant(unary.Operand, named),
        ChainSyntax chain => chain.Links.Aggregate(Constant(chain.First, named), (left, link) => link.Operator switch
        {
            Op.Add => left + Constant(link.Operand, named),
            Op.Subtract => left - Constant(link.Operand, named),
            Op.Multiply => left * Constant(link.Operand, named),
            Op.Divide => left / Constant(link.Operand, named),
            _ => null,
        }),
        _ => null,
    };

    private Unit? Read(ExpressionSyntax expression)
    {
        switch (expression)
        {
            case NumberSyntax { Value: 1 }:
                return Unit.One;
            case NumberSyntax { Value: > 0 } scale:
                // A scale is a unit of its own, so that cases per 100000 never pass for cases.
                return Unit.Named(scale.Value.ToString(CultureInfo.InvariantCulture));
            case NameSyntax { Primes: 0 } name:
                return Named(name.Name);
            case ParenthesizedSyntax group:
                return Read(group.Inner);
            case ChainSyntax { Links: [{ Operator: Op.Power } link] } power
                when Constant(link.Operand, _ => null) is { } exponent && double.IsFinite(exponent):
                return Read(power.First)?.Power(exponent);
            case ChainSyntax chain when chain.Links.All(link => link.Operator is Op.Multiply or Op.Divide):
                return chain.Links.Aggregate(Read(chain.First), (left, link) =>
                    link.Operator == Op.Multiply ? left * Read(link.Operand) : left / Read(link.Operand));
            default:
                errors.Add(UnitRules.BadUnit.At(
                    expression.Span,
                    $"{Wording.Quote(expression.Span)} is not a unit. Join names with '*' and '/', and give powers "
                    + "as numbers: {person/day}, {m^2}."));
                return null;
        }
    }

    private Unit Named(string written)
    {
        string name = written switch
        {
            "d" => "day",
            "h" or "hr" or "hrs" => "hour",
            "wk" or "wks" => "week",
            "yr" or "yrs" => "year",
            "min" => "minute",
            "second" or "seconds" or "sec" => "s",
            "people" => "person",
            _ => written,
        };
        if (name is "rad" or "radian" or "radians" or "dimensionless")
        {
            return Unit.One;
        }

        if (!known.TryGetValue(name, out Unit? unit))
        {
            known[name] = unit = OtherNumbers(name).Select(known.GetValueOrDefault).OfType<Unit>().FirstOrDefault()
                ?? Unit.Named(name);
        }

        return unit;
    }

    /// <summary>What the name would be as a plural, and as a singular.</summary>
    private static IEnumerable<string> OtherNumbers(string name)
    {
        foreach (var (singular, plural) in new[] { ("", "s"), ("", "es"), ("y", "ies") })
        {
            if (name.Length >= ShortestSingular && name.EndsWith(singular, StringComparison.Ordinal))
            {
                yield return name[..^singular.Length] + plural;
            }

            if (name.Length - plural.Length + singular.Length >= ShortestSingular
                && name.EndsWith(plural, StringComparison.Ordinal))
            {
                yield return name[..^plural.Length] + singular;
            }
        }
    }
}
