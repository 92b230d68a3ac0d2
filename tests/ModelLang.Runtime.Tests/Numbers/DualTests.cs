using ModelLang.Runtime.Numbers;
using ModelLang.Tests;
using D = ModelLang.Runtime.Numbers.Dual<ModelLang.Runtime.Numbers.Scalar>;

namespace ModelLang.Runtime.Tests.Numbers;

public class DualTests
{
    public static TheoryData<string> Operations => Operation.Named(Operation.All);

    [Theory]
    [MemberData(nameof(Operations))]
    public void First_and_second_derivatives_match_differences(string name)
    {
        const double H = 1e-3;
        foreach ((double a, double b) in new[] { (0.3, 1.7), (0.8, 0.35) })
        {
            Dual<D> result = Operation.Apply(name, Moving(a, 1), Moving(b, -0.5));
            double[] f = [.. Enumerable.Range(-2, 5).Select(k => Operation.Apply(name, a + (k * H), b - (k * H / 2)))];
            double first = ((8 * (f[3] - f[1])) - f[4] + f[0]) / (12 * H);
            double second = ((16 * (f[3] + f[1])) - f[4] - f[0] - (30 * f[2])) / (12 * H * H);
            Assert.Equal(f[2], result.Value.Value.Value);
            Close.To(first, result.Value.Tangent.Value, 1e-8, 1e-11);
            Close.To(first, result.Tangent.Value.Value, 1e-8, 1e-11);
            Close.To(second, result.Tangent.Tangent.Value, 1e-7, 1e-8);
        }
    }

    [Theory]
    [InlineData("sqrt", 0, 0, 0, 1, 0)]
    [InlineData("power", 0, 1, 2, 1, 0)]
    [InlineData("power", 0, 1, 1, 0, 1)]
    [InlineData("power", -2, 1, 3, 0, 12)]
    [InlineData("abs", 0, -1, 0, 0, 1)]
    [InlineData("max", 0, 1, 0, 0, 1)]
    [InlineData("min", 0, 1, 0, 0, 0)]
    public void Edges_have_one_sided_derivatives(string name, double a, double da, double b, double db, double slope) =>
        Assert.Equal(slope, Operation.Apply(name, new D(new(a), new(da)), new D(new(b), new(db))).Tangent.Value);

    private static Dual<D> Moving(double value, double speed) => new(new D(new(value), new(speed)), D.Of(speed));
}
