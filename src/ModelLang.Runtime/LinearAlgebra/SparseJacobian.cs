using System.Runtime.CompilerServices;
using ModelLang.Runtime.Kernels;

namespace ModelLang.Runtime.LinearAlgebra;

/// <summary>
/// The exact Jacobian J of a model's rates from one recorded evaluation, and solutions of (shift·I − J)x = b.
/// For one thread. An infinite slope, as of a square root at 0, counts as 0.
/// </summary>
internal sealed unsafe class SparseJacobian
{
    private readonly Kernel<Taped> kernel;
    private readonly Tape tape;
    private readonly Taped[] frame, state, rates;
    private readonly int[] results;
    private JacobianPlan? plan;
    private SparseLu? factors;
    private double[] slopes = [], matrix = [], extended = [];

    public SparseJacobian(CompiledModel model)
    {
        int count = model.Layout.StateCount;
        kernel = model.CreateKernel<Taped>();
        kernel.Past = Past;
        tape = new Tape(count);
        frame = new Taped[model.Layout.FrameLength];
        (state, rates, results) = (new Taped[count], new Taped[count], new int[count]);
    }

    /// <summary>Where delayed states are read. Its integrals use a fixed rule, which keeps the tape the same.</summary>
    public HeldPast Past { get; } = new() { Panels = 2 };

    /// <summary>Roughly what evaluating, factorising and six solutions cost, in evaluations of the rates.</summary>
    public double Cost => 10 + (((4.0 * plan!.Work) + Factors.Operations + (8.0 * Factors.Entries)) / tape.Count * 2);

    private SparseLu Factors => factors ??= new SparseLu(plan!.Pattern);

    /// <summary>Takes the prepared frame of a run.</summary>
    public void Prepare(ReadOnlySpan<double> prepared)
    {
        for (int slot = 0; slot < frame.Length; slot++)
        {
            frame[slot] = Taped.Of(prepared[slot]);
        }

        // Pivots kept from another run would make this one's last digits depend on it.
        factors?.ForgetPivots();
        Past.Forget();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Evaluate(double t, ReadOnlySpan<double> y)
    {
        for (int i = 0; i < state.Length; i++)
        {
            state[i] = new Taped(y[i], i + 1);
        }

        tape.Start();
        fixed (Taped* input = state, p = frame, output = rates)
        {
            kernel.Rates(Taped.Of(t), input, p, output);
        }

        Tape.Stop();
        bool changed = tape.HasChanged;
        for (int i = 0; i < rates.Length; i++)
        {
            changed |= results[i] != rates[i].Node;
            results[i] = rates[i].Node;
        }

        if (changed || plan is null)
        {
            (plan, factors) = (new JacobianPlan(tape, results), null);
            (slopes, matrix) = (new double[plan.Pattern.Columns.Length], new double[plan.Pattern.Columns.Length]);
            extended = new double[plan.Pattern.Size];
        }

        plan.Fill(tape, slopes);
    }

    /// <summary>False if the matrix is singular, and then solutions are NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Factor(double shift)
    {
        for (int entry = 0; entry < slopes.Length; entry++)
        {
            matrix[entry] = -slopes[entry];
        }

        int[] diagonals = plan!.Pattern.Starts;
        for (int row = 0; row < extended.Length; row++)
        {
            matrix[diagonals[row]] += row < state.Length ? shift : 1;
        }

        return Factors.Factor(matrix);
    }

    /// <summary>Replaces a right-hand side with the solution.</summary>
    public void Solve(Span<double> vector)
    {
        vector[..state.Length].CopyTo(extended);
        extended.AsSpan(state.Length).Clear();
        Factors.Solve(extended);
        extended.AsSpan(0, state.Length).CopyTo(vector);
    }
}
