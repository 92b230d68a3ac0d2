using ModelLang.Runtime.Numbers;
using ModelLang.Tests;

namespace ModelLang.Runtime.Tests.Numbers;

public class IntervalTests
{
    public static TheoryData<string> Operations => Operation.Named(Operation.All);

    [Theory]
    [MemberData(nameof(Operations))]
    public void Bounds_hold_every_value_that_scalars_and_lanes_compute(string name)
    {
        var random = new Random(2);
        for (int trial = 0; trial < 3000; trial++)
        {
            Interval a = Draw(), b = Draw(), bounds = Operation.Apply(name, a, b);
            for (int point = 0; point < 6; point++)
            {
                double x = Inside(a), y = Inside(b);
                double lane = Lanes.Get(Operation.Apply(name, Lanes128.Of(x), Lanes128.Of(y)), 0);
                foreach (double value in new[] { Operation.Apply(name, x, y), lane }.Where(double.IsFinite))
                {
                    Assert.True(
                        bounds.Contains(value),
                        $"{name}({x:R}, {y:R}) = {value:R} is outside {bounds.Low:R} .. {bounds.High:R}");
                }
            }
        }

        Interval Draw()
        {
            double one = Operation.Draw(random), other = random.Next(3) == 0 ? one : Operation.Draw(random);
            return Interval.Hull(Interval.Of(one), Interval.Of(other));
        }

        double Inside(Interval range) => random.Next(4) switch
        {
            0 => range.Low,
            1 => range.High,
            2 => Math.Clamp(Math.Round(range.Middle), range.Low, range.High),
            _ => Math.Clamp(range.Low + (random.NextDouble() * range.Width), range.Low, range.High),
        };
    }

    [Theory]
    [MemberData(nameof(Operations))]
    public void Bounds_are_as_tight_as_the_corners_where_a_function_is_monotone(string name)
    {
        Interval bounds = Operation.Apply(name, new Interval(0.3, 0.4), new Interval(1.5, 1.75));
        double[] corners =
            [.. from a in new[] { 0.3, 0.4 } from b in new[] { 1.5, 1.75 } select Operation.Apply(name, a, b)];
        Close.To(corners.Min(), bounds.Low, 1e-14);
        Close.To(corners.Max(), bounds.High, 1e-14);
        Assert.True(bounds.IsContinuous);
    }

    [Fact]
    public void Exact_results_stay_points_and_rounded_ones_hold_the_truth()
    {
        Assert.Equal(Interval.Of(3), (Interval.Of(21) / Interval.Of(7)) + (Interval.Of(0) * Interval.Whole));
        Interval third = Interval.Of(1) / Interval.Of(3);
        Assert.True(Math.FusedMultiplyAdd(third.Low, 3, -1) < 0 && Math.FusedMultiplyAdd(third.High, 3, -1) > 0);
        Assert.Equal(new Interval(1, Math.BitIncrement(1)), Interval.Of(1) + Interval.Of(1e-30));
    }

    [Theory]
    [InlineData("/ log log10 sqrt power tan asin acos sign floor ceil mod less at-most equal if", false)]
    [InlineData("+ - * negate fma square exp sin cos atan sinh cosh tanh abs min max", true)]
    public void A_jump_or_a_gap_is_remembered_through_later_operations(string names, bool isContinuous)
    {
        var wide = new Interval(-2, 2);
        foreach (string name in names.Split(' '))
        {
            Assert.Equal(isContinuous, Operation.Apply(name, wide, wide).IsContinuous);
        }

        Interval broken = Interval.Of(0.5) + (Interval.Of(0.1) * Interval.Sign(wide));
        Assert.All(
            Operation.All.Split(' '), name => Assert.False(Operation.Apply(name, broken, Interval.Of(2)).IsContinuous));
    }

    [Fact]
    public void What_is_nowhere_defined_is_empty() =>
        Assert.True((Interval.Sqrt(new(-2, -1)) + Interval.Of(1)).IsEmpty);
}
