using System.Collections.Immutable;
using System.Globalization;

namespace ModelLang.Symbolic;

/// <summary>One dimension of an array. Its indices run from Low to High; a named axis counts from 1.</summary>
internal sealed record Axis(string Name, int Low, int High, ImmutableArray<string> Labels)
{
    public int Length => High - Low + 1;

    public string Label(int index) =>
        Labels.IsEmpty || index < Low || index > High
            ? index.ToString(CultureInfo.InvariantCulture)
            : Labels[index - Low];
}
