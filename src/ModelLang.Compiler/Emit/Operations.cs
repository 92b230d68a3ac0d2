using System.Globalization;
using ModelLang.Symbolic;

namespace ModelLang.Compiler.Emit;

/// <summary>
/// How each operation is spelt in C#, for whole numbers, for doubles and for the kernel's arithmetic.
/// </summary>
internal static class Operations
{
    public static Operand Apply(Op op, Operand[] args, Block block)
    {
        OperandType type = args.Max(arg => arg.Type);
        (double Low, double High) range = type == OperandType.Int ? WholeRange(op, args[0].Range, args[^1].Range)
            : default;
        if (type == OperandType.Int && !(range.Low >= int.MinValue && range.High <= int.MaxValue))
        {
            type = OperandType.Double;
        }

        string pattern = Infix(op) ?? (type == OperandType.V ? Generic(op) : Plain(op, type));
        bool isCall = pattern.StartsWith("V.", StringComparison.Ordinal)
            || pattern.StartsWith("Math.", StringComparison.Ordinal);
        object[] texts = [.. args.Select((arg, i) => Text(arg, i))];
        return new Operand(string.Format(CultureInfo.InvariantCulture, pattern, texts), type, block)
        {
            Depth = args.Max(arg => arg.Depth) + 1,
            IsInfix = !isCall,
            Range = type == OperandType.Int ? range : (double.NegativeInfinity, double.PositiveInfinity),
        };

        string Text(Operand arg, int position) =>
            isCall || (position == 0 && BindsTighter(arg, op)) ? arg.As(type) : arg.NestedAs(type);
    }

    /// <summary>Whether the spelling names an argument twice, which must then be a plain name.</summary>
    public static bool Repeats(Op op, bool isStatic) =>
        isStatic && op is Op.Mod or Op.Sign or Op.Expm1 or Op.Log1p or Op.Atan2 or Op.Saturate;

    // Left operands need no brackets in a sum, since everything in the kernel's arithmetic binds at least as tightly.
    private static bool BindsTighter(Operand left, Op op) => left.Type == OperandType.V && op is Op.Add or Op.Subtract;

    private static string? Infix(Op op) => op switch
    {
        Op.Add => "{0} + {1}",
        Op.Subtract => "{0} - {1}",
        Op.Multiply => "{0} * {1}",
        Op.Divide => "{0} / {1}",
        Op.Negate => "-{0}",
        _ => null,
    };

    private static string Generic(Op op) => op switch
    {
        Op.Greater => "V.Less({1}, {0})",
        Op.GreaterOrEqual => "V.LessOrEqual({1}, {0})",
        Op.NotEqual => "V.Equal(V.Equal({0}, {1}), V.Of(0))",
        Op.Not => "V.Equal({0}, V.Of(0))",
        Op.And => "V.If({0}, V.If({1}, V.Of(1), V.Of(0)), V.Of(0))",
        Op.Or => "V.If({0}, V.Of(1), V.If({1}, V.Of(1), V.Of(0)))",
        Op.If => "V.If({0}, {1}, {2})",
        Op.Power or Op.Min or Op.Max or Op.Mod or Op.Atan2 or Op.Saturate or Op.Less or Op.LessOrEqual or Op.Equal =>
            $"V.{op}({{0}}, {{1}})",
        _ => $"V.{op}({{0}})",
    };

    private static string Plain(Op op, OperandType type) => op switch
    {
        Op.Less => Truth("{0} < {1}"),
        Op.LessOrEqual => Truth("{0} <= {1}"),
        Op.Greater => Truth("{0} > {1}"),
        Op.GreaterOrEqual => Truth("{0} >= {1}"),
        Op.Equal => Truth("{0} == {1}"),
        Op.NotEqual => Truth("{0} != {1}"),
        Op.And => Truth("{0} != 0 && {1} != 0"),
        Op.Or => Truth("{0} != 0 || {1} != 0"),
        Op.Not => Truth("{0} == 0"),
        Op.If => "{0} != 0 ? {1} : {2}",
        Op.Mod => type == OperandType.Int ? "({0} % {1} + {1}) % {1}" : "{0} - {1} * Math.Floor({0} / {1})",
        Op.Sign => "double.IsNaN({0}) ? {0} : Math.Sign({0})",
        Op.Power => "Math.Pow({0}, {1})",
        Op.Expm1 => "(Math.Abs({0}) < 0.5) ? Math.Sinh({0}) + 2 * Math.Pow(Math.Sinh(0.5 * {0}), 2) "
            + ": Math.Exp({0}) - 1",
        Op.Log1p => "(Math.Abs({0}) < 1 ? ({0} - (1.0 + {0} - 1)) / (1.0 + {0}) : 0) + Math.Log(1.0 + {0})",
        Op.Atan2 => "Math.Atan2({0} + 0.0, {1} + 0.0)",
        Op.Saturate => "1.0 * {0} * {1} > 1 ? 1 / (1.0 / {0} + {1}) : {0} / (1 + 1.0 * {0} * {1})",
        Op.Ceil => "Math.Ceiling({0})",
        Op.Min or Op.Max => $"Math.{op}({{0}}, {{1}})",
        _ => $"Math.{op}({{0}})",
    };

    private static string Truth(string test) => test + " ? 1.0 : 0.0";

    private static (double Low, double High) WholeRange(Op op, (double Low, double High) a, (double Low, double High) b)
    {
        double[] products = [a.Low * b.Low, a.Low * b.High, a.High * b.Low, a.High * b.High];
        return op switch
        {
            Op.Add => (a.Low + b.Low, a.High + b.High),
            Op.Subtract => (a.Low - b.High, a.High - b.Low),
            Op.Negate => (-a.High, -a.Low),
            Op.Multiply => (products.Min(), products.Max()),
            Op.Min => (Math.Min(a.Low, b.Low), Math.Min(a.High, b.High)),
            Op.Max => (Math.Max(a.Low, b.Low), Math.Max(a.High, b.High)),
            Op.Mod when b.Low > 0 && b.High < int.MaxValue / 2 => (0, b.High - 1),
            _ => (double.NegativeInfinity, double.PositiveInfinity),
        };
    }
}
