using System.Collections.Immutable;
using ModelLang.Compiler.Lowering;
using ModelLang.Compiler.Text;
using ModelLang.Symbolic;

namespace ModelLang.Compiler.Binding;

/// <summary>Which statement of some kind names each state element.</summary>
internal sealed class Claims(CancellationToken cancellation)
{
    // For each element, its latest claim counted from 1; 0 for none.
    private readonly Dictionary<Symbol, int[]> owners = [];
    private readonly List<SourceSpan> spans = [];

    public int Count => spans.Count;

    /// <summary>
    /// Claims elements, and gives the first that was taken already, by a claim after the first <paramref
    /// name="since"/>.
    /// </summary>
    public (string Element, SourceSpan Earlier)? Add(
        ImmutableArray<Loop> loops, Expr target, SourceSpan span, int since = 0)
    {
        Symbol state = target.Symbol!;
        int[] owner = owners.TryGetValue(state, out int[]? known) ? known : owners[state] = new int[state.Length];
        (string, SourceSpan)? clash = null;
        spans.Add(span);
        foreach (int position in LoopRunner.Positions(loops, target).Where(position => position >= 0))
        {
            cancellation.ThrowIfCancellationRequested();
            clash ??= owner[position] > since ? (state.ElementName(position), spans[owner[position] - 1]) : null;
            owner[position] = spans.Count;
        }

        return clash;
    }

    public bool Has(Symbol state, int position) => owners.TryGetValue(state, out int[]? owner) && owner[position] > 0;

    /// <summary>For each state, the first element that both this and the other claim.</summary>
    public IEnumerable<(string Element, SourceSpan Own, SourceSpan Other)> SharedWith(Claims other)
    {
        foreach ((Symbol state, int[] own) in owners)
        {
            if (other.owners.TryGetValue(state, out int[]? theirs)
                && Enumerable.Range(0, own.Length)
                    .FirstOrDefault(i => own[i] > 0 && theirs[i] > 0, -1) is >= 0 and int both)
            {
                yield return (state.ElementName(both), spans[own[both] - 1], other.spans[theirs[both] - 1]);
            }
        }
    }
}
