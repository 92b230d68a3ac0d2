namespace ModelLang.Compiler.Binding;

/// <summary>Sizes beyond which a model is refused at once, before it can exhaust time, memory or the stack.</summary>
internal static class Limits
{
    public const int States = 10_000_000;
    public const int ArrayElements = 50_000_000;
    public const int IndexMagnitude = 1_000_000_000;
    public const int LoopTurns = 250_000_000;

    /// <summary>For what the compiler writes out one by one: stages, lags, events, the terms of a maximum.</summary>
    public const int WrittenOut = 10_000;

    /// <summary>Nesting, counted through the functions and declarations that are being bound.</summary>
    public const int Depth = 5_000;
    public const int InlinedOperations = 2_000_000;
    public const int Files = 500;
}
