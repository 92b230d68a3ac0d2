using ModelLang.Compiler.Diagnostics;

namespace ModelLang.Compiler.Tests.Diagnostics;

public class SpellingTests
{
    [Theory]
    [InlineData("gama", "beta gamma", "gamma")]
    [InlineData("btea", "zeta beta", "beta")]
    [InlineData("s", "I S", "S")]
    [InlineData("beta", "zeta β", "β")]
    [InlineData("ω", "omega", "omega")]
    [InlineData("R0", "R R₀", "R₀")]
    [InlineData("birthRate", "birth_rates birth_rate", "birth_rate")]
    [InlineData("z", "x y", null)]
    [InlineData("delta", "gamma delta", null)]
    public void The_nearest_name_is_offered_when_it_is_near(string name, string candidates, string? expected) =>
        Assert.Equal(expected, Spelling.Closest(name, candidates.Split(' ')));

    [Fact]
    public void The_search_is_bounded() =>
        Assert.Equal("gamma", Spelling.Closest("gama", Enumerable.Repeat("gamma", int.MaxValue)));
}
