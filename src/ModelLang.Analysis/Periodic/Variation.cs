using ModelLang.Runtime.Kernels;

namespace ModelLang.Analysis.Periodic;

internal static class Variation
{
    /// <summary>The system that a small change of an orbit's moving states follows.</summary>
    public static PeriodicSystem Along(Orbit orbit, Linearization kernel, CancellationToken cancellation)
    {
        int[] moving = orbit.Moving;
        return SystemSampler.Sample(orbit, moving.Length, orbit.Duration, kernel.Layout.IsDiscrete, At, cancellation);

        (double[,]?, double[,]) At(double time, double[] state, Jump? jump)
        {
            kernel.Event = jump?.Event ?? Jump.MapStep;
            KernelMethod method = kernel.Event == Jump.MapStep ? KernelMethod.Rates : KernelMethod.Fire;
            return (null, kernel.Jacobian(method, time, state, moving, moving));
        }
    }
}
