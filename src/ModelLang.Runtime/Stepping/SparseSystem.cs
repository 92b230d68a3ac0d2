using ModelLang.Runtime.Delays;
using ModelLang.Runtime.LinearAlgebra;
using ModelLang.Runtime.Numbers;

namespace ModelLang.Runtime.Stepping;

/// <summary>A sparse factorisation for one large trajectory.</summary>
internal sealed unsafe class SparseSystem(Workspace<Scalar> work) : LinearSystem<Scalar>
{
    private readonly SparseJacobian jacobian = new(work.Model);
    private readonly double[] probe = new double[work.Count];
    private readonly Scalar* moved = work.NewVector(), rates = work.NewVector();
    private bool isPrepared;
    private double cost = 5;

    public override double RelativeCost => cost;

    /// <summary>Two rounds of the power method by differences, from a rough vector that holds the fast modes.</summary>
    public override Scalar Fastest
    {
        get
        {
            uint random = 1;
            for (int i = 0; i < probe.Length; i++)
            {
                random = (random * 1664525) + 1013904223;
                probe[i] = random < 1u << 31 ? 1 : -1;
            }

            return new Scalar(Math.Sqrt(Multiply() * Multiply()));
        }
    }

    public override void Forget() => (isPrepared, cost) = (false, 5);

    public override void Factor(Scalar shift)
    {
        if (!isPrepared)
        {
            jacobian.Prepare(new Span<double>(work.Frame, work.Layout.FrameLength));
            isPrepared = true;
        }

        jacobian.Past.Source = work.Kernel.Past;
        jacobian.Past.ShortLag = History<Scalar>.ShortLag * work.Step.Value;
        jacobian.Evaluate(work.Time.Value, new Span<double>(work.State, work.Count));
        jacobian.Factor(shift.Value);
        cost = 2 + (jacobian.Cost / 6);
    }

    public override void Solve(Scalar* vector) => jacobian.Solve(new Span<double>(vector, work.Count));

    /// <summary>Multiplies the probe, in units of the tolerances, by the Jacobian. Gives its growth.</summary>
    private double Multiply()
    {
        double size = 1e-7 / work.RelativeTolerance, largest = double.Epsilon;
        for (int i = 0; i < probe.Length; i++)
        {
            moved[i] = work.State[i] + (work.Allowed(i) * new Scalar(size * probe[i]));
        }

        work.Rates(work.Time, moved, rates);
        for (int i = 0; i < probe.Length; i++)
        {
            double slope = ((rates[i] - work.Rate[i]) / work.Allowed(i)).Value / size;
            probe[i] = double.IsFinite(slope) ? slope : 0;
            largest = Math.Max(largest, Math.Abs(probe[i]));
        }

        foreach (ref double entry in probe.AsSpan())
        {
            entry /= largest;
        }

        return largest;
    }
}
