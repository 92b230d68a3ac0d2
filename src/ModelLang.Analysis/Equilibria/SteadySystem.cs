using MathNet.Numerics.LinearAlgebra;
using ModelLang.Runtime.Numbers;

namespace ModelLang.Analysis.Equilibria;

/// <summary>The equations of the equilibria, or of a map's points of one period, at fixed settings.</summary>
internal sealed class SteadySystem(SteadyModel model, int period = 1)
{
    public SteadyModel Model => model;

    public int Period => period;

    public int Size => model.States.Length;

    /// <summary>The states that are left when each total has given its pivot.</summary>
    public int[] Free => field ??= [.. Enumerable.Range(0, Size).Except(model.Totals.Select(total => total.Pivot))];

    public double[] Initial => Numbers(Steps.Initial);

    private Field<Scalar> Steps => field ??= new(model, 1);

    private Field<Scalar> Values => field ??= period == 1 ? Steps : new(model, period);

    private Field<Dual<Scalar>> Slopes => field ??= new(model, period);

    private Field<Interval> Bounds => field ??= new(model, period);

    private Field<Dual<Interval>> SlopeBounds => field ??= new(model, period);

    /// <summary>The rates, or the point after one step.</summary>
    public double[] Step(double[] point) => Numbers(Steps.Image(Scalars(point)));

    /// <summary>The rates, or the point after a whole period.</summary>
    public double[] Image(double[] point) => Numbers(Values.Image(Scalars(point)));

    /// <summary>The points of one period, from this one on.</summary>
    public double[][] Orbit(double[] point)
    {
        double[][] orbit = new double[period][];
        for (int i = 0; i < period; i++)
        {
            orbit[i] = i == 0 ? point : Step(orbit[i - 1]);
        }

        return orbit;
    }

    public double[] Whole(double[] point) => Numbers(Steps.Whole(Scalars(point)));

    public double[] Observe(double[] point) => Numbers(Steps.Observe(Scalars(point)));

    public double[] Residual(double[] point) => Numbers(Values.Residual(Scalars(point)));

    public Interval[] Residual(Interval[] box) => Bounds.Residual(box);

    /// <summary>The derivatives of the residual.</summary>
    public Matrix<double> Jacobian(double[] point) => ToMatrix(Columns(Slopes.Residual, Scalars(point)));

    /// <summary>Bounds on the derivatives of the residual, column by column.</summary>
    public Interval[][] Jacobian(Interval[] box) => Columns(SlopeBounds.Residual, box);

    /// <summary>The derivatives of the rates, or of a period's steps.</summary>
    public Matrix<double> Dynamics(double[] point) => ToMatrix(Columns(Slopes.Image, Scalars(point)));

    public Interval[][] Dynamics(Interval[] box) => Columns(SlopeBounds.Image, box);

    /// <summary>The derivative of the residual by a setting.</summary>
    public double[] BySetting(double[] point, int slot, double value) =>
        [.. new Field<Dual<Scalar>>(model, period, (slot, new(new(value), new(1))))
            .Residual([.. point.Select(Dual<Scalar>.Of)]).Select(entry => entry.Tangent.Value)];

    /// <summary>A Jacobian of the dynamics in the free states, the pivots moving so as to keep the totals.</summary>
    public Matrix<double> Reduce(Matrix<double> dynamics) =>
        Matrix<double>.Build.Dense(Free.Length, Free.Length, (i, j) => Along(dynamics, Free[i], Free[j]));

    /// <summary>The change in one row of a Jacobian as a free state moves and the pivots keep the totals.</summary>
    public double Along(Matrix<double> jacobian, int row, int free)
    {
        double slope = jacobian[row, free];
        foreach (Total total in model.Totals)
        {
            slope -= total.Weights[free] == 0 ? 0 : total.Weights[free] * jacobian[row, total.Pivot];
        }

        return slope;
    }

    /// <summary>A move of the free states, with the move of the pivots that keeps the totals.</summary>
    public double[] Lift(IList<double> move)
    {
        double[] whole = new double[Size];
        for (int i = 0; i < Free.Length; i++)
        {
            whole[Free[i]] = move[i];
        }

        foreach (Total total in model.Totals)
        {
            whole[total.Pivot] = -Free.Sum(free => total.Weights[free] * whole[free]);
        }

        return whole;
    }

    /// <summary>The size against which a move of each state is measured.</summary>
    public double[] Scale(double[] point) => [.. point.Select((x, i) => Math.Max(Math.Abs(x), model.Typical[i]))];

    /// <summary>
    /// Whether the residual is 0 as far as rounding can tell. This needs no tolerance on the residual, and so does
    /// not depend on the units of the states.
    /// </summary>
    public bool IsRoot(double[] point)
    {
        Interval[] residual = Residual(Rounded(point));

        // A rate that has merely underflowed is not 0, nor is one that jumps over 0.
        return residual.All(r => r.Contains(0) && double.IsFinite(r.Width) && r.Magnitude is 0 or > 1e-290)
            && (residual.All(r => r.IsContinuous) || Residual([.. point.Select(Interval.Of)]).All(r => r.Contains(0)));
    }

    /// <summary>
    /// Whether two roots are one. A multiple root is a short stretch of points that all pass as roots.
    /// </summary>
    public bool AreSame(double[] a, double[] b)
    {
        double[] Between(double share) => [.. a.Zip(b, (from, to) => double.Lerp(from, to, share))];
        bool Within(double relative, double floor) => Enumerable.Range(0, Size)
            .All(i => Math.Abs(a[i] - b[i]) <= relative * (Math.Abs(a[i]) + (floor * model.Typical[i])));
        return Within(1e-9, 0) || (Within(1e-3, 1) && IsRoot(Between(0.382)) && IsRoot(Between(0.618)));
    }

    /// <summary>Whether a root of this period's equations repeats no sooner than that.</summary>
    public bool HasFullPeriod(double[] point) =>
        !Orbit(point).Index().Any(step => step.Index > 0 && period % step.Index == 0 && AreSame(point, step.Item));

    public bool IsInRegion(double[] point, double slack = 1e-12) => Orbit(point).All(step => step.Index().All(x =>
        model.Region[x.Index] is var range && slack * Math.Max(Math.Abs(x.Item), model.Typical[x.Index]) is var give
        && x.Item >= range.Low - give && x.Item <= range.High + give));

    /// <summary>The points from which rounding in a search may have led to this one.</summary>
    public static Interval[] Rounded(double[] point) => [.. point.Select(x => Around(x, 1e-13 * Math.Abs(x)))];

    public static Interval Around(double middle, double radius) => new(middle - radius, middle + radius);

    private static V[][] Columns<V>(Func<Dual<V>[], Dual<V>[]> function, V[] point)
        where V : unmanaged, IArithmetic<V>
    {
        Dual<V>[] moving = Array.ConvertAll(point, Dual<V>.Constant);
        var columns = new V[point.Length][];
        for (int j = 0; j < point.Length; j++)
        {
            moving[j] = new(point[j], V.Of(1));
            columns[j] = Array.ConvertAll(function(moving), entry => entry.Tangent);
            moving[j] = Dual<V>.Constant(point[j]);
        }

        return columns;
    }

    private static Matrix<double> ToMatrix(Scalar[][] columns) =>
        Matrix<double>.Build.Dense(columns.Length, columns.Length, (i, j) => columns[j][i].Value);

    private static Scalar[] Scalars(double[] point) => Array.ConvertAll(point, Scalar.Of);

    private static double[] Numbers(Scalar[] point) => Array.ConvertAll(point, x => x.Value);
}
