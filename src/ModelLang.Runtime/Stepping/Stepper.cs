using System.Runtime.CompilerServices;
using ModelLang.Runtime.Numbers;

namespace ModelLang.Runtime.Stepping;

/// <summary>A one-step method with an error estimate.</summary>
internal abstract unsafe class Stepper<V>(Workspace<V> work, bool givesNextRate)
    where V : unmanaged, ILanes<V>
{
    private Quartic<V>* pieces;

    protected Workspace<V> Work { get; } = work;

    protected bool PiecesAreCurrent { get; set; }

    /// <summary>Whether an attempt fills <see cref="Workspace{V}.NextRate"/>.</summary>
    public bool GivesNextRate { get; } = givesNextRate;

    /// <summary>False if no state was below zero at either end of the last attempt, in any lane.</summary>
    public bool MayBeNegative { get; protected set; } = true;

    /// <summary>The power of the error ratio, or of <see cref="StepSize.WithTrend"/>, that scales the step.</summary>
    public double Exponent { get; protected init; } = -0.2;

    /// <summary>Whether the next step also depends on how the error has changed since the last.</summary>
    public bool FollowsTrend { get; protected init; }

    /// <summary>The dense output of the last attempt, for every state.</summary>
    public Quartic<V>* Pieces
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        get
        {
            if (!PiecesAreCurrent)
            {
                pieces = pieces == null ? Work.Memory.Take<Quartic<V>>(Work.Count) : pieces;
                for (int i = 0; i < Work.Count; i++)
                {
                    pieces[i] = Piece(i);
                }

                PiecesAreCurrent = true;
            }

            return pieces;
        }
    }

    /// <summary>
    /// Tries the workspace's step. Gives the largest ratio of a state's error to its tolerance, or NaN where
    /// anything is not finite.
    /// </summary>
    public abstract V Attempt();

    /// <summary>The dense output of the last attempt, for one state.</summary>
    public abstract Quartic<V> Piece(int state);

    /// <summary>Turns a disturbance of the rates into the disturbance of the last attempt that it causes.</summary>
    public virtual void Propagate(V* rates)
    {
        for (int i = 0; i < Work.Count; i++)
        {
            rates[i] *= Work.Step;
        }
    }

    /// <summary>
    /// The last step times an estimate of the Jacobian's largest eigenvalue. An explicit method scales it so that its
    /// own stability ends near 3.
    /// </summary>
    public abstract V Stiffness();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Interpolate(in V theta, V* result)
    {
        Quartic<V>* all = Pieces;
        for (int i = 0; i < Work.Count; i++)
        {
            result[i] = all[i].At(theta);
        }
    }

    /// <summary>How many values of <typeparamref name="W"/> cover a state vector.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected int Length<W>()
        where W : unmanaged, ILanes<W> =>
        typeof(W) == typeof(V) ? Work.Count : (Work.Count + W.Count - 1) / W.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static W Spread<W>(V value)
        where W : unmanaged, ILanes<W> =>
        typeof(W) == typeof(V) ? Unsafe.BitCast<V, W>(value) : W.Of(Unsafe.As<V, double>(ref value));

    /// <summary>The result of <see cref="Attempt"/> for these errors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    protected V Ratio<W>(V* errors)
        where W : unmanaged, ILanes<W>
    {
        W* from = (W*)Work.State, to = (W*)Work.Next, floor = (W*)Work.Floor, error = (W*)errors;
        W relative = W.Of(Work.RelativeTolerance), worst = W.Of(0), poison = W.Of(0);
        for (int i = 0, length = Length<W>(); i < length; i++)
        {
            W allowed = W.MultiplyAdd(relative, W.Larger(W.Abs(from[i]), W.Abs(to[i])), floor[i]);
            worst = W.Larger(worst, W.Abs(error[i]) / allowed);
            poison = W.MultiplyAdd(to[i] + error[i], W.Of(0), poison);
        }

        return Largest(worst + poison);
    }

    /// <summary>The largest entry, or NaN, of a vector across one trajectory. Lanes stay as they are.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected static V Largest<W>(W worst)
        where W : unmanaged, ILanes<W>
    {
        if (typeof(W) == typeof(V))
        {
            return Unsafe.BitCast<W, V>(worst);
        }

        W copy = worst;
        double largest = 0;
        for (int lane = 0; lane < W.Count; lane++)
        {
            largest = Math.Max(largest, Lanes.Get(copy, lane));
        }

        return V.Of(largest);
    }
}
