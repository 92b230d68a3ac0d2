using ModelLang.Runtime.Numbers;

namespace ModelLang.Runtime.Tests.Numbers;

/// <summary>Every operation of an arithmetic, by name.</summary>
internal static class Operation
{
    public const string Smooth =
        "+ - * / negate fma square power exp log log10 sqrt sin cos tan asin acos atan sinh cosh tanh expm1 log1p";

    public const string All = Smooth + " abs sign floor ceil min max mod less at-most equal if atan2 saturate";

    public static TheoryData<string> Named(string names) => [.. names.Split(' ')];

    public static V Apply<V>(string name, V a, V b)
        where V : unmanaged, IArithmetic<V> => name switch
        {
            "+" => a + b,
            "-" => a - b,
            "*" => a * b,
            "/" => a / b,
            "negate" => -a,
            "fma" => V.MultiplyAdd(a, b, a),
            "square" => V.Square(a),
            "power" => V.Power(a, b),
            "exp" => V.Exp(a),
            "log" => V.Log(a),
            "log10" => V.Log10(a),
            "expm1" => V.Expm1(a),
            "log1p" => V.Log1p(a),
            "atan2" => V.Atan2(a, b),
            "saturate" => V.Saturate(a, b),
            "sqrt" => V.Sqrt(a),
            "sin" => V.Sin(a),
            "cos" => V.Cos(a),
            "tan" => V.Tan(a),
            "asin" => V.Asin(a),
            "acos" => V.Acos(a),
            "atan" => V.Atan(a),
            "sinh" => V.Sinh(a),
            "cosh" => V.Cosh(a),
            "tanh" => V.Tanh(a),
            "abs" => V.Abs(a),
            "sign" => V.Sign(a),
            "floor" => V.Floor(a),
            "ceil" => V.Ceil(a),
            "min" => V.Min(a, b),
            "max" => V.Max(a, b),
            "mod" => V.Mod(a, b),
            "less" => V.Less(a, b),
            "at-most" => V.LessOrEqual(a, b),
            "equal" => V.Equal(a, b),
            "if" => V.If(V.Less(a, b), a + a, -b),
            _ => throw new ArgumentOutOfRangeException(nameof(name)),
        };

    public static double Apply(string name, double a, double b) => Apply<Scalar>(name, new(a), new(b)).Value;

    /// <summary>A finite number: whole, ordinary, or of any size.</summary>
    public static double Draw(Random random) => random.Next(4) switch
    {
        0 => random.Next(-4, 5),
        1 => Math.ScaleB(random.NextDouble() - 0.5, random.Next(-1070, 1020)),
        _ => Math.ScaleB(random.NextDouble() - 0.5, random.Next(-4, 12)),
    };
}
