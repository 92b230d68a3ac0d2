using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using ModelLang.Analysis.Equilibria;
using ModelLang.Analysis.Numerics;
using ModelLang.Runtime.Kernels;

namespace ModelLang.Analysis.Response;

/// <summary>
/// How a small oscillation of a parameter shows in an output, near a stable equilibrium: C (sI − A)⁻¹ B + D, with
/// s = iω, or exp(iω) for a map. With delays A and C depend on ω. For one state this is Geritz and Wei's (8).
/// </summary>
internal sealed class FrequencyResponse
{
    private const int MostPanels = 1 << 14;

    private readonly SteadyModel model;
    private readonly Linearization linear;
    private readonly DelayedJacobian slopes;
    private readonly MathNet.Numerics.LinearAlgebra.Vector<Complex> forcing;
    private readonly Matrix<Complex> identity;

    /// <exception cref="ArithmeticException">The input changes a conserved total.</exception>
    public FrequencyResponse(SteadyModel model, double[] equilibrium, int input, Quantity output)
    {
        this.model = model;
        var system = new SteadySystem(model);
        linear = new Linearization(model.Code, model.Settings) { Panels = model.Panels };
        double time = linear.Frame[ModelLayout.StartSlot];
        double[] state = system.Whole(equilibrium);
        double[] byInput = new double[state.Length], frame = new double[linear.Frame.Length];
        bool isState = output.Variable.Kind == VariableKind.State;
        linear.Derivative(KernelMethod.Rates, time, state, [], byInput, slot: input);
        linear.Derivative(KernelMethod.Observe, time, state, [], frame, slot: input);
        Direct = isState ? 0 : frame[output.Slot];
        forcing = CreateVector.Dense(system.Free.Length, i => (Complex)byInput[model.States[system.Free[i]]]);
        identity = CreateMatrix.DenseIdentity<Complex>(forcing.Count);
        foreach (Total total in model.Totals)
        {
            double[] terms = [.. total.Weights.Zip(model.States, (weight, place) => weight * byInput[place])];
            if (Math.Abs(terms.Sum()) > 1e-9 * terms.Sum(Math.Abs))
            {
                throw new ArithmeticException(
                    "a total is conserved only at the input's present value, so slow changes of the input add up "
                    + "without limit and the gain has no maximum; set the input to another value");
            }
        }

        // The output is one more row under the rates.
        int[] rows = [.. system.Free, system.Size];
        slopes = new DelayedJacobian(weight =>
        {
            linear.LagWeight = weight;
            ReadOnlySpan<int> states = model.States.AsSpan();
            double[,] rates = linear.Jacobian(KernelMethod.Rates, time, state, states, states);
            double[,] read = isState
                ? Matrices.Build(1, system.Size, (_, j) => model.States[j] == output.Slot ? 1 : 0)
                : linear.Jacobian(KernelMethod.Observe, time, state, [output.Slot], states);
            Matrix<double> both = CreateMatrix.DenseOfArray(rates).Stack(CreateMatrix.DenseOfArray(read));
            return Matrices.Build(
                rows.Length, system.Free.Length, (i, j) => system.Along(both, rows[i], system.Free[j]));
        });
    }

    /// <summary>
    /// The part of the output that follows the input at once, and so is all that is left at high frequencies.
    /// </summary>
    public double Direct { get; }

    public bool IsDiscrete => model.IsDiscrete;

    /// <summary>The longest delay; 0 if there is none.</summary>
    public double Horizon => slopes.Horizon;

    /// <summary>The rates at which the states would move without their delayed terms.</summary>
    public Complex[] UndelayedRates =>
        Eigenvalues.Of(slopes.Present.SubMatrix(0, forcing.Count, 0, forcing.Count).ToArray());

    /// <summary>The highest frequency at which the integrals can still be resolved.</summary>
    public double Ceiling => slopes.IsDistributed && Horizon > 0 ? 8.0 * MostPanels / Horizon : double.PositiveInfinity;

    /// <summary>The output's complex amplitude over the input's, at an angular frequency.</summary>
    public Complex At(double omega)
    {
        model.Cancellation.ThrowIfCancellationRequested();
        if (Math.Abs(omega) > Ceiling)
        {
            throw new ArithmeticException(
                "this frequency is too high to follow through the model's integral over the past");
        }

        linear.Panels = (int)Math.Clamp(Math.Abs(omega) * Horizon / 8, model.Panels, MostPanels);
        var rate = new Complex(0, omega);
        Matrix<Complex> all = slopes.At(rate);
        Complex s = !IsDiscrete ? rate : omega == Math.PI ? -1 : Complex.Exp(rate);
        var terms = ((s * identity) - all.SubMatrix(0, forcing.Count, 0, forcing.Count)).LU().Solve(forcing)
            .PointwiseMultiply(all.Row(forcing.Count));
        Complex sum = terms.Sum() + Direct;

        // What is left when the terms cancel is rounding, whose phase means nothing.
        return !Complex.IsFinite(sum)
            ? throw new ArithmeticException("the response has no finite derivative at this equilibrium")
            : sum.Magnitude <= 1e-13 * terms.L1Norm() ? 0 : sum;
    }

    /// <summary>In (−π, π].</summary>
    public static double Phase(Complex value) =>
        Math.Atan2(value.Imaginary + 0.0, value.Real + 0.0) is > -Math.PI and double phase ? phase : Math.PI;
}
