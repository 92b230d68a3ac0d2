using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace ModelLang.Analysis.Equilibria;

/// <summary>
/// The derivatives of some functions by the present and the earlier states, at an equilibrium. It is known through
/// the response to a perturbation whose size at lag s is w(s) times its present size, for any weight w.
/// </summary>
internal sealed class DelayedJacobian
{
    private const int MostListedLags = 48, Bins = 16;

    private readonly Func<Func<double, double>, Matrix<double>> under;

    /// <param name="under">The Jacobian under a weight. It must ask the weight about every lag that it uses.</param>
    /// <exception cref="ArithmeticException">A lag is negative or not finite.</exception>
    public DelayedJacobian(Func<Func<double, double>, double[,]> under)
        : this(weight => Matrix<double>.Build.DenseOfArray(under(weight)))
    {
    }

    private DelayedJacobian(Func<Func<double, double>, Matrix<double>> under)
    {
        this.under = under;
        var lags = new SortedSet<double>();
        Present = under(lag =>
        {
            lags.Add(lag);
            return 0;
        });
        if (lags.Any(lag => !double.IsFinite(lag) || lag < -1e-9))
        {
            throw new ArithmeticException("a delay is negative or undefined here, so the model looks into the future");
        }

        IsDistributed = lags.Count > MostListedLags;
        double longest = lags.Max;
        double Group(double lag) => IsDistributed ? Math.Ceiling(lag / longest * Bins) * longest / Bins : lag;
        Terms = [.. lags.Select(Group).Distinct()
            .Select(group => (Lag: group, Matrix: under(lag => Group(lag) == group ? 1 : 0) - Present))
            .Where(term => term.Matrix.Exists(entry => entry != 0, Zeros.Include))];
        Horizon = Terms.Select(term => term.Lag).DefaultIfEmpty().Max();
    }

    /// <summary>The derivatives by the present states.</summary>
    public Matrix<double> Present { get; }

    /// <summary>The longest lag that matters; 0 when none does.</summary>
    public double Horizon { get; }

    /// <summary>Whether there are too many lags to list, as under an integral.</summary>
    public bool IsDistributed { get; }

    // The derivatives by the states at each lag or, if those are too many, summed over stretches of lags.
    private (double Lag, Matrix<double> Matrix)[] Terms { get; }

    /// <summary>The part of the Jacobian under a weight that comes from earlier states.</summary>
    public Matrix<double> Delayed(Func<double, double> weight) => IsDistributed && Terms.Length > 0
        ? under(lag => lag <= Horizon * (1 + 1e-12) ? weight(lag) : 0) - Present
        : Terms.Aggregate(Present * 0, (sum, term) => sum + (weight(term.Lag) * term.Matrix));

    /// <summary>The response to perturbations that grow as exp(λt).</summary>
    public Matrix<Complex> At(Complex rate) => Present.ToComplex() + Delayed(lag => Complex.Exp(-rate * lag));

    /// <summary>The derivative of <see cref="At"/>.</summary>
    public Matrix<Complex> SlopeAt(Complex rate) => Delayed(lag => -lag * Complex.Exp(-rate * lag));

    /// <summary>
    /// For each entry, the most that earlier states add to <see cref="At"/> where Re λ is this or more.
    /// </summary>
    public Matrix<double> Bound(double growth) => Terms.Aggregate(
        Present * 0, (sum, term) => sum + (Math.Exp(-growth * term.Lag) * term.Matrix.PointwiseAbs()));

    /// <summary>The same derivatives after a linear change, such as a choice of rows and columns.</summary>
    public DelayedJacobian Map(Func<Matrix<double>, Matrix<double>> change) =>
        new(weight => change(Present + Delayed(weight)));

    private Matrix<Complex> Delayed(Func<double, Complex> weight) => Delayed(lag => weight(lag).Real).ToComplex()
        + (Complex.ImaginaryOne * Delayed(lag => weight(lag).Imaginary).ToComplex());
}
