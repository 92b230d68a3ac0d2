namespace ModelLang.Runtime.Kernels;

/// <summary>A function of time and state that an analysis evaluates. Each gives one number per state.</summary>
internal enum KernelMethod
{
    Rates,
    NewInfections,
    Transitions,

    /// <summary>The state just after an event.</summary>
    Fire,

    /// <summary>The exception: it gives the whole frame, with every <c>let</c> in its slot.</summary>
    Observe,
}
