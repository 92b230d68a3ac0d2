using ModelLang.Tests;

namespace ModelLang.Engine.Tests.Fuzzing;

/// <summary>The values of time, the parameter, the states and the loop variables in force.</summary>
internal sealed record Point(double T, double A, double[] Y, int I = 0, int J = 0, double U = 0, double V = 0);

/// <summary>Model text beside its meaning in C#, which owes nothing to the compiler.</summary>
internal sealed record Formula(string Text, Func<Point, double> At);

/// <summary>Formulas that are finite everywhere and grow slowly, so that every value can be compared.</summary>
internal static class RandomFormulas
{
    private static readonly (string Form, Func<double, double, double> Meaning)[] Forms =
    [
        ("($ + %)", (a, b) => a + b),
        ("($ - %)", (a, b) => a - b),
        ("(1 - $ - 2*% + $)", (a, b) => 1 - a - (2 * b) + a),
        ("($*tanh(%))", (a, b) => a * Math.Tanh(b)),
        ("($/(1 + %^2)/2)", (a, b) => a / (1 + (b * b)) / 2),
        ("((2 + sin($))^cos(%))", (a, b) => Math.Pow(2 + Math.Sin(a), Math.Cos(b))),
        ("(-sin($)^3*2^-1)", (a, _) => -Math.Pow(Math.Sin(a), 3) / 2),
        ("((2 + cos($))^-2)", (a, _) => Math.Pow(2 + Math.Cos(a), -2)),
        ("exp(-$^2)", (a, _) => Math.Exp(-a * a)),
        ("log(1 + $^2)", (a, _) => Math.Log(1 + (a * a))),
        ("log10(2 + sin($))", (a, _) => Math.Log10(2 + Math.Sin(a))),
        ("sqrt(1 + abs($))", (a, _) => Math.Sqrt(1 + Math.Abs(a))),
        ("(asin(sin($)/2) - acos(cos(%)/2))", (a, b) => Math.Asin(Math.Sin(a) / 2) - Math.Acos(Math.Cos(b) / 2)),
        ("(sinh(atan($))/cosh(sin(%)))", (a, b) => Math.Sinh(Math.Atan(a)) / Math.Cosh(Math.Sin(b))),
        ("tan(cos($))", (a, _) => Math.Tan(Math.Cos(a))),
        ("min($, %)", Math.Min),
        ("max($, 0.3, %)", (a, b) => Math.Max(a, Math.Max(0.3, b))),
    ];

    // The odd offsets keep the two sides of a switch from being equal but for rounding.
    private static readonly (string Form, Func<double, double, double> Meaning)[] Switches =
    [
        ("(if $ > 0.4137 then % else -%/2)", (a, b) => a > 0.4137 ? b : -b / 2),
        ("(if $ > 0.0137 then sqrt($) else %)", (a, b) => a > 0.0137 ? Math.Sqrt(a) : b),
        ("($ <= 0.7137 and not % < 0.2137 or $ >= 1.9137)", (a, b) =>
            (a <= 0.7137 && b >= 0.2137) || a >= 1.9137 ? 1 : 0),
        ("mod($ + 0.0137, -1.5)", (a, _) => a + 0.0137 + (1.5 * Math.Floor((a + 0.0137) / -1.5))),
        ("(floor($ + 0.0137)*sign(% - 0.0137))", (a, b) => Math.Floor(a + 0.0137) * Math.Sign(b - 0.0137)),
    ];

    public static Formula Over(this Random random, IReadOnlyList<Formula> leaves, int depth)
    {
        if (depth == 0)
        {
            return random.Pick(leaves);
        }

        var (form, meaning) = random.Pick(random.Next(8) == 0 ? Switches : Forms);
        Formula a = random.Over(leaves, depth - 1), b = random.Over(leaves, random.Next(depth));
        return new(form.Replace("$", a.Text).Replace("%", b.Text), p => meaning(a.At(p), b.At(p)));
    }
}
