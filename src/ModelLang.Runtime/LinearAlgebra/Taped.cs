using System.Runtime.CompilerServices;
using ModelLang.Runtime.Curves;
using ModelLang.Runtime.Numbers;
using D = ModelLang.Runtime.Numbers.Dual<ModelLang.Runtime.Numbers.Scalar>;

namespace ModelLang.Runtime.LinearAlgebra;

/// <summary>
/// A value whose operations are recorded on the thread's <see cref="Tape"/>. Which operations are recorded never
/// depends on the values, so one plan serves every state.
/// </summary>
internal readonly struct Taped(double value, int node) : IArithmetic<Taped>
{
    public readonly double Value = value;

    /// <summary>Its place on the tape; 0 for what does not depend on the state.</summary>
    public readonly int Node = node;

    private D Fixed => D.Of(Value);

    private D Moving => new(new(Value), new(1));

    public static Taped Of(double value) => new(value, 0);

    public static Taped operator +(Taped a, Taped b) => Record(a.Value + b.Value, a, 1, b, 1);

    public static Taped operator -(Taped a, Taped b) => Record(a.Value - b.Value, a, 1, b, -1);

    public static Taped operator *(Taped a, Taped b) => Record(a.Value * b.Value, a, b.Value, b, a.Value);

    public static Taped operator /(Taped a, Taped b) =>
        Record(a.Value / b.Value, a, 1 / b.Value, b, -a.Value / b.Value / b.Value);

    public static Taped operator -(Taped a) => Record(-a.Value, a, -1, default, 0);

    public static Taped MultiplyAdd(Taped a, Taped b, Taped c) => (a * b) + c;

    public static Taped Scale(Taped a, Taped factor) =>
        Record(a.Value == 0 ? 0 : a.Value * factor.Value, a, factor.Value, factor, a.Value);

    public static Taped Square(Taped a) => Chain(a, D.Square(a.Moving));

    public static Taped Exp(Taped a) => Chain(a, D.Exp(a.Moving));

    public static Taped Log(Taped a) => Chain(a, D.Log(a.Moving));

    public static Taped Log10(Taped a) => Chain(a, D.Log10(a.Moving));

    public static Taped Expm1(Taped a) => Chain(a, D.Expm1(a.Moving));

    public static Taped Log1p(Taped a) => Chain(a, D.Log1p(a.Moving));

    public static Taped Sqrt(Taped a) => Chain(a, D.Sqrt(a.Moving));

    public static Taped Sin(Taped a) => Chain(a, D.Sin(a.Moving));

    public static Taped Cos(Taped a) => Chain(a, D.Cos(a.Moving));

    public static Taped Tan(Taped a) => Chain(a, D.Tan(a.Moving));

    public static Taped Asin(Taped a) => Chain(a, D.Asin(a.Moving));

    public static Taped Acos(Taped a) => Chain(a, D.Acos(a.Moving));

    public static Taped Atan(Taped a) => Chain(a, D.Atan(a.Moving));

    public static Taped Sinh(Taped a) => Chain(a, D.Sinh(a.Moving));

    public static Taped Cosh(Taped a) => Chain(a, D.Cosh(a.Moving));

    public static Taped Tanh(Taped a) => Chain(a, D.Tanh(a.Moving));

    public static Taped Abs(Taped a) => Kinked(a.Value == 0, Chain(a, D.Abs(a.Moving)));

    public static Taped Sign(Taped a) => Step(D.Sign(a.Fixed));

    public static Taped Floor(Taped a) => Step(D.Floor(a.Fixed));

    public static Taped Ceil(Taped a) => Step(D.Ceil(a.Fixed));

    public static Taped Power(Taped a, Taped b) => Chain(a, D.Power(a.Moving, b.Fixed), b, D.Power(a.Fixed, b.Moving));

    public static Taped Atan2(Taped y, Taped x) => Chain(y, D.Atan2(y.Moving, x.Fixed), x, D.Atan2(y.Fixed, x.Moving));

    public static Taped Saturate(Taped x, Taped c) =>
        Chain(x, D.Saturate(x.Moving, c.Fixed), c, D.Saturate(x.Fixed, c.Moving));

    public static Taped Mod(Taped a, Taped b) => Chain(a, D.Mod(a.Moving, b.Fixed), b, D.Mod(a.Fixed, b.Moving));

    public static Taped Min(Taped a, Taped b) =>
        Kinked(a.Value == b.Value, Choose(a.Value <= b.Value || double.IsNaN(a.Value), a, b));

    public static Taped Max(Taped a, Taped b) =>
        Kinked(a.Value == b.Value, Choose(a.Value >= b.Value || double.IsNaN(a.Value), a, b));

    public static Taped Less(Taped a, Taped b) => Step(D.Less(a.Fixed, b.Fixed));

    public static Taped LessOrEqual(Taped a, Taped b) => Step(D.LessOrEqual(a.Fixed, b.Fixed));

    public static Taped Equal(Taped a, Taped b) => Step(D.Equal(a.Fixed, b.Fixed));

    public static Taped If(Taped condition, Taped then, Taped otherwise) =>
        Choose(condition.Value != 0, then, otherwise);

    public static Taped Apply(Curve curve, Taped a) => Chain(a, D.Apply(curve, a.Moving));

    public static bool IsZero(Taped a) => a.Node == 0 && a.Value == 0;

    private static Taped Step(D result) => Of(result.Value.Value);

    private static Taped Kinked(bool isAtKink, Taped result)
    {
        if (isAtKink && result.Node != 0)
        {
            Tape.NoteKink();
        }

        return result;
    }

    private static Taped Choose(bool first, Taped a, Taped b) =>
        Record(first ? a.Value : b.Value, a, first ? 1 : 0, b, first ? 0 : 1);

    private static Taped Chain(Taped a, D result) => Record(result.Value.Value, a, result.Tangent.Value, default, 0);

    private static Taped Chain(Taped a, D byA, Taped b, D byB) =>
        Record(byA.Value.Value, a, byA.Tangent.Value, b, byB.Tangent.Value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Taped Record(double value, Taped a, double byA, Taped b, double byB) =>
        new(value, (a.Node | b.Node) == 0 ? 0 : Tape.Record(a.Node, byA, b.Node, byB));
}
