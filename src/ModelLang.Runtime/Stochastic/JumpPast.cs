using ModelLang.Runtime.Delays;
using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Numbers;
using ModelLang.Runtime.Stepping;

namespace ModelLang.Runtime.Stochastic;

/// <summary>The earlier counts of one stochastic run, for the outputs that read them.</summary>
internal sealed unsafe class JumpPast : Past<Scalar>
{
    private const int MostChanges = 20_000_000;
    private const double Tolerance = 1e-8;

    private readonly Population population;
    private readonly LoadedKernel loaded;
    private readonly int[] remembered;
    private readonly CountRecord[] records;
    private readonly Stack<AdaptiveQuadrature<Scalar>> spare = new();
    private readonly Scalar[] lags;
    private List<(int State, double Time)>? lookups;
    private double start, latest, longestLag;
    private long held;

    public JumpPast(Population population, LoadedKernel loaded)
    {
        (this.population, this.loaded, remembered) = (population, loaded, population.Model.Network.Remembered);
        lags = new Scalar[population.Model.Layout.LagCount];
        records = new CountRecord[population.Counts.Length];
        foreach (int state in remembered)
        {
            records[state] = new CountRecord();
        }

        loaded.Kernel.Past = this;
    }

    public void Start()
    {
        (start, latest, held) = (population.Clock.Time, population.Clock.Time, remembered.Length);
        foreach (int state in remembered)
        {
            records[state].Start(start, population.Counts[state]);
        }

        longestLag = population.Model.Layout.LagsAreConstant ? LongestLag() : double.PositiveInfinity;
    }

    /// <summary>Takes in what has changed since the last call: just now, or gradually since then.</summary>
    public void Note(bool isGradual)
    {
        double now = population.Clock.Time;
        foreach (int state in remembered)
        {
            CountRecord record = records[state];
            if (record.Last != population.Counts[state])
            {
                held -= record.Count;
                record.ForgetBefore(now - longestLag);
                record.Add(isGradual ? latest : now, now, population.Counts[state]);
                if ((held += record.Count) > MostChanges)
                {
                    throw JumpFailures.PastTooLong(population.Model.NameOf(state), now);
                }
            }
        }

        latest = now;
    }

    public override Scalar At(int state, in Scalar time, in Scalar now, in Scalar present)
    {
        lookups?.Add((state, time.Value));

        // One lag after an event, the lookup must not land just before it by rounding.
        double slack = (Math.Abs(now.Value) + Math.Abs(time.Value)) * StepSize.Rounding, at = time.Value + slack;
        if (at < start)
        {
            return loaded.Kernel.History(state, time, loaded.Frame);
        }

        bool isFuture = !(time.Value <= now.Value + slack);
        double value = isFuture ? double.NaN : at >= now.Value ? present.Value : records[state].At(at);
        if (double.IsNaN(value))
        {
            loaded.Kernel.Fault = isFuture
                ? "a delay is negative or not a number; keep every delay at 0 or above, with max(0, ...) if need be"
                : "an integral looks further back than at either end of its range; split it there";
        }

        return new Scalar(value);
    }

    public override Quadrature<Scalar> Integrate(in Scalar low, in Scalar high) =>
        (spare.TryPop(out AdaptiveQuadrature<Scalar>? rule) ? rule : new(new Cutter(this), spare, Tolerance))
            .Start(low, high);

    private double LongestLag()
    {
        fixed (Scalar* result = lags)
        {
            loaded.Kernel.Lags(new Scalar(start), population.State, loaded.Frame, result);
        }

        double longest = 0;
        foreach (Scalar lag in lags)
        {
            longest = Math.Max(longest, lag.Value);
        }

        return longest;
    }

    /// <summary>Divides an integral at every jump of every count that it reads.</summary>
    private sealed class Cutter(JumpPast past) : IPastCutter
    {
        private readonly List<(int State, double Time)> own = [];
        private List<(int State, double Time)>? outer;
        private int perPoint;

        public void Open()
        {
            own.Clear();
            (outer, past.lookups) = (past.lookups, own);
        }

        public void NoteFirstPoint() => perPoint = own.Count;

        public void Close() => past.lookups = outer;

        public void AddCuts(int lane, Cuts cuts, double from, double to)
        {
            past.lookups = null;
            for (int k = 0; k < perPoint; k++)
            {
                double span = 2 * (own[perPoint + k].Time - own[k].Time), origin = own[k].Time - (span / 4);
                double first = Math.Min(origin, origin + span), last = Math.Max(origin, origin + span);
                foreach (CountRecord.Change change in past.records[own[k].State].Between(first, last))
                {
                    cuts.Add((change.From - origin) / span);
                    cuts.Add((change.To - origin) / span);
                }
            }
        }
    }
}
