using ModelLang.Compiler.Diagnostics;
using ModelLang.Compiler.Text;

namespace ModelLang.Compiler.Tests.Diagnostics;

public class DiagnosticFormatterTests
{
    [Theory]
    [InlineData("a\r\nx = «bad» + 1\r\nb", "(2,5)", "x = bad + 1", "    ^^^")]
    [InlineData("\t𝛾 «人»", "(1,5)", "    𝛾 人", "      ^^")]
    [InlineData("\u001B[2J«x»", "(1,5)", "\uFFFD[2Jx", "    ^")]
    [InlineData("x =«»\n", "(1,4)", "x =", "   ^")]
    [InlineData("x «(a\nb)»", "(1,3)", "x (a", "  ^^")]
    public void The_span_is_marked_under_its_line(string marked, string place, string line, string marks) =>
        Assert.Equal($"a.model{place}: error ML9999: Wrong.\n    {line}\n    {marks}", Format(marked));

    [Fact]
    public void A_long_line_is_cut_around_the_span()
    {
        string[] lines = Format($"{new string('a', 5000)}«X»{new string('b', 5000)}").Split('\n');

        Assert.Matches(@"^    \.\.\.a{50}Xb{59}\.\.\.$", lines[1]);
        Assert.Equal(lines[1].IndexOf('X'), lines[2].IndexOf('^'));
    }

    private static string Format(string marked)
    {
        var source = new SourceText("a.model", marked.Replace("«", "").Replace("»", ""));
        var span = new SourceSpan(source, marked.IndexOf('«'), marked.IndexOf('»') - 1);
        return DiagnosticFormatter.Format(new DiagnosticRule("ML9999", "", "").At(span, "Wrong."));
    }
}
