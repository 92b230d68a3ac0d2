using ModelLang.Runtime.Numbers;
using ModelLang.Runtime.Stepping;

namespace ModelLang.Runtime.Solving;

/// <summary>Checks each accepted step against what the model promises.</summary>
internal sealed unsafe class Audit<V>
    where V : unmanaged, ILanes<V>
{
    /// <summary>Null for a model that promises nothing.</summary>
    public static Audit<V>? For(Workspace<V> work, StepControl<V>* control, Outcomes<V> outcomes) => null;

    /// <summary>Takes the present state as given: at the start of a run, and after events.</summary>
    public void Restart(in V lanes, bool isNewRun)
    {
    }

    /// <summary>Looks at the open steps before anything reads them. It may correct them or fail their runs.</summary>
    public void Check(Stepper<V> stepper)
    {
    }
}
