using System.Collections.Immutable;
using ModelLang.Symbolic;

namespace ModelLang.Compiler.Binding;

/// <summary>
/// A name that needs no declaration. One with an operation applies it to each element of its arguments.
/// </summary>
internal sealed record BuiltIn(string Name, string Signature, string Description)
{
    public Op? Operation { get; init; }

    public int FewestArguments { get; init; } = 1;

    public int MostArguments { get; init; } = 1;

    public bool TakesLoops { get; init; }

    public bool IsFunction => MostArguments > 0;
}

internal static class BuiltIns
{
    public static ImmutableArray<BuiltIn> All { get; } =
    [
        new("t", "t", "Time.") { FewestArguments = 0, MostArguments = 0 },
        new("pi", "pi", "3.14159...") { FewestArguments = 0, MostArguments = 0 },
        Unary("exp", Op.Exp, "e to the power x."),
        Unary("log", Op.Log, "The natural logarithm."),
        Unary("ln", Op.Log, "The natural logarithm."),
        Unary("log10", Op.Log10, "The logarithm to base 10."),
        Unary("expm1", Op.Expm1, "exp(x) - 1, accurate for a tiny x too."),
        Unary("log1p", Op.Log1p, "log(1 + x), accurate for a tiny x too."),
        Unary("sqrt", Op.Sqrt, "The square root."),
        Unary("sin", Op.Sin, "The sine of an angle in radians."),
        Unary("cos", Op.Cos, "The cosine of an angle in radians."),
        Unary("tan", Op.Tan, "The tangent of an angle in radians."),
        Unary("asin", Op.Asin, "The inverse sine, from -pi/2 to pi/2."),
        Unary("acos", Op.Acos, "The inverse cosine, from 0 to pi."),
        Unary("atan", Op.Atan, "The inverse tangent, from -pi/2 to pi/2."),
        new("atan2", "atan2(y, x)", "The angle of the point (x, y), above -pi and up to pi.")
        {
            Operation = Op.Atan2, FewestArguments = 2, MostArguments = 2,
        },
        Unary("sinh", Op.Sinh, "The hyperbolic sine."),
        Unary("cosh", Op.Cosh, "The hyperbolic cosine."),
        Unary("tanh", Op.Tanh, "The hyperbolic tangent."),
        new("asinh", "asinh(x)", "The inverse hyperbolic sine."),
        new("acosh", "acosh(x)", "The inverse hyperbolic cosine."),
        new("atanh", "atanh(x)", "The inverse hyperbolic tangent."),
        new("saturate", "saturate(x, c)", "x / (1 + c*x), which levels off at 1/c also where x overflows.")
        {
            Operation = Op.Saturate, FewestArguments = 2, MostArguments = 2,
        },
        new("factorial", "factorial(n)", "The product of 1 to n, for a whole number n."),
        Unary("abs", Op.Abs, "The absolute value."),
        Unary("sign", Op.Sign, "-1, 0 or 1, as x is negative, zero or positive."),
        Unary("floor", Op.Floor, "The largest whole number that is not above x."),
        Unary("ceil", Op.Ceil, "The smallest whole number that is not below x."),
        new("mod", "mod(x, m)", "The remainder of x over m, with the sign of m.")
        {
            Operation = Op.Mod, FewestArguments = 2, MostArguments = 2,
        },
        new("min", "min(a, b, ...)", "The least of its arguments, of one array, or of the values of a loop.")
        {
            MostArguments = int.MaxValue, TakesLoops = true,
        },
        new("max", "max(a, b, ...)", "The greatest of its arguments, of one array, or of the values of a loop.")
        {
            MostArguments = int.MaxValue, TakesLoops = true,
        },
        new("sum", "sum(x[i] for i in index)", "The sum over a loop, or of a whole array.") { TakesLoops = true },
        new("product", "product(x[i] for i in index)", "The product over a loop, or of a whole array.")
        {
            TakesLoops = true,
        },
        new("integral", "integral(x(s) for s in t - tau .. t)", "A distributed delay.") { TakesLoops = true },
        new("initial", "initial(x)", "The value that x has at the start of the run, before any event."),
        new("new", "new(term)", "Marks a term as new infections or births, and evaluates to it.")
        {
            Operation = Op.New,
        },
        new("per_capita", "per_capita(rate)", "In a flow, the rate times the flow's source."),
        new("per_volume", "per_volume(rate, volume, ...)", "A flow of amounts between states that are concentrations.")
        {
            FewestArguments = 2, MostArguments = int.MaxValue,
        },
        new("reversible", "reversible(rate)", "A net rate whose two directions jump apart in a stochastic run."),
        new("exponential", "exponential(mean)", "After 'after': a stay that ends at the constant rate 1/mean."),
        new("erlang", "erlang(stages, mean)", "After 'after': a stay made of equal exponential stages.")
        {
            FewestArguments = 2, MostArguments = 2,
        },
        new("fixed", "fixed(duration)", "After 'after': a stay of exactly this length."),
        new("table", "table(\"file.csv\", \"column\")", "Fills the declared array from a file; the column is optional.")
        {
            MostArguments = 2,
        },
        new(
            "series",
            "series(\"file.csv\", \"column\", linear, repeat)",
            "A data column against time: step, linear or spline. With repeat, it repeats each period.")
        {
            FewestArguments = 2, MostArguments = 4,
        },
    ];

    private static Dictionary<string, BuiltIn> ByName { get; } = All.ToDictionary(one => one.Name);

    public static BuiltIn? Find(string name) => ByName.GetValueOrDefault(name);

    private static BuiltIn Unary(string name, Op operation, string description) =>
        new(name, $"{name}(x)", description) { Operation = operation };
}
