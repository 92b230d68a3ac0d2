namespace ModelLang.Analysis.Nonnegative;

/// <summary>
/// Factors M = D − W, where W holds the rates between states and D each state's total rate of leaving. As in
/// Grassmann, Taksar and Heyman (1985), a pivot is a sum of rates and nothing is ever subtracted, so even tiny
/// entries of a result have full relative accuracy.
/// </summary>
internal sealed class StateReduction
{
    private readonly double[,] factors;
    private readonly double[] pivots;

    // The stretch of each row outside which it is 0, so that a chain of neighbours costs little.
    private readonly (int Start, int End)[] bands;

    /// <param name="rates">From row to column; the diagonal is ignored. It is overwritten.</param>
    /// <param name="exits">The rate of leaving all the states from each. It is overwritten.</param>
    /// <param name="cancellation">Stops the work.</param>
    public StateReduction(double[,] rates, double[] exits, CancellationToken cancellation)
    {
        (factors, pivots, bands) = (rates, new double[exits.Length], new (int, int)[exits.Length]);
        for (int k = 0; k < Count; k++)
        {
            cancellation.ThrowIfCancellationRequested();
            bands[k] = (
                rates.Row(k)[..k].IndexOfAnyExcept(0) is >= 0 and int first ? first : k,
                Math.Max(k, rates.Row(k).LastIndexOfAnyExcept(0)) + 1);
            Span<double> onward = rates.Row(k)[(k + 1)..bands[k].End];
            pivots[k] = exits[k];
            foreach (double rate in onward)
            {
                pivots[k] += rate;
            }

            for (int i = k + 1; i < Count; i++)
            {
                if (rates[i, k] != 0)
                {
                    double share = rates[i, k] /= pivots[k];
                    exits[i] += share * exits[k];
                    MagnitudeMatrix.AddScaled(rates.Row(i).Slice(k + 1, onward.Length), share, onward);
                }
            }
        }
    }

    private int Count => pivots.Length;

    /// <summary>The y with M y = b.</summary>
    public Magnitude[] Solve(IEnumerable<Magnitude> b)
    {
        Magnitude[] y = [.. b];
        for (int i = 0; i < Count; i++)
        {
            y[i] += Dot(i, bands[i].Start, i, y);
        }

        for (int i = Count - 1; i >= 0; i--)
        {
            y[i] = (y[i] + Dot(i, i + 1, bands[i].End, y)) / pivots[i];
        }

        return y;
    }

    /// <summary>One row of the inverse of M: the time spent in each state by one who starts in this one.</summary>
    public double[] Sojourns(int start)
    {
        double[] x = new double[Count];
        x[start] = 1;
        for (int k = start; k < Count; k++)
        {
            x[k] /= pivots[k];
            MagnitudeMatrix.AddScaled(x.AsSpan((k + 1)..bands[k].End), x[k], factors.Row(k)[(k + 1)..]);
        }

        for (int i = Count - 1; i > 0; i--)
        {
            MagnitudeMatrix.AddScaled(x.AsSpan(bands[i].Start..i), x[i], factors.Row(i)[bands[i].Start..]);
        }

        return x;
    }

    /// <summary>For one class with no exits, the x that sums to 1 and has x M = 0.</summary>
    public double[] Stationary()
    {
        var x = new Magnitude[Count];
        x[^1] = 1;
        for (int i = Count - 1; i > 0; i--)
        {
            for (int k = 0; k < i; k++)
            {
                x[k] += x[i] * factors[i, k];
            }
        }

        return Magnitude.Shares(x);
    }

    private Magnitude Dot(int row, int from, int to, Magnitude[] y)
    {
        Magnitude sum = default;
        for (int j = from; j < to; j++)
        {
            if (factors[row, j] != 0)
            {
                sum += factors[row, j] * y[j];
            }
        }

        return sum;
    }
}
