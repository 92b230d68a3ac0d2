using System.Globalization;
using System.Text.RegularExpressions;

namespace ModelLang.Tests;

/// <summary>Seeded trials on random input. MODELLANG_FUZZ=50 runs fifty times as many.</summary>
internal static partial class Fuzz
{
    /// <summary>Only a hang takes this long.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    /// <summary>Fails with the shortest input for each place at which <paramref name="check"/> threw.</summary>
    public static void Run<T>(int count, Func<Random, T> generate, Action<T> check)
    {
        count *= int.Parse(Environment.GetEnvironmentVariable("MODELLANG_FUZZ") ?? "1", CultureInfo.InvariantCulture);
        var failures = new Dictionary<string, string>();
        for (int seed = 1; seed <= count; seed++)
        {
            T input = generate(new Random(seed));
            Exception? problem = null;
            var trial = new Thread(() => problem = Record.Exception(() => check(input))) { IsBackground = true };
            trial.Start();
            if (!trial.Join(Patience))
            {
                Assert.Fail(string.Join("\n\n", failures.Values.Prepend($"Seed {seed} hangs:\n{input}")));
            }

            if (problem is not null)
            {
                string place = problem.StackTrace!.Split('\n').First(line =>
                    line.Contains("ModelLang.", StringComparison.Ordinal));
                string report = $"Seed {seed}: {problem}\n{input}";
                failures[place] = new[] { failures.GetValueOrDefault(place, report), report }.MinBy(one => one.Length)!;
            }
        }

        Assert.True(failures.Count == 0, string.Join("\n\n", failures.Values));
    }

    public static T Pick<T>(this Random random, params IReadOnlyList<T> choices) => choices[random.Next(choices.Count)];

    /// <summary>
    /// The text after a few slips: words changed, dropped or added, and lines moved or taken from others.
    /// </summary>
    public static string Mutate(
        this Random random, string text, IReadOnlyList<string> others, IReadOnlyList<string> scraps)
    {
        for (int slips = random.Pick(1, 1, 2, 3); slips > 0 && text.Length > 0; slips--)
        {
            Match[] words = [.. Words().Matches(text).DefaultIfEmpty(Match.Empty)];
            Match word = random.Pick(words);
            Match[] alike = [.. words.Where(other => KindOf(other) == KindOf(word))];
            string[] lines = text.Split('\n');
            string Put(string replacement) => text.Remove(word.Index, word.Length).Insert(word.Index, replacement);
            int line = random.Next(lines.Length);
            string Borrowed() => random.Pick(random.Pick(text, random.Pick(others)).Split('\n'));
            text = random.Next(10) switch
            {
                0 => Put(""),
                1 or 2 => Put(random.Pick(alike).Value),
                3 or 4 or 5 => Put(random.Pick(scraps).Replace("$", word.Value, StringComparison.Ordinal)),
                6 => Put($"{word.Value} {random.Pick(words).Value}"),
                7 => string.Join('\n', lines.Where((_, i) => i != line)),
                _ => string.Join('\n', [.. lines[..line], Borrowed(), .. lines[line..]]),
            };
        }

        return text;
    }

    /// <summary>The bytes with a few changed, or with a stretch cut out or doubled.</summary>
    public static byte[] Damage(this Random random, byte[] bytes)
    {
        int start = random.Next(bytes.Length), end =
            Math.Min(bytes.Length, start + random.Pick(1, 2, 4, 40, bytes.Length));
        return random.Next(4) switch
        {
            0 => [.. bytes[..start], .. bytes[end..]],
            1 => [.. bytes[..end], .. bytes[start..]],
            _ => [.. bytes.Select((one, i) =>
                i >= start && i < Math.Min(end, start + 4) ? (byte)random.Pick(0, 255, random.Next(256)) : one)],
        };
    }

    private static int KindOf(Match word) =>
        word.Length == 0 ? 0 : char.IsLetter(word.Value[0]) ? 1 : char.IsDigit(word.Value[0]) ? 2 : 3;

    [GeneratedRegex(@"\p{L}\w*|\d+(\.\d+)?|->|\.\.|\S")]
    private static partial Regex Words();
}
