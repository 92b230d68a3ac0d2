namespace ModelLang.Runtime.Kernels;

/// <summary>The states that flows fill or drain. They are amounts, so none should be negative.</summary>
/// <param name="ranges">In pairs: the first state of a stretch of them, and the one after its last.</param>
/// <param name="flows">Describes each flow of <see cref="Kernel{V}.FlowsInto"/> for messages.</param>
public sealed class Compartments(int[] ranges, string[] flows)
{
    internal int[] Ranges => ranges;

    internal string[] Flows => flows;
}
