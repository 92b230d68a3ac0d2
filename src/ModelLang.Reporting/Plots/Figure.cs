using System.Collections.Immutable;

namespace ModelLang.Reporting.Plots;

/// <summary>What to draw, with nothing said about how: panels one above the other.</summary>
internal sealed record Figure(string Title, params ImmutableArray<Panel> Panels);

/// <summary>One pair of axes. Later marks are drawn over earlier ones.</summary>
internal sealed record Panel(Scale X, Scale Y, ImmutableArray<Mark> Marks)
{
    public string? Title { get; init; }

    /// <summary>Whether the axes are equally long, as for a phase plane, a cobweb or the unit circle.</summary>
    public bool IsSquare { get; init; }
}

/// <summary>An axis. An end that is left out follows the marks.</summary>
internal sealed record Scale(string Label, double? Low = null, double? High = null)
{
    /// <summary>On a logarithmic axis, values that are not above 0 are left out.</summary>
    public bool IsLog { get; init; }

    /// <summary>Names for the positions 0, 1, 2 and so on. On a vertical axis the first is at the top.</summary>
    public ImmutableArray<string> Categories { get; init; } = [];
}
