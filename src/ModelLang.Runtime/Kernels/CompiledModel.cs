using ModelLang.Runtime.Numbers;

namespace ModelLang.Runtime.Kernels;

/// <summary>The entry to a model's generated code. It is immutable, so threads may share it.</summary>
public abstract class CompiledModel
{
    /// <summary>The model's sizes and names.</summary>
    public abstract ModelLayout Layout { get; }

    /// <summary>Makes the model's equations in one arithmetic, for the use of one thread.</summary>
    public abstract Kernel<V> CreateKernel<V>()
        where V : unmanaged, IArithmetic<V>;
}
