using System.Globalization;
using System.Text;
using ModelLang.Cli.Output;

namespace ModelLang.Cli.Tests;

public sealed class NumberBytesTests
{
    [Fact]
    public void Numbers_are_written_as_the_library_writes_them()
    {
        var random = new Random(1);
        byte[] text = new byte[NumberBytes.Longest];
        for (int i = 0; i < 200_000; i++)
        {
            long digits = random.NextInt64((long)Math.Pow(10, random.Next(1, 19)));
            string typed = FormattableString.Invariant($"{(i % 2 == 0 ? '-' : '+')}0.{digits}e{random.Next(-14, 19)}");
            double value = double.Parse(typed, CultureInfo.InvariantCulture);

            Assert.Equal(
                value.ToString(CultureInfo.InvariantCulture),
                Encoding.ASCII.GetString(text, 0, NumberBytes.Write(value, text)));
        }
    }
}
