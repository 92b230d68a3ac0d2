using ModelLang.Runtime.Curves;
using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Tests.Kernels;
using ModelLang.Runtime.Timing;
using ModelLang.Tests;

namespace ModelLang.Runtime.Tests.Timing;

public class SwitchScheduleTests
{
    private static readonly double[] Knots = [0, 0.1, 0.3, 33.3, 33.3000001, 99, 250];

    [Theory]
    [InlineData(0.01)]
    [InlineData(1e-12)]
    public void Both_edges_of_a_pulse_are_found_exactly(double width)
    {
        List<Stop> stops = Stops(new Timed("box", 2, 0), 50, 50 + width);
        Assert.Equal([50, 50 + width], stops.Select(stop => stop.Time));
        Assert.All(
            stops, s => Assert.Equal((Math.BitDecrement(s.Time), Math.BitIncrement(s.Time)), (s.Before, s.After)));
    }

    [Fact]
    public void A_switch_at_the_start_is_left_behind_and_one_at_the_end_is_kept()
    {
        var schedule = new SwitchSchedule(new Timed("box", 2, 0));
        Assert.InRange(schedule.Start([0, 0, 0, 0, 0, 100], 0, 100), double.Epsilon, 1e-20);
        Assert.Equal([100, double.PositiveInfinity], new[] { schedule.Next().Time, schedule.Next().Time });
    }

    [Fact]
    public void A_weekly_window_has_one_stop_at_each_edge_and_costs_few_evaluations()
    {
        var model = new Timed("weekly", 1, 1);
        List<Stop> stops = Stops(model, 0.7, 0.5);
        Assert.Equal(285, stops.Count);
        foreach ((int i, Stop stop) in stops.Index())
        {
            Close.To(((i + 1) / 2 * 0.7) + (i % 2 == 0 ? 0.5 : 0), stop.Time, 1e-14);
            Assert.Equal((i % 2 == 0, i % 2 == 1), (IsOpen(stop.Before), IsOpen(stop.After)));
        }

        Assert.InRange(model.Calls, 1, 50 * stops.Count);

        static bool IsOpen(double t) => t - (0.7 * Math.Floor(t / 0.7)) < 0.5;
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(1 - 1e-9)]
    public void A_wave_that_barely_passes_a_level_is_caught_each_time(double level)
    {
        List<Stop> stops = Stops(new Timed("wave", 1, 0), level);
        for (int turn = 0; turn < 16; turn++)
        {
            foreach (double phase in new[] { Math.Asin(level), Math.PI - Math.Asin(level) })
            {
                Assert.Contains(stops, stop => Math.Abs(stop.Time - (turn * Math.Tau) - phase) < 1e-9);
            }
        }

        Assert.InRange(stops.Count, 32, 64);
    }

    [Fact]
    public void Every_knot_of_a_series_is_a_stop() =>
        Assert.Equal(Knots[1..^1], Stops(new Timed("knots", 0, 1)).Select(stop => stop.Time));

    [Theory]
    [InlineData("rounding")]
    [InlineData("touching")]
    public void What_intervals_cannot_decide_neither_hangs_nor_hides_a_pulse(string name)
    {
        var model = new Timed(name, 3, 0);
        List<Stop> stops = Stops(model, 50, 50 + 1e-9);
        Assert.Equal([50, 50 + 1e-9], stops.Select(stop => stop.Time).Where(time => time > 2));
        Assert.InRange(model.Calls, 1, 50_000);
    }

    [Theory]
    [InlineData("bell", 1)]
    [InlineData("bell", 1e-3)]
    [InlineData("bell", 1e-9)]
    [InlineData("faint", 1e-3)]
    [InlineData("ramps", 1e-3)]
    [InlineData("spike", 1e-6)]
    public void A_smooth_pulse_has_a_stop_near_its_peak(string name, double width)
    {
        var model = new Timed(name, 0, 0);
        List<Stop> stops = Stops(model, 61.3, width);
        Assert.Contains(stops, stop => Math.Abs(stop.Time - 61.3) <= width && !stop.IsSwitch);
        Assert.InRange(stops.Count, 1, 8);
        Assert.InRange(model.Calls, 1, 400);
    }

    [Fact]
    public void Stops_are_found_again_only_when_their_settings_change()
    {
        var model = new Timed("wave", 1, 0);
        var schedule = new SwitchSchedule(model);
        List<Stop> first = Stops(schedule, 0.5, 1);
        int calls = model.Calls;
        Assert.Equal(first, Stops(schedule, 0.5, 2));
        Assert.Equal(calls, model.Calls);
        Assert.Equal(Stops(model, 0.25, 2), Stops(schedule, 0.25, 2));
    }

    private static List<Stop> Stops(Timed model, double a = 0, double b = 0) => Stops(new SwitchSchedule(model), a, b);

    private static List<Stop> Stops(SwitchSchedule schedule, double a, double b)
    {
        List<Stop> stops = [];
        schedule.Start([0, 0, 0, 0, a, b], 0, 100);
        for (Stop stop = schedule.Next(); stop != Stop.None; stop = schedule.Next())
        {
            stops.Add(stop);
        }

        return stops;
    }

    private sealed unsafe class Timed(string name, int atZero, int atIntegers) : FormulaModel(LayoutOf(0) with
    {
        TimeSwitches = new SwitchCounts(atZero, atIntegers),
        ForcingCount = atZero + atIntegers == 0 ? 1 : 0,
    })
    {
        private readonly KnotCurve knots = new(Knots);

        protected override void Compute<V>(V t, V* y, V* parameters, Past<V> past, V* result)
        {
            V a = parameters[0], b = parameters[1], u = (t - a) / b, one = V.Of(1);
            V[] values = name switch
            {
                "box" => [t - a, t - b],
                "weekly" => [V.Mod(t, a) - b, t / a],
                "wave" => [V.Sin(t) - a],
                "knots" => [V.Apply(knots, t)],
                "rounding" => [t - a, t - b, V.Square(V.Sin(t)) + V.Square(V.Cos(t)) - one],
                "touching" => [t - a, t - b, (t * t) - t - t + one],
                "bell" => [V.Exp(-V.Square(u))],
                "faint" => [one + (V.Of(1e-6) * V.Exp(-V.Square(u)))],
                "ramps" => [V.Tanh(u + one) - V.Tanh(u - one)],
                _ => [one / (one + V.Square(u))],
            };
            values.CopyTo(new Span<V>(result, values.Length));
        }
    }
}
