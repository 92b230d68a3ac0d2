using System.Text;

namespace ModelLang.Data.Tests;

public sealed class TextDecoderTests
{
    private const string Sample = "parameter β = 0.3 # durée, 感染\r\n";

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-8", false)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-32", true)]
    [InlineData("utf-32BE", true)]
    public void Unicode_comes_back_as_written(string name, bool marked)
    {
        var encoding = Encoding.GetEncoding(name);
        byte[] bytes = [.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes(Sample)];
        using TextReader stream = TextDecoder.Open(bytes);

        Assert.Equal(Sample, TextDecoder.Decode(bytes));
        Assert.Equal(Sample, stream.ReadToEnd());
    }

    [Fact]
    public void What_is_not_UTF8_is_Windows_1252() =>
        Assert.Equal("é µ €", TextDecoder.Decode([0xE9, 32, 0xB5, 32, 0x80]));

    [Fact]
    public void No_bytes_are_no_text() => Assert.Equal("", TextDecoder.Decode([]));
}
