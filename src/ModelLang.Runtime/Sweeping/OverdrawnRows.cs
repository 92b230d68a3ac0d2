using System.Globalization;
using ModelLang.Runtime.Auditing;
using ModelLang.Runtime.Kernels;

namespace ModelLang.Runtime.Sweeping;

/// <summary>Sums up the rows of a sweep in which a compartment went negative. It is given blocks in order.</summary>
/// <param name="layout">The model's names.</param>
/// <param name="describe">Names a run from its number and its row.</param>
internal sealed class OverdrawnRows(ModelLayout layout, Func<long, double[], string> describe)
{
    private long count, all;
    private string? first;

    /// <summary>One warning, or none.</summary>
    public string[] Warnings => first is null ? [] : [string.Create(CultureInfo.InvariantCulture,
        $"a compartment goes negative in {count} of {all} runs. The first is {first}")];

    public void Add(SweepBlock block)
    {
        (count, all) = (count + block.OverdrawnCount, all + block.Count);
        if (first is null && block.FirstOverdrawn is (int index, Overdraft overdraft))
        {
            string run = describe(block.First + index, block.Row(index).ToArray());
            first = $"{run}, where {AuditMessages.Of(layout, overdraft)}";
        }
    }
}
