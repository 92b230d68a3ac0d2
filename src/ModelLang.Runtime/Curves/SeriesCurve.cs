using System.Globalization;

namespace ModelLang.Runtime.Curves;

/// <summary>A data column as a function of time. It is NaN outside the data.</summary>
public sealed class SeriesCurve : Curve
{
    private readonly string file;
    private readonly string column;
    private readonly KnotCurve knots;
    private readonly PiecewiseCubic curve;

    /// <summary>Interpolates values.</summary>
    /// <param name="file">The file they came from, for messages.</param>
    /// <param name="column">Their column, for messages.</param>
    /// <param name="times">Finite and strictly increasing times.</param>
    /// <param name="values">The value at each time.</param>
    /// <param name="interpolation">How to read between them.</param>
    /// <param name="repeats">Whether the last knot is the first, one period on. The reader wraps the time.</param>
    public SeriesCurve(
        string file,
        string column,
        ReadOnlySpan<double> times,
        ReadOnlySpan<double> values,
        Interpolation interpolation,
        bool repeats)
    {
        if (times.IsEmpty || times.Length != values.Length)
        {
            throw new ArgumentException("A series needs one value for each of one or more times.", nameof(values));
        }

        for (int i = 0; i < times.Length; i++)
        {
            if (!double.IsFinite(times[i]) || (i > 0 && times[i] <= times[i - 1]))
            {
                throw new ArgumentException("The times of a series must be finite and increase.", nameof(times));
            }
        }

        (this.file, this.column) = (file, column);
        knots = new KnotCurve(times);
        curve = new PiecewiseCubic(knots, Pieces(times, values, interpolation, repeats));
    }

    /// <summary>A rising function of time that reaches a whole number exactly at each knot, and nowhere else.</summary>
    public Curve Knots => knots;

    internal double Earliest => knots.Earliest;

    internal double Latest => knots.Latest;

    internal override Curve Derivative => curve.Derivative;

    internal override double Value(double x) => curve.Value(x);

    internal override (double Low, double High) Range(double low, double high) => curve.Range(low, high);

    internal string DescribeMiss(double time)
    {
        // A solver that closes in on the end of the data misses it by very little, and that reads better rounded.
        string when = time.ToString("G10", CultureInfo.InvariantCulture);
        string side = time > Latest ? "ends" : "starts";
        return string.Create(
            CultureInfo.InvariantCulture,
            $"column '{column}' of '{file}' is needed at t = {when}, but the data {side} too "
            + $"{(time > Latest ? "early" : "late")}: it covers {knots[0]} to {knots[knots.Count - 1]}. "
            + $"Keep the run within those times, add rows, or use 'repeat' with a period");
    }

    private static Cubic[] Pieces(
        ReadOnlySpan<double> times, ReadOnlySpan<double> values, Interpolation interpolation, bool repeats)
    {
        int n = times.Length - 1;
        double[] widths = new double[n], slopes = new double[n];
        for (int i = 0; i < n; i++)
        {
            widths[i] = times[i + 1] - times[i];
            slopes[i] = interpolation == Interpolation.Step ? 0 : (values[i + 1] - values[i]) / widths[i];
        }

        double[] bends = interpolation == Interpolation.Spline
            ? Spline.Curvatures(widths, slopes, repeats)
            : new double[n + 1];
        var pieces = new Cubic[n + 1];
        for (int i = 0; i < n; i++)
        {
            double slope = slopes[i] - (widths[i] * ((2 * bends[i]) + bends[i + 1]) / 6);
            pieces[i] = new Cubic(values[i], slope, bends[i] / 2, (bends[i + 1] - bends[i]) / (6 * widths[i]));
        }

        pieces[n] = new Cubic(values[n], n > 0 ? pieces[n - 1].Derivative.At(widths[n - 1]) : 0, bends[n] / 2);
        return pieces;
    }
}
