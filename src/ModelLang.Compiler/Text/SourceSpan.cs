namespace ModelLang.Compiler.Text;

/// <summary>
/// The characters of a file from <paramref name="Start"/> up to, but without, <paramref name="End"/>.
/// </summary>
internal readonly record struct SourceSpan(SourceText Source, int Start, int End)
{
    public string Text => Source.Content[Start..End];

    /// <summary>The line on which the span starts, counted from 1 as messages do.</summary>
    public int Line => Source.Locate(Start).Line + 1;

    public bool Contains(SourceSpan other) => Source == other.Source && Start <= other.Start && other.End <= End;

    public SourceSpan Through(SourceSpan last) => this with { End = last.End };
}
