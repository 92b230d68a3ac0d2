using ModelLang.Analysis.Numerics;
using ModelLang.Analysis.Periodic;
using ModelLang.Runtime.Kernels;

namespace ModelLang.Analysis.Reproduction;

/// <summary>F and the transitions' own Jacobian, which is −V or T, at the disease-free solution.</summary>
internal sealed class InfectionSlopes(DiseaseFreeSolution solution, bool checkSigns)
{
    private readonly Linearization kernel = solution.Kernel;
    private readonly InvasionModel model = solution.Model;
    private readonly int[] infected = solution.Model.Infected;

    /// <summary>Both over one period.</summary>
    public PeriodicSystem Sample(CancellationToken cancellation) => SystemSampler.Sample(
        solution.Orbit!, infected.Length, solution.Period, model.IsDiscrete, (t, y, jump) =>
            At(t, y, jump), cancellation);

    public (double[,] New, double[,] Remainder) At(double time, double[] state, Jump? jump = null)
    {
        int index = jump?.Event ?? InvasionModel.None;
        double[,] fresh, rest;
        if (index == InvasionModel.None)
        {
            fresh = kernel.Jacobian(KernelMethod.NewInfections, time, state, infected, infected);
            rest = kernel.Jacobian(KernelMethod.Transitions, time, state, infected, infected);
        }
        else
        {
            rest = Fired(model.Unmarked.GetValueOrDefault(index, index), time, state);
            fresh = Matrices.Combine(1, Fired(index, time, state), -1, rest);
        }

        for (int j = 0; j < infected.Length; j++)
        {
            CheckColumn(fresh, rest, j, time, state, index);
        }

        return (fresh, rest);
    }

    private double[,] Fired(int index, double time, double[] state)
    {
        kernel.Event = index;
        return kernel.Jacobian(KernelMethod.Fire, time, state, infected, infected);
    }

    // A1 and A3. A rounding error on the wrong side of 0, as in 1 − 0.7 − 0.3, becomes 0.
    private void CheckColumn(double[,] fresh, double[,] rest, int j, double time, double[] state, int index)
    {
        bool isJump = model.IsDiscrete || index != InvasionModel.None;
        double noise = -1e-13 * (isJump ? 1 : Math.Abs(rest[j, j]) + Math.Abs(fresh[j, j]));
        for (int i = 0; i < infected.Length; i++)
        {
            bool isFree = i == j && !isJump;
            Breach? breach = !double.IsFinite(fresh[i, j] + rest[i, j]) ? Breach.NotDifferentiable
                : !checkSigns ? null
                : fresh[i, j] < noise ? Breach.NegativeNew
                : rest[i, j] < noise && !isFree ? Breach.WrongSign
                : null;
            if (breach is Breach found)
            {
                throw new AssumptionException(found, infected[i], kernel.Fault ?? "")
                {
                    Column = infected[j],
                    Event = index,
                    Value = found == Breach.NegativeNew ? fresh[i, j] : rest[i, j],
                    Time = time,
                    State = [.. state],
                };
            }

            if (checkSigns)
            {
                (fresh[i, j], rest[i, j]) = (Math.Max(0, fresh[i, j]), isFree ? rest[i, j] : Math.Max(0, rest[i, j]));
            }
        }
    }
}
