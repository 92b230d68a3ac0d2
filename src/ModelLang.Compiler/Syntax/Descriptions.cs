using System.Collections.Immutable;
using ModelLang.Compiler.Text;

namespace ModelLang.Compiler.Syntax;

/// <summary>Finds the comment that describes a declared name: the one on its line, or those directly above.</summary>
internal sealed class Descriptions
{
    private readonly SourceText source;
    private readonly Dictionary<int, string> beside = [];
    private readonly Dictionary<int, string> above = [];

    public Descriptions(SourceText source, ImmutableArray<Token> comments)
    {
        this.source = source;
        var block = new List<string>();
        for (int i = 0; i < comments.Length; i++)
        {
            int line = LineOf(comments[i].Span.Start);
            string text = comments[i].Text.TrimStart('#').Trim();

            // A row of dashes is a ruler, not a description.
            bool hasWords = text.Any(char.IsLetterOrDigit);
            if (!comments[i].StartsLine)
            {
                if (hasWords)
                {
                    beside[line] = text;
                }

                continue;
            }

            if (hasWords)
            {
                block.Add(text);
            }

            bool goesOn = i + 1 < comments.Length && comments[i + 1].StartsLine
                && LineOf(comments[i + 1].Span.Start) == line + 1;
            if (!goesOn && block.Count > 0)
            {
                above[line + 1] = string.Join(' ', block);
                block.Clear();
            }
        }
    }

    /// <summary>The description of one item of a statement, which may be the whole of it.</summary>
    public string? Of(SourceSpan item, SourceSpan statement) =>
        beside.GetValueOrDefault(LineOf(item.Start))
        ?? beside.GetValueOrDefault(LineOf(item.End))
        ?? above.GetValueOrDefault(LineOf(item.Start))
        ?? above.GetValueOrDefault(LineOf(statement.Start));

    private int LineOf(int offset) => source.Locate(offset).Line;
}
