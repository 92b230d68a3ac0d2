using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.LinearAlgebra;
using ModelLang.Runtime.Tests.Kernels;
using ModelLang.Runtime.Tests.Numbers;
using ModelLang.Tests;

namespace ModelLang.Runtime.Tests.LinearAlgebra;

public class SparseJacobianTests
{
    public static TheoryData<string> Operations => Operation.Named(Operation.All);

    [Theory]
    [MemberData(nameof(Operations))]
    public void Each_operation_has_the_slopes_of_dual_numbers_on_either_branch(string name)
    {
        var model = new OneOperation(name);
        var jacobian = new SparseJacobian(model);
        AssertInverts(jacobian, model, [0.3, 1.7, 1, 1]);
        AssertInverts(jacobian, model, [0.8, 0.35, 1, 1]);
    }

    [Theory]
    [InlineData(5, 1)]
    [InlineData(3000, 1)]
    [InlineData(3000, 1e9)]
    [InlineData(3000, 1e-12)]
    public void Totals_that_every_rate_uses_are_exact_and_cheap(int cells, double size)
    {
        var model = new Mixing(cells);
        var jacobian = new SparseJacobian(model);
        AssertInverts(jacobian, model, [.. Enumerable.Range(0, cells).Select(i => size * (2 + Math.Sin(i)))]);
        Assert.InRange(jacobian.Cost, 1, 100);
    }

    // Dual numbers give J·x by another route.
    private static void AssertInverts(SparseJacobian jacobian, CompiledModel model, double[] y)
    {
        const double Shift = 7;
        var linearization = new Linearization(model, Settings.None);
        double[] x = [.. y.Select((_, i) => Math.Cos(i))], product = new double[y.Length];
        jacobian.Prepare(linearization.Frame);
        jacobian.Evaluate(0, y);
        Assert.True(jacobian.Factor(Shift));
        jacobian.Solve(x);
        linearization.Derivative(KernelMethod.Rates, 0, y, x, product);
        for (int i = 0; i < y.Length; i++)
        {
            Close.To(Math.Cos(i), (Shift * x[i]) - product[i], 0, 1e-10);
        }
    }

    private sealed unsafe class OneOperation(string name) : FormulaModel(LayoutOf(4))
    {
        protected override void Compute<V>(V t, V* y, V* parameters, Past<V> past, V* result) =>
            (result[0], result[1], result[2], result[3]) = (Operation.Apply(name, y[0], y[1]), y[0], y[2], V.Of(1));
    }

    /// <summary>Diffusion on a ring, with growth that depends on two totals and on a running sum.</summary>
    private sealed unsafe class Mixing(int cells) : FormulaModel(LayoutOf(cells))
    {
        protected override void Compute<V>(V t, V* y, V* parameters, Past<V> past, V* result)
        {
            V total = V.Of(0), squares = V.Of(0), running = V.Of(0);
            for (int i = 0; i < cells; i++)
            {
                total += y[i];
            }

            for (int i = 0; i < cells; i++)
            {
                squares += V.Square(y[i] / total);
            }

            for (int i = 0; i < cells; i++)
            {
                running += y[i];
                V spread = y[(i + 1) % cells] + y[(i + cells - 1) % cells] - y[i] - y[i];
                result[i] = (V.Of(100) * spread) + (y[i] * ((squares * V.Of(cells)) - (running / total)));
            }
        }
    }
}
