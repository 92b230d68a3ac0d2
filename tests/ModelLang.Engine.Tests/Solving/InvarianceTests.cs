using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Solving;
using ModelLang.Runtime.Sweeping;
using ModelLang.Tests;

namespace ModelLang.Engine.Tests.Solving;

/// <summary>
/// The origin and unit of time, the units of the states and the order of statements change no answer.
/// </summary>
public sealed class InvarianceTests
{
    private const int Models = 200;

    [Fact]
    public void Drawn_models_give_one_answer_however_they_are_posed() => Fuzz.Run(
        Models,
        random => new DrawnOutbreak(random),
        drawn =>
        {
            Random random = drawn.Random;
            Subject subject = new(TestModel.Open(drawn.ToString()));
            Subject reordered = new(TestModel.Open(string.Join('\n', drawn.Statements.OrderBy(_ => random.Next()))));
            var plain = new Units(Origin: 0, Time: 1, Count: 1);
            Units[] others =
            [
                plain with { Origin = random.Next(2) == 0 ? 2020 : -Math.Pow(10, 5 * random.NextDouble()) },
                plain with { Time = Math.Pow(10, (12 * random.NextDouble()) - 6) },
                plain with { Count = Math.Pow(10, (24 * random.NextDouble()) - 12) },
            ];

            double[] expected = Run(subject, plain);

            AssertSame(expected, Run(reordered, plain));
            Assert.All(others, units => AssertSame(expected, Run(subject, units)));
            Assert.All(Swept(subject, [plain, .. others]), row => AssertSame(expected, row));
        });

    private static void AssertSame(double[] expected, double[] actual) =>
        Assert.All(expected.Zip(actual), pair => Close.To(pair.First, pair.Second, 1e-5, 1e-9));

    private static int[] Slots(Subject subject) =>
        [ModelLayout.EndSlot, subject.SlotOf("origin"), subject.SlotOf("day"), subject.SlotOf("head")];

    private static double[] Run(Subject subject, Units units)
    {
        Settings settings = new([.. Slots(subject).Zip(units.Values)]);
        var run = new Simulation(subject.Model, settings, new() { MaxSteps = 500_000 });
        run.AdvanceTo(units.Values[0]);
        return [.. DrawnOutbreak.Results.Select(name => run.Read(subject[name]))];
    }

    private static IEnumerable<double[]> Swept(Subject subject, Units[] rows) => Subject.Rows(new SweepJob(
        subject.Model,
        Settings.None,
        [.. Slots(subject)],
        (row, into) => rows[row].Values.CopyTo(into),
        [.. DrawnOutbreak.Results.Select(name => new Measure(MeasureKind.Final, subject[name]))])
    {
        Count = rows.Length,
    }).Select(row => row.Failure is null ? row.Measures : throw new InvalidOperationException(row.Failure));

    private sealed record Units(double Origin, double Time, double Count)
    {
        public double[] Values => [Origin + (DrawnOutbreak.Days * Time), Origin, Time, Count];
    }
}
