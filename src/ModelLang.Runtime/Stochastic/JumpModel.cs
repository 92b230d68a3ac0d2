using ModelLang.Runtime.Kernels;

namespace ModelLang.Runtime.Stochastic;

/// <summary>All that stochastic runs of a model need. Threads may share it.</summary>
/// <param name="Model">The ordinary code, for outputs and events.</param>
/// <param name="Flows">The code whose kernels are <see cref="JumpKernel{V}"/>s. It has the same settings.</param>
/// <param name="Network">The structure of the flows.</param>
internal sealed record JumpModel(CompiledModel Model, CompiledModel Flows, JumpNetwork Network)
{
    public ModelLayout Layout => Model.Layout;

    public string NameOf(int state) => Quantity.OfState(Layout, state).Name;
}
