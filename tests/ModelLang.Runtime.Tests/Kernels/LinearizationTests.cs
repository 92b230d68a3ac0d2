using ModelLang.Runtime.Kernels;
using ModelLang.Tests;

namespace ModelLang.Runtime.Tests.Kernels;

public class LinearizationTests
{
    private const int RateSlot = 6;

    private readonly Linearization model = new(new Delayed(), Settings.None.With(RateSlot, 3));

    [Fact]
    public void In_a_steady_past_delayed_states_move_with_the_present()
    {
        double[,] jacobian = model.Jacobian(KernelMethod.Rates, 1, [2, 5], [0, 1], [0, 1]);
        Assert.All(
            [(15.0, jacobian[0, 0]), (6.0, jacobian[0, 1]), (4.0, jacobian[1, 0]), (-1.0, jacobian[1, 1])], AreClose);
    }

    [Fact]
    public void Lag_weights_give_the_characteristic_matrix()
    {
        model.LagWeight = lag => Math.Exp(-0.7 * lag);
        double[,] jacobian = model.Jacobian(KernelMethod.Rates, 1, [2, 5], [0, 1], [0, 1]);
        Assert.All([(6 * Math.Exp(-1.4), jacobian[0, 1]), ((1 - Math.Exp(-2.8)) / 0.7, jacobian[1, 0])], AreClose);
    }

    [Fact]
    public void A_derivative_by_a_setting_or_by_time_leaves_no_trace_on_the_next()
    {
        double[] result = new double[2];
        model.Derivative(KernelMethod.Rates, 1, [2, 5], [], result, slot: RateSlot);
        Assert.Equal([10, 0], result);
        model.Derivative(KernelMethod.Rates, 1, [2, 5], [], result, dt: 1);
        Assert.Equal([0, -5], result);
    }

    private static void AreClose((double Expected, double Actual) pair) => Close.To(pair.Expected, pair.Actual, 1e-13);

    /// <summary>x' = r·x·y(t − 2), and y' is the integral of x over the last 4 units, less t·y.</summary>
    private sealed unsafe class Delayed() : FormulaModel(LayoutOf(2))
    {
        protected override void Compute<V>(V t, V* y, V* parameters, Past<V> past, V* result)
        {
            result[0] = parameters[0] * y[0] * past.At(1, t - V.Of(2), t, y[1]);
            Quadrature<V> integral = past.Integrate(t - V.Of(4), t);
            while (integral.Next(out V s))
            {
                integral.Add(past.At(0, s, t, y[0]));
            }

            result[1] = integral.Finish() - (t * y[1]);
        }
    }
}
