using System.Collections.Immutable;
using ModelLang.Runtime.Hosting;
using ModelLang.Runtime.Kernels;

namespace ModelLang;

/// <summary>
/// Values for a model's parameters and initial states. Whatever is not set follows the model's own definition, so
/// setting <c>a</c> changes a <c>b</c> defined as <c>2*a</c>. Threads may share it while none sets a value.
/// </summary>
public abstract class ModelParameters
{
    private readonly ModelHost host;
    private readonly Dictionary<int, double> given = [];
    private double[]? frame;

    /// <summary>For generated code.</summary>
    protected ModelParameters(ModelHost host) => this.host = host;

    internal Settings Settings => new(given.Select(one => (one.Key, one.Value)).ToImmutableArray());

    internal IReadOnlyDictionary<int, double> Given => given;

    /// <summary>
    /// A parameter or an initial value by its name in the model, such as <c>beta</c> or <c>C[1,2]</c>.
    /// </summary>
    /// <exception cref="ArgumentException">The model has no such name.</exception>
    [System.Runtime.CompilerServices.IndexerName("ByName")]
    public double this[string name]
    {
        get => ReadSlot(ModelNames.Single(host.Names.Settable(name)).Slot);
        set
        {
            foreach (Quantity quantity in host.Names.Settable(name))
            {
                WriteSlot(quantity.Slot, value);
            }
        }
    }

    /// <summary>For generated code.</summary>
    protected internal double ReadSlot(int slot) => given.TryGetValue(slot, out double value)
        ? value
        : (frame ??= host.Prepare(Settings))[slot];

    /// <summary>For generated code.</summary>
    protected internal void WriteSlot(int slot, double value) => (given[slot], frame) = (value, null);

    /// <summary>For generated code.</summary>
    protected ParameterArray ArrayAt(int variable) => new(this, host.Names.Variables[variable]);
}
