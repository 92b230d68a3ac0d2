using ModelLang.Runtime.Curves;

namespace ModelLang.Runtime.Numbers;

/// <summary>In place of a value, whether it is computed from anything that was marked.</summary>
internal readonly record struct Dependence(bool IsMarked) : IArithmetic<Dependence>
{
    public static Dependence Of(double value) => default;

    public static Dependence operator +(Dependence a, Dependence b) => new(a.IsMarked | b.IsMarked);

    public static Dependence operator -(Dependence a, Dependence b) => a + b;

    public static Dependence operator *(Dependence a, Dependence b) => a + b;

    public static Dependence operator /(Dependence a, Dependence b) => a + b;

    public static Dependence operator -(Dependence a) => a;

    public static Dependence MultiplyAdd(Dependence a, Dependence b, Dependence c) => a + b + c;

    public static Dependence Square(Dependence a) => a;

    public static Dependence Exp(Dependence a) => a;

    public static Dependence Log(Dependence a) => a;

    public static Dependence Log10(Dependence a) => a;

    public static Dependence Sqrt(Dependence a) => a;

    public static Dependence Sin(Dependence a) => a;

    public static Dependence Cos(Dependence a) => a;

    public static Dependence Tan(Dependence a) => a;

    public static Dependence Asin(Dependence a) => a;

    public static Dependence Acos(Dependence a) => a;

    public static Dependence Atan(Dependence a) => a;

    public static Dependence Sinh(Dependence a) => a;

    public static Dependence Cosh(Dependence a) => a;

    public static Dependence Tanh(Dependence a) => a;

    public static Dependence Abs(Dependence a) => a;

    public static Dependence Sign(Dependence a) => a;

    public static Dependence Floor(Dependence a) => a;

    public static Dependence Ceil(Dependence a) => a;

    public static Dependence Power(Dependence a, Dependence b) => a + b;

    public static Dependence Min(Dependence a, Dependence b) => a + b;

    public static Dependence Max(Dependence a, Dependence b) => a + b;

    public static Dependence Mod(Dependence a, Dependence b) => a + b;

    public static Dependence Less(Dependence a, Dependence b) => a + b;

    public static Dependence LessOrEqual(Dependence a, Dependence b) => a + b;

    public static Dependence Equal(Dependence a, Dependence b) => a + b;

    public static Dependence If(Dependence condition, Dependence then, Dependence otherwise) =>
        condition + then + otherwise;

    public static Dependence Apply(Curve curve, Dependence a) => a;
}
