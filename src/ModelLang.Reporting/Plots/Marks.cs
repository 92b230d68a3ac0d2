namespace ModelLang.Reporting.Plots;

/// <summary>Something drawn in a panel. A value that is not finite leaves a gap.</summary>
internal abstract record Mark
{
    /// <summary>The legend's entry. Marks that share a label share one entry; one without has none.</summary>
    public string? Label { get; init; }

    public Colour Colour { get; init; } = Colour.Series(0);
}

internal enum Dash
{
    Solid,
    Dashed,
    Dotted,
    DashDot,
}

internal enum Shape
{
    Circle,
    Square,
    Triangle,
    Diamond,
    Cross,
}

internal sealed record Line(IReadOnlyList<double> X, IReadOnlyList<double> Y) : Mark
{
    public Dash Dash { get; init; }

    public double Width { get; init; } = 1.8;

    /// <summary>Whether each value holds until the next, as a count does.</summary>
    public bool IsSteps { get; init; }
}

internal sealed record Points(IReadOnlyList<double> X, IReadOnlyList<double> Y) : Mark
{
    public Shape Shape { get; init; }

    public bool IsHollow { get; init; }

    /// <summary>The radius in pixels; about 0.5 for an orbit diagram.</summary>
    public double Size { get; init; } = 4;
}

/// <summary>A translucent area between two curves.</summary>
internal sealed record Band(IReadOnlyList<double> X, IReadOnlyList<double> Low, IReadOnlyList<double> High) : Mark;

/// <summary>
/// Horizontal bars from 0, one per category of the vertical axis. Several such marks lie side by side.
/// </summary>
internal sealed record Bars(IReadOnlyList<double> Values) : Mark;

/// <summary>A direction field. Only directions are shown: every arrow has the same length on the page.</summary>
internal sealed record Arrows(IReadOnlyList<(double X, double Y, double Dx, double Dy)> Field) : Mark;

/// <summary>A thin line across the panel, such as R0 = 1.</summary>
internal sealed record Guide(double Value, bool IsVertical = false) : Mark;

/// <summary>A few words beside a point.</summary>
internal sealed record Note(double X, double Y, string Text) : Mark;

/// <summary>Values on a grid with increasing coordinates, indexed [x, y]. The label names the colour bar.</summary>
internal sealed record HeatMap(double[] X, double[] Y, double[,] Values) : Mark;

/// <summary>The curve on which values on a grid, indexed [x, y], pass a level: a nullcline, or R0 = 1.</summary>
internal sealed record Contour(double[] X, double[] Y, double[,] Values, double Level) : Mark
{
    public double Width { get; init; } = 1.8;

    public Dash Dash { get; init; }
}
