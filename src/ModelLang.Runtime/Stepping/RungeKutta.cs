using System.Runtime.CompilerServices;
using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Numbers;

namespace ModelLang.Runtime.Stepping;

/// <summary>An explicit method whose last stage is its result, and also the first stage of the next step.</summary>
/// <typeparam name="V">The model's arithmetic.</typeparam>
/// <typeparam name="W">The arithmetic of the stage sums: the same, or a vector across one large trajectory.</typeparam>
internal abstract unsafe class RungeKutta<V, W> : Stepper<V>
    where V : unmanaged, ILanes<V>
    where W : unmanaged, ILanes<W>
{
    private readonly Stage<V>* stages;
    private readonly double* nodes;
    private readonly V* times, inner;
    private readonly int count;
    private readonly bool isFused, usesTime;

    /// <param name="work">Where the step starts and ends.</param>
    /// <param name="stageNodes">The node of each stage after the first. The last two are 1.</param>
    /// <param name="weights">Their rows of the tableau, one after another.</param>
    /// <param name="exponent">About −1 over three times the order.</param>
    protected RungeKutta(
        Workspace<V> work, ReadOnlySpan<double> stageNodes, ReadOnlySpan<double> weights, double exponent)
        : base(work, givesNextRate: true)
    {
        (FollowsTrend, Exponent) = (true, exponent);
        count = stageNodes.Length;
        (isFused, usesTime) = (work.Kernel.HasStages, work.Layout.UsesTime || work.Layout.LagCount > 0);
        stages = work.Memory.Take<Stage<V>>(count);
        nodes = work.Memory.Take<double>(count);
        times = work.Memory.Take<V>(count);
        inner = work.NewVector();
        StageTerm<V>* term = work.Memory.Take<StageTerm<V>>(weights.Length);
        for (int s = 0; s < count; weights = weights[++s..])
        {
            Stage<V>* stage = stages + s;
            nodes[s] = stageNodes[s];
            stage->Time = stageNodes[s] == 1 ? (V*)Unsafe.AsPointer(ref work.End) : times + s;
            stage->State = s == count - 1 ? work.Next : inner;
            stage->Rates = s == count - 1 ? work.NextRate : work.NewVector();
            stage->LastWeight = weights[s];
            stage->First = term;
            for (int j = 0; j < s; j++)
            {
                if (weights[j] != 0)
                {
                    *term++ = new StageTerm<V> { Rates = RatesOf(j), Weight = weights[j] };
                }
            }

            stage->End = term;
        }
    }

    /// <summary>Tsitouras's bound of stability on the real axis, as a part of this method's.</summary>
    protected virtual double StabilityScale => 1;

    /// <summary>
    /// The last two stages share their time, so their difference quotient probes the Jacobian alone (Hairer and
    /// Wanner, Solving Ordinary Differential Equations II, section IV.2).
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override V Stiffness()
    {
        Workspace<V> work = Work;
        V* rate = RatesOf(count - 1);
        V rates = default, states = V.Of(1e-200);
        for (int i = 0; i < work.Count; i++)
        {
            V weight = V.Of(1) / work.Allowed(i);
            rates += V.Square((work.NextRate[i] - rate[i]) * weight);
            states += V.Square((work.Next[i] - inner[i]) * weight);
        }

        return work.Step * V.Sqrt(rates / states) * V.Of(StabilityScale);
    }

    /// <summary>The rates of a stage, counted from 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected V* RatesOf(int stage) => stage == 0 ? Work.Rate : stages[stage - 1].Rates;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected void RunStages()
    {
        Workspace<V> work = Work;
        PiecesAreCurrent = false;
        work.RhsCalls += count;
        for (int s = 0; usesTime && s < count - 2; s++)
        {
            times[s] = work.TimeAt(V.Of(nodes[s]));
        }

        if (isFused && (V.Count > 1 || work.Motion == work.Kernel))
        {
            work.Kernel.Stages(stages, stages + count, work.Step, work.State, work.Rate, work.Frame);
        }
        else
        {
            RunInMemory();
        }
    }

    /// <summary>The same sums as <see cref="Kernel{V}.Stages"/>, for four values at a time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RunInMemory()
    {
        Workspace<V> work = Work;
        W* y = (W*)work.State, last = (W*)work.Rate;
        nint length = Length<W>();
        for (Stage<V>* stage = stages; stage < stages + count; last = (W*)stage++->Rates)
        {
            W h = Spread<W>(work.Step), lastWeight = h * W.Of(stage->LastWeight);
            StageTerm<V>* first = stage->First, end = stage->End;
            W* u = (W*)stage->State;
            for (nint i = 0; i < length; i += 4)
            {
                W a = default, b = default, c = default, d = default;
                for (StageTerm<V>* term = first; term < end; term++)
                {
                    W* k = (W*)term->Rates + i;
                    W weight = W.Of(term->Weight);
                    a = W.MultiplyAdd(weight, k[0], a);
                    b = W.MultiplyAdd(weight, k[1], b);
                    c = W.MultiplyAdd(weight, k[2], c);
                    d = W.MultiplyAdd(weight, k[3], d);
                }

                u[i] = W.MultiplyAdd(lastWeight, last[i], W.MultiplyAdd(h, a, y[i]));
                u[i + 1] = W.MultiplyAdd(lastWeight, last[i + 1], W.MultiplyAdd(h, b, y[i + 1]));
                u[i + 2] = W.MultiplyAdd(lastWeight, last[i + 2], W.MultiplyAdd(h, c, y[i + 2]));
                u[i + 3] = W.MultiplyAdd(lastWeight, last[i + 3], W.MultiplyAdd(h, d, y[i + 3]));
            }

            work.Motion.Rates(*stage->Time, stage->State, work.Frame, stage->Rates);
        }
    }
}
