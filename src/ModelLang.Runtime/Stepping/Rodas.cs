using System.Runtime.CompilerServices;
using ModelLang.Runtime.Numbers;

namespace ModelLang.Runtime.Stepping;

/// <summary>
/// The L-stable Rosenbrock method Rodas5P. It needs no Newton iteration, so all lanes do the same work.
/// </summary>
/// <typeparam name="V">The model's arithmetic.</typeparam>
/// <typeparam name="W">The arithmetic of the stage sums: the same, or a vector across one large trajectory.</typeparam>
internal sealed unsafe class Rodas<V, W> : Stepper<V>
    where V : unmanaged, ILanes<V>
    where W : unmanaged, ILanes<W>
{
    private const int Stages = RodasTableau.Stages;
    private readonly LinearSystem<V> system;
    private readonly bool checksDenseOutput;
    private readonly int stride;
    private readonly V* stages, drift, scratch, residual;

    public Rodas(Workspace<V> work, LinearSystem<V> system, bool checksDenseOutput)
        : base(work, givesNextRate: false)
    {
        this.system = system;
        this.checksDenseOutput = checksDenseOutput;
        stride = Length<W>() * W.Count / V.Count;
        stages = work.Memory.Take<V>(Stages * stride);
        drift = work.NewVector();
        scratch = work.NewVector();
        residual = work.NewVector();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override V Attempt()
    {
        Workspace<V> work = Work;
        PiecesAreCurrent = false;
        V inverse = V.Of(1) / work.Step;
        system.Factor(inverse * V.Of(1 / RodasTableau.Gamma));
        if (work.Layout.UsesTime || work.Layout.LagCount > 0)
        {
            DifferentiateInTime();
        }

        W* y = (W*)work.State, u = (W*)work.Next, k = (W*)stages, change = (W*)drift;
        W overStep = Spread<W>(inverse);
        nint length = Length<W>();
        work.Copy(work.Rate, stages);
        for (int s = 0; s < Stages; s++)
        {
            W* current = k + (s * length);
            int row = s * (s - 1) / 2;
            if (s > 0)
            {
                for (nint i = 0; i < length; i++)
                {
                    u[i] = s < 6 ? y[i] + Sum(RodasTableau.A, row, s, k + i, length) : u[i] + current[i - length];
                }

                work.Rates(s < 5 ? work.TimeAt(V.Of(RodasTableau.Nodes[s])) : work.End, work.Next, (V*)current);
            }

            W weight = W.Of(RodasTableau.TimeWeights[s]);
            for (nint i = 0; i < length; i++)
            {
                W sum = Sum(RodasTableau.C, row, s, k + i, length);
                current[i] = W.MultiplyAdd(overStep, sum, W.MultiplyAdd(weight, change[i], current[i]));
            }

            system.Solve((V*)current);
        }

        W* last = k + ((Stages - 1) * length), error = (W*)work.Error;
        W signs = default;
        for (nint i = 0; i < length; i++)
        {
            u[i] += last[i];
            error[i] = last[i];
            signs = W.Or(signs, W.Or(y[i], u[i]));
        }

        MayBeNegative = Lanes.Any(signs);
        if (checksDenseOutput)
        {
            AddDenseOutputError(inverse);
        }

        return Ratio<W>(work.Error);
    }

    public override Quartic<V> Piece(int state) => Piece(Work.State + state, Work.Next + state, stages + state, stride);

    public override void Propagate(V* rates) => system.Solve(rates);

    public override V Stiffness() => Work.Step * system.Fastest;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Sum<T>(ReadOnlySpan<double> weights, int first, int count, T* k, nint stride)
        where T : unmanaged, ILanes<T>
    {
        T sum = T.Of(0);
        for (int j = 0; j < count; j++, k += stride)
        {
            sum = T.MultiplyAdd(T.Of(weights[first + j]), *k, sum);
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Quartic<T> Piece<T>(T* from, T* to, T* k, nint stride)
        where T : unmanaged, ILanes<T> => new(
            *from,
            *to,
            Sum(RodasTableau.Dense, 0, Stages, k, stride),
            Sum(RodasTableau.Dense, Stages, Stages, k, stride),
            Sum(RodasTableau.Dense, 2 * Stages, Stages, k, stride));

    /// <summary>h·∂f/∂t, by a second-order difference that stays inside the step and so meets no switch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DifferentiateInTime()
    {
        Workspace<V> work = Work;
        V reach = V.Larger(work.Step * V.Of(1e-4), V.Sqrt(V.Abs(work.Time) * work.Step) * V.Of(1e-6));
        V nearTime = V.Smaller(work.Time + reach, work.End), farTime = V.Smaller(nearTime + reach, work.End);
        V near = nearTime - work.Time, far = farTime - work.Time;
        work.Rates(nearTime, work.State, drift);
        work.Rates(farTime, work.State, scratch);
        V distinct = V.Below(near, far) & V.Below(V.Of(0), near), scale = work.Step / (far - near);
        V nearWeight = distinct & (scale * far / near), farWeight = distinct & (scale * near / far);
        for (int i = 0; i < work.Count; i++)
        {
            drift[i] = (nearWeight * (drift[i] - work.Rate[i])) - (farWeight * (scratch[i] - work.Rate[i]));
        }
    }

    /// <summary>
    /// A very stiff state is right at the end of a step of any length, but not in between. The defect of the dense
    /// output inside the step, passed through the linear system, measures that error.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddDenseOutputError(V inverseStep)
    {
        const double Inside = 0.4;
        Workspace<V> work = Work;
        W* middle = (W*)scratch, defect = (W*)residual, error = (W*)work.Error, slope = (W*)work.NextRate;
        W overStep = Spread<W>(inverseStep);
        nint length = Length<W>();
        for (nint i = 0; i < length; i++)
        {
            Quartic<W> piece = Piece((W*)work.State + i, (W*)work.Next + i, (W*)stages + i, length);
            middle[i] = piece.At(W.Of(Inside));
            slope[i] = piece.Slope(W.Of(Inside)) * overStep;
        }

        work.Rates(work.TimeAt(V.Of(Inside)), scratch, residual);
        for (nint i = 0; i < length; i++)
        {
            defect[i] -= slope[i];
        }

        system.Solve(residual);
        for (nint i = 0; i < length; i++)
        {
            error[i] = W.Max(W.Abs(error[i]), W.Abs(defect[i]) * W.Of(0.25));
        }
    }
}
