namespace ModelLang.LanguageServer.Tests;

public class HoverTests
{
    private const string Seir = """
        import incidence
        constant n = 2 * 3
        parameter beta = 0.4, sigma = 1/4, mu = 0.01
        parameter gamma = 1/5 {1/day}  # recoveries per day
        state S = 2 * 495, E = 0, I = 10, R = 0
        infected E, I
        let N = S + E + I + R  # everybody
        -> S : mu * N
        S -> E : standard(beta, S, I, N)
        E -> I : sigma * E
        I -> R : gamma * I
        S, E, I, R -> : per_capita(mu)
        """;

    [Theory]
    [InlineData("gamma * I", "parameter gamma = 1/5 {1/day}", "recoveries per day", "Value: 0.2", "Unit: 1/day")]
    [InlineData("n = 2", "constant n = 2 * 3", "Value: 6")]
    [InlineData("N)", "let N = S + E + I + R", "everybody")]
    [InlineData("S = 2", "Initial value: 990")]
    [InlineData("I = 10", "I' = sigma*E - gamma*I - mu*I")]
    [InlineData("standard(", "function standard(beta, S, I, N)", "Standard incidence")]
    [InlineData("incidence", "mass_action(beta, S, I)")]
    [InlineData("per_capita", "per_capita(rate)")]
    [InlineData("-> E", "Counts in **F**", "E gains beta*S*I/N")]
    [InlineData("-> I", "Counts in **V**", "E loses sigma*E\nI gains sigma*E")]
    [InlineData("-> S", "neither F nor V")]
    [InlineData("infected", "R0 = beta*sigma/((gamma + mu)*(sigma + mu))", "= 1.8315")]
    public async Task A_hover_tells_what_is_there(string at, params string[] parts)
    {
        string? hover = await HoverAsync(Seir.Insert(Seir.IndexOf(at, StringComparison.Ordinal) + 1, "|"));
        Assert.All(parts, part => Assert.Contains(part, hover, StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("state |x = 1, x' = 0\nx'' = -x", "```modellang\nx'' = -x\n```")]
    [InlineData("index g = [a, b]\nstate |S[g] = [1, 2]\nS[i] -> : 3 * S[i] for i in g", "S[i]' = -3*S[i]  for i in g")]
    [InlineData("parameter |p[i in 1..20] = i / 2", "Value: 0.5, 1, 1.5, 2, 2.5, 3, 3.5, 4, ... (20 elements)")]
    [InlineData("state |x = 1\nx(t+1) = x / 2", "x(t + 1) = x/2")]
    [InlineData("state |E = 1, I = 0\nE -> I after erlang(2, 4)", "' = ")]
    [InlineData("state x = 1\nx(t+1) |= new(2 * x) + x / 2", "Counts in **T**")]
    [InlineData("parameter a = 1  # kept\nlet b = (\noutput y = |a +", "kept")]
    [InlineData("function f(x) = 2 * |x\nparameter x = 1", "an argument")]
    public async Task Other_forms_have_their_hover(string marked, string part) =>
        Assert.Contains(part, await HoverAsync(marked), StringComparison.Ordinal);

    [Theory]
    [InlineData("parameter day = 1 {|day}")]
    [InlineData("parameter a = 1  # |a")]
    public async Task A_unit_or_a_comment_is_no_name(string marked) => Assert.Null(await HoverAsync(marked));

    [Theory]
    [InlineData("state S = 9, I = 1\ninfected I\nS -> I : S * I *", "No R0: the model has errors.")]
    [InlineData("state S = 9, I = 1\ninfected I\nI -> S : I", "No R0: ")]
    [InlineData("state x = 1\nx' = new(3 * x) - 2 * x", "R0 = 1.5")]
    public async Task The_lens_gives_R0_or_the_reason_for_none(string text, string title)
    {
        using Editor editor = await Editor.StartAsync();
        Assert.StartsWith(title, await (await editor.OpenAsync(text)).LensAsync(), StringComparison.Ordinal);
    }

    private static async Task<string?> HoverAsync(string marked)
    {
        using Editor editor = await Editor.StartAsync();
        return await (await editor.OpenAsync(marked)).HoverAsync();
    }
}
