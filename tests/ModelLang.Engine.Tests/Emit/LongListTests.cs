namespace ModelLang.Engine.Tests.Emit;

public class LongListTests
{
    [Fact]
    public void Long_tables_and_series_keep_every_bit()
    {
        string rows = string.Join('\n', Enumerable.Range(1, 20_001).Select(i => $"{i},{1.0 / i:R}"));
        Workspace model = TestModel.Open(
        [
            ("test.model", """
                parameter w[1..20001] = table("long.csv", "v")
                output first = w[7], last = w[20001], now = series("long.csv", "v", step)
                simulate from 1
                """),
            ("long.csv", "t,v\n" + rows),
        ]);
        Assert.Equal((1.0 / 7, 1.0 / 20_001, 1.0 / 3), (model.At("first", 3), model.At("last", 3), model.At("now", 3)));
    }

    [Fact]
    public void Each_of_many_events_does_its_own_work()
    {
        string events = string.Join('\n', Enumerable.Range(1, 250).Select(i => $"at {i} : x = x + {i}"));
        Assert.Equal([5050, 5151, 31_375], TestModel.Open("state x = 0\n" + events).Column("x", 100, 101, 250));
    }
}
