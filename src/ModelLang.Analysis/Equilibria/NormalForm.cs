using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using ModelLang.Analysis.Numerics;
using ModelLang.Runtime.Numbers;
using Mode = MathNet.Numerics.LinearAlgebra.Vector<System.Numerics.Complex>;

namespace ModelLang.Analysis.Equilibria;

using Jet = Dual<Dual<Dual<Interval>>>;

/// <summary>
/// The leading nonlinear terms along a mode that neither grows nor decays (Kuznetsov, Elements of Applied Bifurcation
/// Theory, chapter 5). For one state they are the second and third derivatives and the Schwarzian derivative of
/// Arino and Portet's Theorems 5.6.9 and 5.6.11. The derivatives are bounded over a box that holds the root.
/// </summary>
internal sealed class NormalForm
{
    private readonly SteadySystem system;
    private readonly Interval[] box;
    private readonly Field<Jet> field;
    private readonly Matrix<Complex> jacobian;
    private readonly Complex eigenvalue;
    private readonly Mode right;
    private readonly Mode left;

    public NormalForm(SteadySystem system, Interval[] box, Complex eigenvalue)
    {
        (this.system, this.box, this.eigenvalue) = (system, box, eigenvalue);
        field = new(system.Model, system.Period);
        Matrix<double> real = system.Reduce(system.Dynamics([.. box.Select(range => range.Middle)]));
        jacobian = real.ToComplex();
        right = Eigenvector(real, eigenvalue);
        left = Eigenvector(real.Transpose(), eigenvalue);
        left /= left.DotProduct(right);
    }

    // The eigenvalue of a mode that stands still.
    private int Rest => system.Model.IsDiscrete ? 1 : 0;

    /// <summary>Stability where no mode grows and the given ones do not decay, with the reason.</summary>
    public static (bool? IsStable, string Reason) Decide(SteadySystem system, Interval[] box, Complex[] critical)
    {
        if (critical.Length != (critical[0].Imaginary == 0 ? 1 : 2))
        {
            return (null, "several eigenvalues are on the edge of stability");
        }

        var form = new NormalForm(system, box, critical[0]);
        bool isScalar = system.Free.Length == 1;
        if (critical[0] == form.Rest && form.QuadraticSign() != 0)
        {
            return (false, "the second derivative is not 0, so it attracts from one side and repels from the other");
        }

        string test = critical[0].Imaginary != 0 ? "the first Lyapunov coefficient"
            : critical[0] == form.Rest
                ? "the second derivative is 0 and the " + (isScalar ? "third" : "cubic coefficient")
            : isScalar ? "the Schwarzian derivative" : "the cubic coefficient";
        return form.CubicSign() switch
        {
            < 0 => (true, $"{test} is negative"),
            > 0 => (false, $"{test} is positive"),
            _ => (null, "terms up to the third order do not decide"),
        };
    }

    /// <summary>An eigenvector of a simple eigenvalue, real if that is, whose largest entry is 1.</summary>
    public static Mode Eigenvector(Matrix<double> matrix, Complex eigenvalue)
    {
        double[,] balanced = matrix.ToArray();
        double[] scales = Matrices.Balance(balanced);
        double size = Matrices.Largest(balanced) is > 0 and double largest ? largest : 1;
        var factors = Matrix<Complex>.Build
            .Dense(scales.Length, scales.Length, (i, j) =>
                ((i == j ? eigenvalue + (1e-13 * size) : 0) - balanced[i, j]) / size)
            .LU();
        Mode vector = Mode.Build.Dense(scales.Length, i => 1 + (0.5 * Math.Sin(i)));
        for (int iteration = 0; iteration < 4; iteration++)
        {
            vector = factors.Solve(vector);
            vector /= vector[vector.AbsoluteMaximumIndex()];
        }

        vector = vector.MapIndexed((i, entry) => scales[i] * entry);
        return vector / vector[vector.AbsoluteMaximumIndex()];
    }

    /// <summary>
    /// −1 where the cubic term draws the mode in, which makes a bifurcation supercritical; 1 where it drives it out;
    /// 0 where it vanishes, or where a map's strong resonance (a third or fourth root of 1) makes it insufficient.
    /// </summary>
    public int CubicSign()
    {
        Mode q = right, conjugate = right.Conjugate();
        Complex turn = system.Model.IsDiscrete ? 1 / eigenvalue : 1;
        if (eigenvalue.Imaginary == 0)
        {
            // The outer product makes the matrix regular, and changes nothing once the quadratic term is 0.
            Matrix<Complex> shifted = Shifted(Rest) + (eigenvalue.Real == Rest ? q.OuterProduct(left) : 0 * jacobian);
            return Sign(turn, (1, Form(q, q, q)), (3, Form(q, shifted.LU().Solve(Form(q, q).Value))));
        }

        Complex twice = system.Model.IsDiscrete ? eigenvalue * eigenvalue : 2 * eigenvalue;
        if (system.Model.IsDiscrete && Math.Min(((twice * eigenvalue) - 1).Magnitude, (twice + 1).Magnitude) < 1e-6)
        {
            return 0;
        }

        Mode mean = Shifted(Rest).LU().Solve(Form(q, conjugate).Value);
        Mode overtone = Shifted(twice).LU().Solve(Form(q, q).Value);
        return Sign(turn, (1, Form(q, q, conjugate)), (2, Form(q, mean)), (1, Form(conjugate, overtone)));
    }

    private int QuadraticSign() => Sign(1, (1, Form(right, right)));

    private Matrix<Complex> Shifted(Complex value) =>
        (value * Matrix<Complex>.Build.DenseIdentity(right.Count)) - jacobian;

    // The sign of the real part of a sum's projection on the mode, or 0 if errors could account for it.
    private int Sign(Complex turn, params (double Weight, (Mode Value, double[] Error) Form)[] terms)
    {
        double sum = terms.Sum(term => term.Weight * (turn * left.DotProduct(term.Form.Value)).Real);
        double error = terms.Sum(term => term.Weight * left.Select((entry, i) =>
            entry.Magnitude * (term.Form.Error[i] + (1e-7 * term.Form.Value[i].Magnitude))).Sum());
        return Math.Abs(sum) > error ? Math.Sign(sum) : 0;
    }

    // The second or third derivative along complex directions, from those along their real and imaginary parts.
    private (Mode Value, double[] Error) Form(params Mode[] directions)
    {
        Mode value = Mode.Build.Dense(right.Count);
        double[] error = new double[right.Count];
        for (int parts = 0; parts < 1 << directions.Length; parts++)
        {
            double[][] moves = [.. directions.Select((direction, k) =>
                system.Lift((parts >> k) % 2 == 0 ? direction.Real() : direction.Imaginary()))];
            Complex unit = ((Complex[])[1, Complex.ImaginaryOne, -1, -Complex.ImaginaryOne])[int.PopCount(parts)];
            Dual<Interval> Level(Interval at, int k, int i) => new(at, Interval.Of(moves[k][i]));
            Jet[] image = field.Image([.. box.Select((range, i) => new Jet(
                new(Level(range, 0, i), Dual<Interval>.Of(moves[1][i])),
                Dual<Dual<Interval>>.Of(moves.Length > 2 ? moves[2][i] : 0)))]);
            for (int i = 0; i < right.Count; i++)
            {
                Jet result = image[system.Free[i]];
                Interval derivative = (moves.Length > 2 ? result.Tangent : result.Value).Tangent.Tangent;
                value[i] += unit * derivative.Middle;
                error[i] += derivative.Width;
            }
        }

        return (value, error);
    }
}
