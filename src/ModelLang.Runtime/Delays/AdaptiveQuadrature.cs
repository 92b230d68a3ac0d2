using ModelLang.Runtime.Curves;
using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Numbers;

namespace ModelLang.Runtime.Delays;

/// <summary>
/// Adaptive Gauss-Kronrod quadrature with 7 and 15 points, as in QUADPACK's QAG. Each lane has its own panels, which
/// start out divided at the trajectory's breakpoints and at the places that the integrand's formula shows. Towards a
/// singularity at 0, panels are laid over the logarithm of the variable, in which a power is smooth.
/// </summary>
internal sealed class AdaptiveQuadrature<V>(IPastCutter cutter, Stack<AdaptiveQuadrature<V>> spare, double tolerance)
    : Quadrature<V>
    where V : unmanaged, ILanes<V>
{
    private const int Points = 15, MostPanels = 2000;

    /// <summary>How much shorter a panel that ends at a singularity becomes when it is split, and how short.</summary>
    private const double Shrinkage = 256, Shortest = 1e-290;

    private readonly Panels[] lanes = [.. Enumerable.Range(0, V.Count).Select(_ => new Panels())];
    private V low, high, centre, radius, kronrod, gauss, size;

    /// <summary>In a panel over the logarithm, the sign of the variable; otherwise 0.</summary>
    private V side;

    /// <summary>The derivative of the variable by that of the panel, at the last point.</summary>
    private V stretch;
    private int taken;
    private bool tapers;

    public AdaptiveQuadrature(History<V> history, Stack<AdaptiveQuadrature<V>> spare, double tolerance)
        : this(new StepCutter<V>(history), spare, tolerance)
    {
    }

    private static ReadOnlySpan<double> Nodes =>
    [
        0.991455371120812639, 0.949107912342758525, 0.864864423359769073, 0.741531185599394440,
        0.586087235467691130, 0.405845151377397167, 0.207784955007898468, 0,
    ];

    private static ReadOnlySpan<double> KronrodWeights =>
    [
        0.022935322010529225, 0.063092092629978553, 0.104790010322250184, 0.140653259715525919,
        0.169004726639267903, 0.190350578064785410, 0.204432940075298892, 0.209482141084727828,
    ];

    private static ReadOnlySpan<double> GaussWeights =>
        [0, 0.129484966168869693, 0, 0.279705391489276668, 0, 0.381830050505118945, 0, 0.417959183673469388];

    public AdaptiveQuadrature<V> Start(V from, V to)
    {
        (low, high, taken, tapers, side, stretch) = (from, to, -2, false, default, V.Of(1));
        (centre, radius) = ((from + to) * V.Of(0.5), (to - from) * V.Of(0.5));
        cutter.Open();
        for (int lane = 0; lane < V.Count; lane++)
        {
            lanes[lane].Cuts.Start(Lanes.Get(from, lane), Lanes.Get(to, lane));
        }

        return this;
    }

    public override void Cut(in V place, in V period) => Mark(place, period, isPeak: false);

    public override void Focus(in V place, in V period) => Mark(place, period, isPeak: true);

    public override void CutAtKnots(SeriesCurve series, in V atOne, in V atZero, in V period)
    {
        for (int lane = 0; lane < V.Count; lane++)
        {
            lanes[lane].Cuts.Add(
                (KnotCurve)series.Knots, Lanes.Get(atZero, lane), Lanes.Get(atOne, lane), Lanes.Get(period, lane));
        }
    }

    public override void Taper() => tapers = true;

    public override bool Next(out V point)
    {
        // Two points that count for nothing show which times the integrand reads.
        double node = taken < 0 ? taken + 1.5 : taken % 2 == 0 ? Nodes[taken / 2] : -Nodes[taken / 2];
        point = V.MultiplyAdd(radius, V.Of(node), centre);
        if (tapers)
        {
            V isPlain = V.Same(side, default);
            stretch = Lanes.All(isPlain) ? V.Of(1) : V.Select(isPlain, V.Of(1), side * V.Exp(point));
            point = V.Select(isPlain, point, stretch);
        }

        return taken < Points;
    }

    public override void Add(in V value)
    {
        if (taken == -2)
        {
            cutter.NoteFirstPoint();
        }
        else if (taken >= 0)
        {
            V term = value * stretch;
            kronrod = V.MultiplyAdd(V.Of(KronrodWeights[taken / 2]), term, kronrod);
            gauss = V.MultiplyAdd(V.Of(GaussWeights[taken / 2]), term, gauss);
            size = V.MultiplyAdd(V.Of(KronrodWeights[taken / 2]), V.Abs(term), size);
        }

        if (++taken is 0 or Points)
        {
            bool goesOn = false;
            for (int lane = 0; lane < V.Count; lane++)
            {
                goesOn |= Advance(lane);
            }

            (kronrod, gauss, size, taken) = (default, default, default, goesOn ? 0 : Points);
        }
    }

    public override V Finish()
    {
        cutter.Close();
        spare.Push(this);
        V result = default;
        for (int lane = 0; lane < V.Count; lane++)
        {
            Lanes.Set(ref result, lane, lanes[lane].Total);
        }

        return result;
    }

    private void Mark(in V place, in V period, bool isPeak)
    {
        for (int lane = 0; lane < V.Count; lane++)
        {
            lanes[lane].Cuts.Add(Lanes.Get(place, lane), Lanes.Get(period, lane), isPeak);
        }
    }

    /// <summary>Takes in the panel just sampled and moves to the next, if there is one.</summary>
    private bool Advance(int lane)
    {
        Panels panels = lanes[lane];
        double half = panels.Current.Radius;
        if (taken == 0)
        {
            Divide(lane, panels);
        }
        else if (panels.IsSampling)
        {
            double value = half * Lanes.Get(kronrod, lane), error = Math.Abs(value - (half * Lanes.Get(gauss, lane)));

            // Both rules miss much the same weight beside a strong singularity, so their difference understates it.
            error *= panels.Current.EndsAtSingularity ? 10 : 1;
            panels.Take(new Panel(panels.Current, value, Math.Abs(half) * Lanes.Get(size, lane), error));
        }

        if (panels.Waiting.Count == 0 && panels.Error > 0.1 * tolerance * panels.Size)
        {
            panels.SplitWorst();
        }

        panels.IsSampling = panels.Waiting.TryPop(out panels.Current);
        if (panels.IsSampling)
        {
            Lanes.Set(ref centre, lane, panels.Current.Centre);
            Lanes.Set(ref radius, lane, panels.Current.Radius);
            Lanes.Set(ref side, lane, panels.Current.Side);
        }

        return panels.IsSampling;
    }

    private void Divide(int lane, Panels panels)
    {
        panels.Clear();
        double from = Lanes.Get(low, lane), to = Lanes.Get(high, lane);
        cutter.AddCuts(lane, panels.Cuts, from, to);
        panels.Cuts.Shares.Sort();
        panels.Cuts.Shares.Add(1);
        double done = 0;
        foreach (double cut in panels.Cuts.Shares)
        {
            if (cut >= done + Cuts.Rounding && from != to)
            {
                double middle = from + ((to - from) * (done + cut) / 2), half = (to - from) * (cut - done) / 2;
                bool endsAtZero = tapers && Math.Abs(Math.Abs(middle) - Math.Abs(half)) <= 1e-15 * Math.Abs(from);
                panels.Waiting.Push(new Place(endsAtZero ? Math.CopySign(half, middle) : middle, half, 0, endsAtZero));
                done = cut;
            }
        }
    }

    private readonly record struct Place(double Centre, double Radius, int Side, bool EndsAtSingularity);

    private readonly record struct Panel(Place Place, double Value, double Size, double Error);

    private sealed class Panels
    {
        public readonly Cuts Cuts = new();
        public readonly Stack<Place> Waiting = new();
        public Place Current;
        public double Total, Size, Error;
        public bool IsSampling;
        private readonly PriorityQueue<Panel, double> sampled = new();
        private int splits;

        public void Clear()
        {
            Waiting.Clear();
            sampled.Clear();
            (Total, Size, Error, splits) = (0, 0, 0, 0);
        }

        public void Take(Panel panel)
        {
            sampled.Enqueue(panel, -panel.Error);
            (Total, Size, Error) = (Total + panel.Value, Size + panel.Size, Error + panel.Error);
        }

        /// <summary>An integral that will not converge has no value, unless only rounding noise is left.</summary>
        public void SplitWorst()
        {
            if (++splits > MostPanels || sampled.Count == 0
                || sampled.Peek().Place is { EndsAtSingularity: true, Radius: > -Shortest and < Shortest })
            {
                (Total, Error) = (Error <= 1e-7 * Size ? Total : double.NaN, 0);
                return;
            }

            Panel worst = sampled.Dequeue();
            (Total, Size, Error) = (Total - worst.Value, Size - worst.Size, Error - worst.Error);
            (double centre, double radius, int side, bool endsAtSingularity) = worst.Place;
            if (endsAtSingularity)
            {
                double half = Math.Log(Shrinkage) / 2, far = Math.Log(2 * Math.Abs(centre));
                side = Math.Sign(centre);
                Waiting.Push(new Place(far - half, side * Math.Sign(radius) * half, side, false));
                Waiting.Push(new Place(centre / Shrinkage, radius / Shrinkage, 0, true));
                return;
            }

            Waiting.Push(new Place(centre - (radius / 2), radius / 2, side, false));
            Waiting.Push(new Place(centre + (radius / 2), radius / 2, side, false));
        }
    }
}
