using System.Runtime.CompilerServices;
using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Numbers;

namespace ModelLang.Runtime.Stepping;

/// <summary>
/// Keeps the absolute part of each tolerance. Unless the user gives one, errors are purely relative. A state that
/// starts at zero has no size to be relative to, so it is dormant until it passes a level far below the other states.
/// </summary>
internal sealed unsafe class Floors<V>
    where V : unmanaged, ILanes<V>
{
    /// <summary>The floor of a state that is awake. It leaves room above underflow for products of states.</summary>
    public const double Least = 1e-250;

    private const double BelowAllStates = 1e-25;
    private const double BelowItsArray = 1e-10;

    /// <summary>An array this long is taken for a grid, where the far tail of a profile is as good as zero.</summary>
    private const int GridLength = 32;

    private readonly Workspace<V> work;
    private readonly double? absolute;
    private readonly List<(int Start, int End)> arrays = [];
    private readonly V* levels;

    // Each tolerance before rounding noise is allowed for.
    private readonly V* quiet;

    // The states that may still be dormant in some lane.
    private readonly int* sleepers;
    private int listed;
    private bool isListed;

    public Floors(Workspace<V> work, double? absolute)
    {
        this.work = work;
        this.absolute = absolute > 0 ? absolute : null;
        Side = work.NewVector();
        quiet = work.NewVector();
        sleepers = work.Memory.Take<int>(work.Count);
        levels = this.absolute is null ? work.NewVector() : null;
        foreach (Variable variable in work.Layout.Variables)
        {
            if (variable.Kind == VariableKind.State && !variable.Dimensions.IsEmpty)
            {
                arrays.Add((variable.Offset, variable.Offset + variable.Length));
            }
        }
    }

    /// <summary>Each state's sign: 0 while it is dormant, and NaN once it is known to pass freely through 0.</summary>
    public V* Side { get; }

    /// <summary>Whether <see cref="Update"/> may have anything to do.</summary>
    public bool AnyDormant => !isListed || listed > 0;

    /// <summary>Begins new runs in these lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Start(in V lanes)
    {
        for (int i = 0; i < work.Count; i++)
        {
            Assigned(i, lanes);
        }

        foreach ((int start, int end) in arrays)
        {
            if (end - start >= GridLength)
            {
                V level = Largest(start, end) * V.Of(BelowItsArray);
                for (int i = start; i < end; i++)
                {
                    Side[i] = V.AndNot(Side[i], lanes & V.Below(V.Abs(work.State[i]), level));
                }
            }
        }

        Update();
    }

    /// <summary>Notes that a state was set from outside in these lanes. <see cref="Update"/> must follow.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Assigned(int state, in V mask)
    {
        V significant = V.Below(V.Of(Limits.ZeroBand * (absolute ?? Least)), V.Abs(work.State[state]));
        Side[state] = V.Select(mask, significant & V.Sign(work.State[state]), Side[state]);
        work.Floor[state] = V.Select(mask, V.Of(absolute ?? Least), work.Floor[state]);
        quiet[state] = V.Select(mask, work.Floor[state], quiet[state]);
        isListed = false;
    }

    /// <summary>A state's absolute tolerance, apart from rounding noise.</summary>
    public V Quiet(int state) => quiet[state];

    /// <summary>Allows a state this much more error in some lanes, in place of what it was last allowed.</summary>
    public void SetNoise(int state, in V noise, in V lanes) =>
        work.Floor[state] = V.Select(lanes, quiet[state] + noise, work.Floor[state]);

    /// <summary>Wakes the states that have grown. Calling it again changes nothing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Update()
    {
        if (!AnyDormant)
        {
            return;
        }

        if (absolute is null)
        {
            FindLevels();
        }

        V relative = V.Of(work.RelativeTolerance);
        V* side = Side, state = work.State, floor = work.Floor;
        int kept = 0;
        for (int k = 0; k < (isListed ? listed : work.Count); k++)
        {
            int i = isListed ? sleepers[k] : k;
            V dormant = V.Below(V.Abs(side[i]), V.Of(1));
            if (Lanes.Any(dormant))
            {
                V level = absolute is double given ? V.Of(Limits.ZeroBand * given) : levels[i];
                V wakes = dormant & V.Below(level, V.Abs(state[i]));
                side[i] = V.Select(wakes, V.Select(V.Below(state[i], V.Of(0)), V.Of(-1), V.Of(1)), side[i]);
                dormant = V.AndNot(dormant, wakes);
                sleepers[kept++] = i;
                if (absolute is null)
                {
                    V tolerance = V.Larger(dormant & (levels[i] * relative), V.Of(Least));
                    floor[i] = V.Select(V.Same(floor[i], quiet[i]), tolerance, floor[i]);
                    quiet[i] = tolerance;
                }
            }
        }

        (listed, isListed) = (kept, true);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindLevels()
    {
        V overall = V.Larger(Largest(0, work.Count) * V.Of(BelowAllStates), V.Of(Limits.ZeroBand * Least));
        for (int i = 0; i < work.Count; i++)
        {
            levels[i] = overall;
        }

        foreach ((int start, int end) in arrays)
        {
            V level = V.Larger(overall, Largest(start, end) * V.Of(BelowItsArray));
            for (int i = start; i < end; i++)
            {
                levels[i] = level;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private V Largest(int start, int end)
    {
        V largest = V.Of(0);
        for (V* value = work.State + start, last = work.State + end; value < last; value++)
        {
            largest = V.Larger(largest, V.Abs(*value));
        }

        return largest;
    }
}
