namespace ModelLang.Runtime.Curves;

/// <summary>A function of one number that is not a formula. It is immutable, and NaN where undefined.</summary>
public abstract class Curve
{
    private protected Curve()
    {
    }

    /// <summary>The slope as a curve of its own, taken from the right at a kink.</summary>
    internal abstract Curve Derivative { get; }

    internal abstract double Value(double x);

    internal double Slope(double x) => Derivative.Value(x);

    /// <summary>
    /// Bounds on the values from <paramref name="low"/> to <paramref name="high"/>, where there are any;
    /// NaN if there are none.
    /// </summary>
    internal abstract (double Low, double High) Range(double low, double high);
}
