using System.Collections.Immutable;
using ModelLang.Runtime.Hosting;

namespace ModelLang.Engine.Sweeping;

/// <summary>What to vary and what to measure. With no measures, the final value of each default column.</summary>
internal sealed record SweepRequest(SweepPoints Points, ImmutableArray<string> Measures, RunRequest Run)
{
    public int Threads { get; init; } = Environment.ProcessorCount;
}
