namespace ModelLang.Runtime.Curves;

/// <summary>A function of one number that is not written as a formula. It is immutable, and NaN where undefined.</summary>
public abstract class Curve
{
    private protected Curve()
    {
    }

    internal abstract double Value(double x);

    internal abstract double Slope(double x);

    /// <summary>Bounds on the values from <paramref name="low"/> to <paramref name="high"/>.</summary>
    internal abstract (double Low, double High) Range(double low, double high);
}
