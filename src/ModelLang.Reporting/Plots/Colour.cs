using OxyPlot;

namespace ModelLang.Reporting.Plots;

/// <summary>Colours that readers with any common kind of colour blindness can tell apart.</summary>
internal readonly record struct Colour(uint Rgb)
{
    // Okabe and Ito (2008), without the yellow that is lost on white paper.
    private static readonly uint[] Distinct = [0x0072B2, 0xD55E00, 0x009E73, 0xCC79A7, 0xE69F00, 0x56B4E9, 0x000000];

    public static int SeriesCount => Distinct.Length;

    public static Colour Ink { get; } = new(0x222222);

    public static Colour Paper { get; } = new(0xFFFFFF);

    public static Colour Faint { get; } = new(0x999999);

    /// <summary>The colours repeat after <see cref="SeriesCount"/>.</summary>
    public static Colour Series(int index) => new(Distinct[index % Distinct.Length]);

    /// <summary>For one of many ordered series, from 0 to 1: viridis, short of its palest end.</summary>
    public static Colour Ramp(double position) =>
        new(OxyPalettes.Viridis().Colors[(int)(Math.Clamp(position, 0, 1) * 225)].ToUint() & 0xFFFFFF);
}
