using ModelLang.Analysis.Numerics;
using ModelLang.Runtime.Kernels;

namespace ModelLang.Analysis.Reproduction;

/// <summary>R0 for constant rates. A delayed term counts in full: R0 asks how many, not when.</summary>
internal sealed class ConstantThreshold : Threshold
{
    private readonly InvasionModel model;
    private readonly CancellationToken cancellation;
    private readonly double[,] exits;

    public ConstantThreshold(DiseaseFreeSolution solution, CancellationToken cancellation)
        : base(solution)
    {
        (model, this.cancellation) = (solution.Model, cancellation);
        (New, Rest) = new InfectionSlopes(solution, checkSigns: !model.HasDelays).At(solution.Time, solution.State);
        bool[] infectious = Infectious(New, Rest);
        if (model.HasDelays)
        {
            CheckDelayed(infectious);
        }

        exits = GenerationMatrix.Exits(Rest, model.IsDiscrete);
        foreach (int[] block in StrongComponents.Of(exits).Where(block => !DeadEnds.Contains(block[0])))
        {
            double noise = 1e-14 * (model.IsDiscrete ? 1 : block.Max(i => Math.Abs(exits[i, i])));
            double[,] losses = Matrices.Build(block.Length, block.Length, (i, j) => -exits[block[i], block[j]]);
            RequireDecay(block, GenerationMatrix.Abscissa(losses, cancellation), noise, infectious);
        }

        Choose(
            StrongComponents.Of(infectious.Length, (j, i) => New[i, j] != 0 || Rest[i, j] != 0)
                .Where(block => infectious[block[0]]),
            block => GenerationMatrix.Radius(
                Matrices.Block(New, block, block), Matrices.Block(exits, block, block), cancellation));
    }

    /// <summary>F.</summary>
    public double[,] New { get; }

    /// <summary>−V, or T.</summary>
    public double[,] Rest { get; }

    // With delays it is the λ at which the matrix for a growth like exp(λt) has the abscissa λ. No sign changes
    // in that matrix as λ does, so the rightmost root is this real one.
    public override double GrowthRate()
    {
        int[] kept = [.. Enumerable.Range(0, model.Infected.Length).Except(DeadEnds)];
        double plain =
            GenerationMatrix.Abscissa(Matrices.Block(Matrices.Combine(1, New, 1, Rest), kept, kept), cancellation);
        if (model.IsDiscrete || (!model.HasDelays && model.GrowthSlot == InvasionModel.None))
        {
            return model.IsDiscrete ? Math.Log(Math.Max(plain, 0)) : plain;
        }

        int[] states = Array.ConvertAll(kept, i => model.Infected[i]);
        double root = plain == 0 ? 0
            : R0 == 0 && model.GrowthSlot != InvasionModel.None ? double.NaN
            : Roots.OfFalling(Excess, 0, Math.Abs(plain) / 8, 1e6 * Math.Abs(plain));
        return double.IsFinite(root) ? root : double.NaN;

        double Excess(double rate)
        {
            Settings settings = model.GrowthSlot == InvasionModel.None
                ? Solution.Settings
                : Solution.Settings.With(model.GrowthSlot, rate);
            var kernel = new Linearization(model.Compiled, settings)
            {
                LagWeight = lag => Math.Exp(Math.Min(-rate * lag, 300)),
                Panels = Math.Max(Solution.Kernel.Panels, 64),
            };
            double[,] slopes = kernel.Jacobian(KernelMethod.Rates, Solution.Time, Solution.State, states, states);
            return GenerationMatrix.Abscissa(slopes, cancellation) - rate;
        }
    }

    // It is w·(F/R0 − V)·v for the null vectors w and v of that matrix, which need no update to first order.
    public override Func<DiseaseFreeSolution, double, double> Balance()
    {
        (int[] States, double[] Left, double[] Direction)[] modes = [.. Dominant.Select(block =>
        {
            double[,] critical = Matrices.Block(Matrices.Combine(1 / R0, New, -1, exits), block, block);
            double[] right = Eigenvalues.Vector(critical, 0);
            double[] left = Eigenvalues.Vector(Matrices.Transpose(critical), 0);
            double born =
                block.Select((i, a) => left[a] * block.Select((j, b) => New[i, j] * right[b]).Sum()).Sum() / R0;
            int[] states = Array.ConvertAll(block, i => model.Infected[i]);
            double[] direction = new double[Solution.State.Length];
            Array.ForEach([.. states.Index()], state => direction[state.Item] = right[state.Index]);
            return (states, Array.ConvertAll(left, weight => weight / born), direction);
        })];
        return (near, factor) => modes.Sum(mode =>
        {
            double[] fresh = new double[near.State.Length], rest = new double[near.State.Length];
            near.Kernel.Derivative(KernelMethod.NewInfections, near.Time, near.State, mode.Direction, fresh);
            near.Kernel.Derivative(KernelMethod.Transitions, near.Time, near.State, mode.Direction, rest);
            return mode.States.Select((state, i) => mode.Left[i] * ((factor / R0 * fresh[state]) + rest[state])).Sum();
        });
    }

    // The signs must be right for the present and the past apart. The usual equation of an exposed class breaks
    // that, but such a class infects nobody.
    private void CheckDelayed(bool[] infectious)
    {
        Solution.Kernel.LagWeight = lag => lag > 0 ? 0
            : lag >= -1e-9 ? 1
            : throw new ArithmeticException("a delay is negative or undefined, so the model looks into the future");
        (double[,] freshNow, double[,] restNow) =
            new InfectionSlopes(Solution, checkSigns: false).At(Solution.Time, Solution.State);
        Solution.Kernel.LagWeight = null;
        for (int i = 0; i < infectious.Length; i++)
        {
            for (int j = 0; j < infectious.Length; j++)
            {
                double noise = -1e-13 * (Math.Abs(restNow[j, j]) + Math.Abs(restNow[i, j]) + Math.Abs(freshNow[i, j]));
                double delayed = Math.Min(New[i, j] - freshNow[i, j], Rest[i, j] - restNow[i, j]);
                Breach? breach = delayed < noise ? Breach.DelayedLoss
                    : freshNow[i, j] < noise ? Breach.NegativeNew
                    : i != j && restNow[i, j] < noise ? Breach.WrongSign
                    : null;
                if (breach is Breach found && !DeadEnds.Contains(i))
                {
                    DeadEnds.Add(!infectious[i] ? i : throw new AssumptionException(found, model.Infected[i])
                    {
                        Column = model.Infected[j],
                        Value = found == Breach.NegativeNew ? freshNow[i, j] : restNow[i, j],
                        Time = Solution.Time,
                        State = Solution.State,
                    });
                }
            }
        }
    }
}
