namespace ModelLang.Symbolic;

/// <summary>The meaning of each operation on numbers.</summary>
internal static class Arithmetic
{
    /// <summary>Applies a unary or binary operation; a unary one ignores <paramref name="b"/>.</summary>
    public static double Apply(Op op, double a, double b) => op switch
    {
        Op.New => a,
        Op.Add => a + b,
        Op.Subtract => a - b,
        Op.Multiply => a * b,
        Op.Divide => a / b,
        Op.Negate => -a,
        Op.Power => Math.Pow(a, b),
        Op.Exp => Math.Exp(a),
        Op.Log => Math.Log(a),
        Op.Log10 => Math.Log10(a),
        Op.Expm1 => Math.Abs(a) < 0.5 ? Math.Sinh(a) + (2 * Math.Pow(Math.Sinh(a / 2), 2)) : Math.Exp(a) - 1,
        Op.Log1p => Math.Log(1 + a) + (Math.Abs(a) < 1 ? (a - (1 + a - 1)) / (1 + a) : 0),
        Op.Sqrt => Math.Sqrt(a),
        Op.Sin => Math.Sin(a),
        Op.Cos => Math.Cos(a),
        Op.Tan => Math.Tan(a),
        Op.Asin => Math.Asin(a),
        Op.Acos => Math.Acos(a),
        Op.Atan => Math.Atan(a),
        Op.Sinh => Math.Sinh(a),
        Op.Cosh => Math.Cosh(a),
        Op.Tanh => Math.Tanh(a),
        Op.Saturate => a * b > 1 ? 1 / ((1 / a) + b) : a / (1 + (a * b)),
        Op.Abs => Math.Abs(a),
        Op.Sign => double.IsNaN(a) ? a : Math.Sign(a),
        Op.Floor => Math.Floor(a),
        Op.Ceil => Math.Ceiling(a),
        Op.Min => Math.Min(a, b),
        Op.Max => Math.Max(a, b),
        Op.Mod => a - (b * Math.Floor(a / b)),

        // Adding 0 turns −0 into 0, which a model cannot tell apart.
        Op.Atan2 => Math.Atan2(a + 0.0, b + 0.0),
        Op.Less => Truth(a < b),
        Op.LessOrEqual => Truth(a <= b),
        Op.Greater => Truth(a > b),
        Op.GreaterOrEqual => Truth(a >= b),
        Op.Equal => Truth(a == b),
        Op.NotEqual => Truth(a != b),
        Op.And => Truth(a != 0 && b != 0),
        Op.Or => Truth(a != 0 || b != 0),
        Op.Not => Truth(a == 0),
        _ => throw new ArgumentOutOfRangeException(nameof(op), op, "Not an operation on numbers."),
    };

    private static double Truth(bool value) => value ? 1 : 0;
}
