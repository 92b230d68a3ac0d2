using System.Collections.Immutable;
using ModelLang.Runtime.Kernels;

namespace ModelLang.Analysis.Fitting;

/// <summary>
/// A model with two kinds of extra state, for the ordinary solvers to follow. Counters integrate chosen quantities.
/// For each chosen setting θ, a copy of all states follows y + δ·∂y/∂θ. Carrying the sum, and not the sensitivity
/// alone, measures its error against the size of y, so one that is zero but for rounding does not stall the solver.
/// </summary>
/// <remarks>
/// The frame holds the clock, the initial values, each δ, the model's frame, and a dual frame for each θ.
/// </remarks>
internal sealed class AugmentedModel : CompiledModel
{
    public AugmentedModel(CompiledModel inner, ImmutableArray<Quantity> counted, ImmutableArray<int> slots)
    {
        (Inner, Counted, Slots) = (inner, counted, slots);
        ModelLayout own = inner.Layout;
        Width = own.StateCount + counted.Length;
        int states = checked(Width * (1 + slots.Length));
        FirstDelta = ModelLayout.FirstInitialSlot + states;
        InnerFrame = FirstDelta + slots.Length;
        Variable[] block =
        [
            .. own.Variables.Where(variable => variable.Kind == VariableKind.State),
            .. counted.Select((quantity, i) => new Variable(
                $"integral({quantity.Name})", VariableKind.State, own.StateCount + i, [], IsColumn: false)),
        ];
        Layout = own with
        {
            StateCount = states,
            SettingCount = InnerFrame + own.SettingCount,
            FrameLength = DualFrame(slots.Length),
            JacobianEntries = null,
            Totals = null,
            Compartments = null,
            UsesTime = own.UsesTime || !counted.IsEmpty,
            Variables =
            [
                .. Enumerable.Range(0, 1 + slots.Length)
                    .SelectMany(copy => block.Select(state => state with { Offset = state.Offset + (copy * Width) })),
            ],
        };
    }

    public CompiledModel Inner { get; }

    public ImmutableArray<Quantity> Counted { get; }

    /// <summary>The slot of each θ in the model's own frame. Each must be given.</summary>
    public ImmutableArray<int> Slots { get; }

    /// <summary>The model's states and the counters.</summary>
    public int Width { get; }

    public int FirstDelta { get; }

    public int InnerFrame { get; }

    public override ModelLayout Layout { get; }

    public int DualFrame(int direction) => checked(InnerFrame + (Inner.Layout.FrameLength * (1 + (2 * direction))));

    public Settings Translate(Settings settings, IEnumerable<double> deltas) => new(
    [
        .. settings.Given.Select(given => (InnerFrame + given.Slot, given.Value)),
        .. deltas.Select((delta, direction) => (FirstDelta + direction, delta)),
    ]);

    /// <summary>Where a quantity of the frame is found once observed, or its δ·∂/∂θ.</summary>
    public Quantity Locate(Quantity quantity, int? direction = null)
    {
        int slot = direction is int j ? DualFrame(j) + (2 * quantity.Slot) + 1 : InnerFrame + quantity.Slot;
        return new Quantity(new Variable(quantity.Name, VariableKind.Let, slot, [], IsColumn: false), 0);
    }

    public override Kernel<V> CreateKernel<V>() => new AugmentedKernel<V>(this);
}
