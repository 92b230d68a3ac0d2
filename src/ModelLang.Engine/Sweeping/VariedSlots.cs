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

        // Each name's first slot comes first, so that a row starts with its varied columns. Plain loops spare every
        // sweep the time that the JIT would take over queries on structs.
        List<int> slots = [], owners = [];
        HashSet<int> seen = [];
        void Add(int name, int element)
        {
            Quantity one = found[name][element];
            slots.Add(seen.Add(one.Slot)
                ? one.Slot
                : throw new UsageException($"'{one.Name}' is varied twice; give its values once"));
            owners.Add(name);
        }

        for (int name = 0; name < found.Length; name++)
        {
            Add(name, 0);
        }

        for (int name = 0; name < found.Length; name++)
        {
            for (int element = 1; element < found[name].Count; element++)
            {
                Add(name, element);
            }
        }

        (Slots, nameOfSlot) = ([.. slots], [.. owners]);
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
