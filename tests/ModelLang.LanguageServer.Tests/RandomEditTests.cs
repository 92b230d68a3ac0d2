using System.Text.RegularExpressions;
using ModelLang.LanguageServer.Documents;
using ModelLang.LanguageServer.Protocol;
using ModelLang.Tests;

namespace ModelLang.LanguageServer.Tests;

public class RandomEditTests
{
    [Fact]
    public void The_server_keeps_the_editors_text_and_serves_it() => Fuzz.Run(60, MutatedModel.From, model =>
    {
        var random = new Random(model.Text.Length);
        string text = model.Text.ReplaceLineEndings(random.Pick("\n", "\r\n", "\r"));
        var document = Document.Open(FilePaths.ToUri(model.Path), 1, text);
        for (int version = 2; version < 6; version++)
        {
            HalfTypedTests.Serve(document, random.Next(text.Length + 1));
            var changes = new List<ContentChange>();
            for (int count = random.Next(1, 3); count > 0; count--)
            {
                // Positions may lie past the end of a line or of the text, and may split a surrogate pair.
                var start = new Position(random.Next(25), random.Next(40));
                var end =
                    new Position(start.Line + random.Pick(0, 0, 0, 1), start.Character + random.Pick(0, 1, 5, 1000));
                string typed = random.Pick([.. MutatedModel.Scraps, "", "\r", "\r\n"]).Replace('$', 'x');
                text = text[..Offset(text, start)] + typed + text[Offset(text, end)..];
                changes.Add(new ContentChange(typed, new TextRange(start, end)));
            }

            document = document.Apply(changes, version);
            Assert.Equal(text, document.Text.Content);
        }
    });

    private static int Offset(string text, Position position) =>
        Regex.Matches(text, "([^\r\n]*)(\r\n|\r|\n|\\z)").ElementAtOrDefault(position.Line) is { } line
            ? line.Index + Math.Min(position.Character, line.Groups[1].Length)
            : text.Length;
}
