using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Numbers;

namespace ModelLang.Runtime.Stochastic;

/// <summary>The present state of one run, and the work that it has taken.</summary>
internal sealed unsafe class Population
{
    /// <summary>Doubles hold every whole number up to a little more than this.</summary>
    public const double LargestCount = 9e15;

    public JumpClock Clock;

    private readonly AlignedArray<double> counts;
    private readonly JumpOptions options;
    private readonly CancellationToken cancellation;

    public Population(JumpModel model, JumpOptions options, CancellationToken cancellation)
    {
        (Model, this.options, this.cancellation) = (model, options, cancellation);
        counts = new AlignedArray<double>(model.Layout.StateCount);
        State = (Scalar*)counts.Pointer;
        Stays = model.Network.Exits.Length > 0 ? new Residents(this) : null;
    }

    public JumpModel Model { get; }

    public Residents? Stays { get; }

    public Span<double> Counts => counts.Span;

    public Scalar* State { get; }

    /// <summary>The states that have changed since the rates were last brought up to date.</summary>
    public List<int> Touched { get; } = [];

    /// <summary>Whether any state may have changed, beside those.</summary>
    public bool IsStale { get; set; }

    /// <summary>The jumps, leaps or time steps so far.</summary>
    public long Steps { get; set; }

    /// <summary>The steps and whatever else took an update of the rates: rejected jumps, stops and events.</summary>
    public long Work { get; private set; }

    /// <summary>The count that a value stands for, allowing for rounding as in 0.07 * 100; NaN if none.</summary>
    public static double AsCount(double value)
    {
        double whole = Math.Round(value);
        return whole is >= 0 and <= LargestCount && Math.Abs(value - whole) <= 1e-9 + (1e-15 * whole)
            ? Math.Abs(whole)
            : double.NaN;
    }

    public void Start(double time, RandomStream random)
    {
        Clock = new JumpClock { Time = time, Random = random };
        Clock.Hazard = Clock.Random.Exponential();
        (Steps, Work, IsStale) = (0, 0, true);
        Touched.Clear();
    }

    public bool Has(Amount[] needs)
    {
        foreach (Amount need in needs)
        {
            if (State[need.State].Value < need.Count)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Makes changes some number of times, with the arrivals in and the departures from fixed stays.</summary>
    public void Apply(Amount[] changes, double times = 1)
    {
        foreach (Amount change in changes)
        {
            Add(change.State, change.Count * times);
            Stays?.Note(change.State, change.Count * times);
        }
    }

    public void Add(int state, double count)
    {
        Touched.Add(state);
        if ((((double*)State)[state] += count) > LargestCount)
        {
            throw TooMany(state);
        }
    }

    /// <summary>Every loop of a run passes through here, so none can go on for ever.</summary>
    public void Spend(long work)
    {
        cancellation.ThrowIfCancellationRequested();
        if ((Work += work) > options.MaxJumps)
        {
            int state = Largest();
            bool couldLeap = options.Leap is null && !Model.Layout.IsDiscrete;
            throw JumpFailures.Exhausted(options.MaxJumps, Model.NameOf(state), Counts[state], Clock.Time, couldLeap);
        }
    }

    public SolverException TooMany(int state) => JumpFailures.TooMany(Model.NameOf(state), Counts[state], Clock.Time);

    public int Largest() => Counts.IndexOf(Counts.ToArray().Max());
}
