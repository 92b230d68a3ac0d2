using System.Globalization;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Numbers;
using ModelLang.Runtime.Solving;
using ModelLang.Runtime.Stepping;

namespace ModelLang.Runtime.Delays;

/// <summary>
/// The past of each lane. A lag shorter than the step reads a guess at the step itself, and the step is then repeated
/// with its own dense output until the two agree.
/// </summary>
internal sealed unsafe class History<V> : Past<V>
    where V : unmanaged, ILanes<V>
{
    /// <summary>A lag up to this part of the step moves with the present value.</summary>
    public const double ShortLag = 0.1;

    private const int MostRepeats = 6, StepsBeforeBounding = 200;
    private readonly Workspace<V> work;
    private readonly Outcomes<V> outcomes;
    private readonly Trail[] trails = new Trail[V.Count];
    private readonly Breakpoints[] breakpoints = new Breakpoints[V.Count];
    private readonly Stack<AdaptiveQuadrature<V>> spare = new();
    private readonly double[] laneLags;
    private readonly double[] longest = new double[V.Count];
    private readonly V* lags, previous;
    private readonly Quartic<V>* guesses;
    private readonly Window* windows;
    private Quartic<V>* open;
    private V shortest, overlaps;

    public History(Workspace<V> work, Outcomes<V> outcomes)
    {
        (this.work, this.outcomes) = (work, outcomes);
        work.Kernel.Past = this;
        laneLags = new double[work.Layout.LagsAreConstant ? work.Layout.LagCount : 0];
        lags = work.Memory.Take<V>(work.Layout.LagCount);
        previous = work.NewVector();
        windows = work.Memory.Take<Window>(work.Count);
        guesses = work.Memory.Take<Quartic<V>>(work.Count);
        for (int lane = 0; lane < V.Count; lane++)
        {
            (trails[lane], breakpoints[lane]) = (new Trail(work.Count), new Breakpoints());
        }
    }

    /// <summary>The time of the last lookup, from which an integral learns how its variable maps to time.</summary>
    public V LastLookup { get; set; }

    public int OpenIntegrals { get; set; }

    /// <summary>The bytes that each lane's steps may take. Its breakpoints may take a quarter as many.</summary>
    public long Allowance { get; set; } = PastMemory.Alone;

    public Breakpoints BreakpointsOf(int lane) => breakpoints[lane];

    public Trail TrailOf(int lane) => trails[lane];

    public void Start(in V lanes)
    {
        Close();
        if (laneLags.Length > 0)
        {
            work.Kernel.Lags(work.Time, work.State, work.Frame, lags);
        }

        for (int i = 0; i < work.Count; i++)
        {
            windows[i].End = V.Select(lanes, V.Of(double.NegativeInfinity), windows[i].End);
        }

        foreach (int lane in Masks.Each(lanes))
        {
            for (int k = 0; k < laneLags.Length; k++)
            {
                laneLags[k] = Lanes.Get(lags[k], lane);
            }

            trails[lane].Clear(Allowance);
            breakpoints[lane].Allowance = Allowance / 4;
            breakpoints[lane].Start(laneLags, Lanes.Get(work.Time, lane));
            longest[lane] = breakpoints[lane].LongestLag;
            Lanes.Set(ref shortest, lane, breakpoints[lane].ShortestLag);
        }
    }

    /// <summary>Notes that no step is open, so that the past ends at the present state.</summary>
    public void Close() => open = null;

    /// <summary>A few steps of one lag each cost less than repeating a longer step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public V Bound(V step) => V.Select(V.Below(step, shortest * V.Of(3)), V.Smaller(step, shortest), step);

    /// <summary>As <see cref="Stepper{V}.Attempt"/>, with an infinite ratio where the repeats do not settle.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public V Attempt(Stepper<V> stepper, in V lanes)
    {
        for (int i = 0; i < work.Count; i++)
        {
            guesses[i] = Quartic<V>.Line(work.State[i], V.MultiplyAdd(work.Step, work.Rate[i], work.State[i]));
        }

        open = guesses;
        overlaps = default;
        V ratio = stepper.Attempt(), unsettled = V.And(lanes, overlaps);
        if (Lanes.Any(unsettled))
        {
            ratio = Repeat(stepper, unsettled);
        }

        open = stepper.Pieces;
        return ratio;
    }

    /// <summary>Keeps the open steps of these lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Record(in V lanes)
    {
        V scale = V.Of(1) / work.Step;
        foreach (int lane in Masks.Each(lanes))
        {
            double time = Lanes.Get(work.Time, lane);
            if (laneLags.Length == 0 && trails[lane] is { Count: StepsBeforeBounding, IsWhole: true })
            {
                longest[lane] = LagBound.Of(work, lane);
            }

            double needed = time - longest[lane];
            Span<double> room = trails[lane].Add(time, Lanes.Get(work.End, lane), Lanes.Get(scale, lane), needed);
            if (room.Length < Trail.PieceLength * work.Count || breakpoints[lane].IsFull)
            {
                RunOutOfMemory(lane, time);
            }

            double* from = (double*)open + lane;
            for (int k = 0; k < room.Length; k++)
            {
                room[k] = from[k * V.Count];
            }
        }

        Close();
    }

    /// <summary>For each lag, ½ more than the number of breakpoints that it has surely passed.</summary>
    public void CountPassed(in V time, V* state, V* result)
    {
        work.Kernel.Lags(time, state, work.Frame, result);
        for (int k = 0; k < work.Layout.LagCount; k++)
        {
            V past = time - result[k] - ((V.Abs(time) + V.Abs(result[k])) * V.Of(StepSize.Rounding));
            for (int lane = 0; lane < V.Count; lane++)
            {
                int passed = breakpoints[lane].CountBefore(Lanes.Get(past, lane));
                Lanes.Set(ref result[k], lane, Lanes.Get(result[k], lane) > 0 ? passed + 0.5 : double.NaN);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override V At(int state, in V time, in V now, in V present)
    {
        LastLookup = time;
        V before = V.Below(time, work.Frame[ModelLayout.StartSlot]);
        V recorded = V.AndNot(V.Below(time, work.Time), before);
        Window* window = windows + state;
        V moved = V.AndNot(recorded, V.And(V.AtMost(window->Start, time), V.Below(time, window->End)));

        // No vector is kept across a call, which would send it through the stack.
        bool anyBefore = Lanes.Any(before);
        bool isDistant = Lanes.All(V.And(V.Or(before, recorded), V.Below(work.Step * V.Of(ShortLag), now - time)));
        if (Lanes.Any(moved))
        {
            Load(state, time, V.Bits(moved));
        }

        if (isDistant && !anyBefore)
        {
            return window->At(time);
        }

        V result = anyBefore ? Earlier(state, time) : window->At(time);
        return isDistant ? result : Recent(state, time, now, present, result);
    }

    public override Quadrature<V> Integrate(in V low, in V high) =>
        (spare.TryPop(out AdaptiveQuadrature<V>? rule) ? rule : new(this, spare, work.RelativeTolerance))
            .Start(low, high);

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private V Earlier(int state, in V time)
    {
        V given = work.Kernel.History(state, time, work.Frame);
        return V.Select(V.Below(time, work.Frame[ModelLayout.StartSlot]), given, windows[state].At(time));
    }

    // A run that had less than the whole allowance is handed over, to be done again with more.
    private void RunOutOfMemory(int lane, double time) => outcomes.Fail(lane, Allowance < PastMemory.Alone ? null
        : breakpoints[lane].IsFull ? PastMemory.TooManyJumps(time)
        : PastMemory.Exhausted(time, trails[lane].Count, work.Count));

    private V Repeat(Stepper<V> stepper, V unsettled)
    {
        V ratio = default;
        for (int repeat = 0; repeat < MostRepeats && Lanes.Any(unsettled); repeat++)
        {
            // A lane that has settled keeps its guess, and so gets the same result again.
            V* from = (V*)stepper.Pieces, to = (V*)guesses;
            for (int k = 0; k < Trail.PieceLength * work.Count; k++)
            {
                to[k] = V.Select(unsettled, from[k], to[k]);
            }

            work.Copy(work.Next, previous);
            ratio = stepper.Attempt();
            V agrees = Masks.Every<V>();
            for (int i = 0; i < work.Count; i++)
            {
                agrees &= V.AtMost(V.Abs(work.Next[i] - previous[i]), work.Allowed(i) * V.Of(0.3));
            }

            unsettled = V.AndNot(unsettled, agrees);
        }

        return V.Select(unsettled, V.Larger(V.Of(20), ratio), ratio);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private V Recent(int state, in V time, in V now, in V present, V earlier)
    {
        V lag = now - time, isInside = V.AtMost(work.Time, time), isNow = V.AtMost(lag, default);
        V result = V.Select(isInside, work.State[state], earlier), slack = V.Abs(now) * V.Of(StepSize.Rounding);
        if (open != null)
        {
            Quartic<V> guess = open[state];
            V theta = (time - work.Time) / work.Step;
            result = V.Select(isInside, guess.At(theta), earlier);

            // A very short lag moves with the present value. That changes nothing once the guess is right, but it
            // gets there in fewer repeats and shows the stiff method the true Jacobian.
            V isShort = OpenIntegrals > 0 ? default : V.AtMost(lag, work.Step * V.Of(ShortLag));
            result += isShort & (present - guess.At((now - work.Time) / work.Step));
            overlaps |= V.AndNot(isShort | V.Below(V.Of(1e-6), theta), isNow);
            slack += work.Step * V.Of(1e-6);
        }

        V isFuture = V.Not(V.AtMost(-slack, lag));
        if (V.Count == 1 && Lanes.Any(isFuture))
        {
            work.Kernel.Fault = "a delay is negative or not a number, so the model would need its own future; keep "
                + "every delay at 0 or above, with max(0, ...) if need be";
        }

        return V.Select(isFuture, V.Of(double.NaN), V.Select(isNow, present, result));
    }

    /// <summary>Brings the step that holds a time into a state's window, in each of some lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Load(int state, in V time, uint lanes)
    {
        foreach (int lane in new Masks.LaneNumbers(lanes))
        {
            Trail trail = trails[lane];
            double at = Lanes.Get(time, lane);
            double* window = (double*)(windows + state) + lane;
            if (trail.Count > 0 && at >= trail.Earliest)
            {
                trail.Read(state, at, window, V.Count);
            }
            else
            {
                LoadMissing(state, lane, at, window);
            }
        }
    }

    private void LoadMissing(int state, int lane, double time, double* window)
    {
        // The first step starts a little late after a switch at the start time.
        Trail trail = trails[lane];
        double value = Lanes.Get(work.State[state], lane);
        if (trail.Count > 0)
        {
            trail.Read(state, trail.Earliest, window, V.Count);
            value = trail.IsWhole ? window[3 * V.Count] : double.NaN;
        }

        if (V.Count == 1 && double.IsNaN(value))
        {
            work.Kernel.Fault = string.Create(CultureInfo.InvariantCulture,
                $"an integral looks back to {time:G6}, further than at either end of its range; split it there");
        }

        ReadOnlySpan<double> constant = [0, double.NegativeInfinity, 0, value, value, 0, 0, 0];
        for (int k = 0; k < constant.Length; k++)
        {
            window[k * V.Count] = constant[k];
        }
    }

    /// <summary>The step that each lane last read for one state, so that most lookups are vector arithmetic.</summary>
    [StructLayout(LayoutKind.Sequential)]
    private struct Window
    {
        public V Start, End, Scale;
        public Quartic<V> Piece;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly V At(in V time) => Piece.At((time - Start) * Scale);
    }
}
