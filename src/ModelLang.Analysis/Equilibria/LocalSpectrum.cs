using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using ModelLang.Analysis.Numerics;
using ModelLang.Runtime.Kernels;

namespace ModelLang.Analysis.Equilibria;

/// <summary>
/// The eigenvalues, multipliers or characteristic roots at an equilibrium or cycle, within its totals.
/// </summary>
internal static class LocalSpectrum
{
    /// <summary>
    /// Fastest growing first. With delays: all that do not decay, and about <paramref name="count"/> more.
    /// </summary>
    /// <exception cref="ArithmeticException">A derivative is not finite, or the roots cannot be resolved.</exception>
    public static Complex[] Of(SteadySystem system, double[] point, int count) => system.Model.HasDelays
        ? WithDelays(system, point, count)
        : Of(system.Reduce(system.Dynamics(point)), system.Model.IsDiscrete);

    public static Complex[] Of(Matrix<double> jacobian, bool isDiscrete) =>
        [.. Eigenvalues.Of(jacobian.ToArray()).OrderByDescending(value => Growth(value, isDiscrete))];

    /// <summary>Positive for a mode that grows, and negative for one that decays.</summary>
    public static double Growth(Complex eigenvalue, bool isDiscrete) =>
        isDiscrete ? eigenvalue.Magnitude - 1 : eigenvalue.Real;

    private static Complex[] WithDelays(SteadySystem system, double[] point, int count)
    {
        const double LongAgo = -1e30;
        SteadyModel model = system.Model;

        // A fixed stay lets no one out until its duration has passed since the start.
        Settings settings = model.Stays is null ? model.Settings : model.Settings.With(ModelLayout.StartSlot, LongAgo);
        var linear = new Linearization(model.Runner, settings) { Panels = model.Panels };
        double time = system.Observe(point)[ModelLayout.StartSlot];
        double[] state = system.Whole(point), frame = new double[model.Runner.Layout.FrameLength];
        linear.Evaluate(KernelMethod.Observe, time, state, frame);
        DelayedJacobian jacobian = new DelayedJacobian(weight =>
        {
            linear.LagWeight = weight;
            return linear.Jacobian(KernelMethod.Rates, time, state, model.States.AsSpan(), model.States.AsSpan());
        }).Map(system.Reduce);
        if (!(jacobian.Present + jacobian.Bound(0)).ForAll(double.IsFinite, Zeros.Include))
        {
            throw new ArithmeticException("a derivative of the rates is not a finite number");
        }

        double[] hazards = [.. (model.Stays?.HazardSlots ?? []).Select(slot => frame[slot])];
        List<Complex> roots = [.. CharacteristicRoots.Rightmost(jacobian, count + hazards.Length)];
        foreach (double hazard in hazards)
        {
            double near = 1e-5 * (Math.Abs(hazard) + (jacobian.Horizon > 0 ? 1 / jacobian.Horizon : 0));
            Complex spurious = roots.MinBy(root => (root + hazard).Magnitude);
            if ((spurious + hazard).Magnitude <= near)
            {
                roots.Remove(spurious);
                roots = [.. roots.Select(root => root == Complex.Conjugate(spurious) ? root.Real : root)];
            }
            else if (-hazard > roots[^1].Real)
            {
                throw new ArithmeticException(
                    "the roots of a fixed stay's delay equation cannot be told from the model's own; "
                    + "write the stay as erlang(stages, mean)");
            }
        }

        return CharacteristicRoots.Leading(roots, count);
    }
}
