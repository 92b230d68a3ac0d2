using ModelLang.Runtime.Numbers;
using ModelLang.Tests;

namespace ModelLang.Runtime.Tests.Numbers;

public class LanesTests
{
    private static readonly double[] Special =
        [0, -0.0, 1, -1, double.NaN, double.PositiveInfinity, double.NegativeInfinity, double.Epsilon, Math.PI];

    public static TheoryData<string> Operations => Operation.Named(Operation.All);

    [Theory]
    [MemberData(nameof(Operations))]
    public void Each_lane_agrees_with_a_scalar_whatever_its_neighbours(string name)
    {
        Check<Lanes128>(name);
        Check<Lanes256>(name);
        Check<Lanes512>(name);
        Check<Lanes1024>(name);
    }

    [Fact]
    public void A_rough_power_is_within_one_percent()
    {
        for (double x = 1e-30; x < 1e30; x *= 1.37)
        {
            Close.To(Math.Pow(x, -0.2), Lanes.RoughPower(new Scalar(x), -0.2).Value, 0.01);
        }
    }

    private static void Check<V>(string name)
        where V : unmanaged, ILanes<V>
    {
        var random = new Random(1);
        for (int trial = 0; trial < 300; trial++)
        {
            V a = default, b = default;
            for (int lane = 0; lane < V.Count; lane++)
            {
                Lanes.Set(ref a, lane, Draw());
                Lanes.Set(ref b, lane, Draw());
            }

            V result = Operation.Apply(name, a, b);
            for (int lane = 0; lane < V.Count; lane++)
            {
                double x = Lanes.Get(a, lane), y = Lanes.Get(b, lane), actual = Lanes.Get(result, lane);
                double expected = Operation.Apply(name, x, y);
                Assert.True(
                    expected.Equals(actual) || Math.Abs(actual - expected) <= (1e-15 * Math.Abs(expected)) + 1e-322,
                    $"{name}({x:R}, {y:R}) is {expected:R}, not {actual:R}");
                Assert.Equal(Lanes.Get(Operation.Apply(name, V.Of(x), V.Of(y)), 0), actual);
            }
        }

        double Draw() => random.Next(8) == 0 ? Special[random.Next(Special.Length)] : Operation.Draw(random);
    }
}
