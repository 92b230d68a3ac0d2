namespace ModelLang.Runtime.Curves;

/// <summary>A data column as a function of time.</summary>
public abstract class SeriesCurve : Curve
{
    private protected SeriesCurve()
    {
    }
}
