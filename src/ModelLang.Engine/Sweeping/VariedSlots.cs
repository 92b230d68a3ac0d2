using System.Collections.Immutable;
using ModelLang.Runtime.Hosting;
using ModelLang.Runtime.Kernels;

namespace ModelLang.Engine.Sweeping;

/// <summary>
/// The settings that a sweep's names stand for. A whole array's name gives all its elements one value.
/// </summary>
internal sealed class VariedSlots
{
    private readonly SweepPoints points;
    private readonly int[] nameOfSlot;

    public VariedSlots(SweepPoints points, ModelNames names)
    {
        this.points = points;
        IReadOnlyList<Quantity>[] found = [.. points.Names.Select(names.Settable)];
        if (found.SelectMany(all => all).CountBy(one => one)
            .FirstOrDefault(one => one.Value > 1) is { Value: > 1 } twice)
        {
            throw new UsageException($"'{twice.Key.Name}' is varied twice; give its values once");
        }

        // Each name's first slot comes first, so that a row starts with its varied columns.
        (int Name, int Slot)[] slots =
        [
            .. found.Select((all, name) => (name, all[0].Slot)),
            .. found.SelectMany((all, name) => all.Skip(1).Select(one => (name, one.Slot))),
        ];
        Slots = [.. slots.Select(one => one.Slot)];
        nameOfSlot = [.. slots.Select(one => one.Name)];
    }

    public ImmutableArray<int> Slots { get; }

    public void Fill(long row, Span<double> values)
    {
        points.Fill(row, values[..points.Names.Length]);
        for (int i = points.Names.Length; i < nameOfSlot.Length; i++)
        {
            values[i] = values[nameOfSlot[i]];
        }
    }

    public Settings Over(Settings settings, ReadOnlySpan<double> values) =>
        new(settings.Given.AddRange(Slots.Zip(values[..Slots.Length].ToArray())));
}
