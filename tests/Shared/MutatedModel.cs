using System.Text.RegularExpressions;

namespace ModelLang.Tests;

/// <summary>A sample after a few slips, with the path from which its imports and tables are found.</summary>
internal sealed partial record MutatedModel(string Path, string Text)
{
    // The samples seldom mix features, and the mixtures are where the phases can misunderstand each other.
    private static readonly string[] Mixtures =
    [
        """
        constant n = 3
        index k = 1..n
        index side = [left, right]
        parameter a = 0.7, tau = 2, w[i in k] = a/i, M[side, side] = [[a, 0], [1, 2]]
        state S[k] = 9, E[k] = 0, I[k] = 1, R[k] = 0, u[side] = 1, z = 1, z' = 0
        infected E, I
        disease_free S[i] = 10 for i in k
        function f(x, y) = x/(y + x)
        let force[i in k] = sum(w[j]*I[j] for j in 1..i)
        S[i] -> E[i] : new(force[i]*S[i]) for i in k
        E[i] -> I[i] after erlang(n, tau) for i in k
        I[i] -> R[i] after fixed(tau) for i in k
        E[i], I[i] -> : per_capita(a) for i in k
        u' = M @ u - u(t - tau)
        z'' = -f(z, 2) + integral(z(s) for s in t - tau .. t)
        history z = cos(t)
        at 1 : S[i] = S[i]/2 for i in k
        every 2 from 1 : u = 2*u
        when z < 0 and t > 1 : z' = -z'
        output y = max(S[i] for i in k) + mod(t, 2)
        period 4
        simulate from 0 to 5 step 1
        """,
        """
        time discrete {year}
        index k = 0..400
        parameter r = 0.5, c[i in k] = if i > 2 then 1/i else 0
        state x[k] = 1, y = 2 {kg}, A = 1, B = 0
        let total = sum(x), late = total(t - 2)
        x[0](t+1) = new(c @ x)
        x[i](t+1) = r*x[i - 1](t - 1) for i in 1..400
        y(t+1) = y(t - 3)*product(c[j] for j in 3..5) + late
        A -> B after exponential(3)
        2 B -> A : r*B
        at 3 : x = x/2, y = 0
        period 2
        """,
    ];

    /// <summary>What a word may become; $ stands for the word itself.</summary>
    public static string[] Scraps { get; } =
    [
        "0", "-1", "0.5", "1e308", "1e-320", "2147483648", "(0/0)", "(1/0)", "10001", "t", "pi", "\"\"",
        "\"none.csv\"", "[]", "[$, $]", "[[$]]", "$[1]", "$[0, 0]", "$[t]", "$[$]", "$'", "$''", "$()", "$($)",
        "$(t)", "$(t - 1)", "$(t + 1)", "$(t - $)", "-$", "$^$", "$ @ $", "$, $", "$ {day}", "$ {1/0}", "new($)",
        "sum($)", "min($)", "floor($)", "per_capita($)", "fixed($)", "erlang($, $)", "sum($ for q in 1..0)",
        "sum($ for $ in 1..2)", "product($[q] for q in 1..2)", "$ for q in 1..2", "(if $ then $ else 0)",
        "integral($(s) for s in t - 1 .. t)", "integral($ for s in 0 .. $)", "table(\"contacts.csv\")",
        "series(\"rain.csv\", \"$\", step)", "state", "parameter", "constant", "let", "output", "history", "index",
        "at", "when", "\n", "(", "\uD835", "𝛽₀",
    ];

    private static MutatedModel[] Originals { get; } =
    [
        .. Directory.GetFiles(Repository.PathOf("samples"), "*.model", SearchOption.AllDirectories)
            .Order(StringComparer.Ordinal)
            .Select(path =>
                new MutatedModel(path, Comments().Replace(File.ReadAllText(path).ReplaceLineEndings("\n"), ""))),
    ];

    public static IEnumerable<MutatedModel> Mixed =>
        Mixtures.Select(text => new MutatedModel(Repository.PathOf("samples/epidemics/mixed.model"), text));

    public static MutatedModel From(Random random)
    {
        MutatedModel original = random.Next(3) == 0 ? random.Pick([.. Mixed]) : random.Pick(Originals);
        return original with
        {
            Text = random.Mutate(
            original.Text, [.. Mixtures, random.Pick(Originals).Text], Scraps)
        };
    }

    [GeneratedRegex(@"^(#.*)?\n| *#.*", RegexOptions.Multiline)]
    private static partial Regex Comments();
}
