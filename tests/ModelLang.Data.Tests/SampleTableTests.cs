using System.Text;
using CsCheck;
using static ModelLang.Data.Tests.Files;

namespace ModelLang.Data.Tests;

public sealed class SampleTableTests
{
    [Theory]
    [InlineData("beta\n0.5\n0.25\n0.5")]
    [InlineData("beta\n0,5\n0,25\n0,5")]
    [InlineData("Draws from the prior\nbeta\n0.5\n0.25\n0.5\n\nThree in all")]
    [InlineData(",beta\n0,0.5\n1,0.25\n2,0.5")]
    public void One_column_keeps_its_order_and_repeats(string text)
    {
        SampleTable table = Text(text).Samples();

        Assert.Equal(["beta"], table.Names);
        Assert.Equal([0.5, 0.25, 0.5], table.Values);
    }

    [Theory]
    [InlineData("a\n1\nO.5", "3,1", "'O.5'")]
    [InlineData("a\n1x\n2", "2,1", "'1x'")]
    [InlineData("a,a\n1,2", "1,2", "Two columns")]
    [InlineData("a,,b\n1,2,3", "1,2", "no name")]
    [InlineData("a,b\n1,NA", "2,2", "missing value")]
    public void Every_cell_must_be_a_named_number(string text, string place, string words) =>
        AssertRefused(() => Text(text).Samples(), place, words);

    [Fact]
    public void Remarks_are_left_out_but_numbers_under_an_unknown_name_are_kept_for_the_caller_to_refuse() =>
        Assert.Equal(["a", "typo"], Text("a,note,typo\n1,checked,2").Samples(name => name == "a").Names);

    [Fact]
    public void A_fault_far_down_a_long_file_has_its_line()
    {
        string rows = string.Concat(Enumerable.Repeat("0.25,3\r\n\r\n", 20_000));

        AssertRefused(() => Text($"a,b\r\n{rows}1,x").Samples(), "40002,2", "'x'");
    }

    [Fact]
    public void Any_doubles_come_back_exactly_in_either_convention() =>
        Gen.Select(Gen.Double.Where(double.IsFinite).Array[3].Array[1, 6], Gen.Bool).Sample(
            (rows, european) =>
            {
                double[][] all = [[0.5, 0.5, 0.5], .. rows];
                string text = "a,b,c\n" + string.Join('\n', all.Select(row => string.Join(',', row)));
                Table table = Text(european ? text.Replace(',', ';').Replace('.', ',') : text);
                Assert.Equal(all.SelectMany(row => row), table.Samples().Values);
            },
            seed: "0000000000000",
            threads: 1);

    [Fact]
    public void Any_text_gives_numbers_or_a_placed_error()
    {
        string[] pieces =
            ["1", "2", "0.5", "y", "x", ",", ",", ";", "\t", " ", "\n", "\n", "\r", "\"", "#", "-", "NA", "1/2/"];
        var axis = new TableAxis("i", ["1", "2"]);
        Func<Table, double[]>[] uses =
        [
            table => table.Samples().Values, table => table.Series("y").Values, table => table.Matrix(axis, axis),
            table => table.Vector(axis), table => table.Vector(axis, "y"),
        ];
        var random = new Random(1);
        for (int i = 0; i < 10_000; i++)
        {
            string text = string.Concat(random.GetItems(pieces, random.Next(16)));
            Exception? error = Record.Exception(
                () => Assert.All(uses[i % uses.Length](Text(text)), value => Assert.True(double.IsFinite(value))));
            Assert.True(
                error is null or TableException { Row: > 0, Column: > 0 },
                $"{Convert.ToHexString(Encoding.UTF8.GetBytes(text))}: {error}");
        }
    }
}
