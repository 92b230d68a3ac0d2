using System.Collections.Immutable;
using ModelLang.Compiler.Lowering;
using ModelLang.Compiler.Syntax;
using ModelLang.Symbolic;

namespace ModelLang.Compiler.Emit;

/// <summary>A value that a solver watches, for each turn of the loops.</summary>
internal sealed record Probe(ImmutableArray<Loop> Loops, Expr Value, bool AtIntegers = false)
{
    public int Count => LoopRunner.Turns(Loops).Count();

    /// <summary>For the knots of a data series, that series; the value is then the time at which it is read.</summary>
    public Symbol? KnotsOf { get; init; }
}

/// <summary>
/// Finds what a solver must know beside the rates: where they switch, where they may have a pole or peak, what forces
/// them, how far they look back.
/// </summary>
internal sealed class Probes
{
    private readonly LoweredModel model;
    private readonly HashSet<(Expr Value, bool AtIntegers, Symbol? Series, string Loops)> seen = [];
    private readonly HashSet<Expr> scanned = [];
    private readonly List<Probe> switches = [];
    private readonly Shapes shapes;

    public Probes(LoweredModel model)
    {
        this.model = model;
        shapes = new Shapes(model.Lets);
        IEnumerable<(ImmutableArray<Loop> Loops, Expr Value)> sites =
        [
            .. model.Lets.Select(let => (let.Loops, let.Value)),
            .. model.Flows.Select(flow => (flow.Loops, flow.Rate)),
            .. model.Equations.Concat(model.Histories).Select(equation => (equation.Loops, equation.Value)),
        ];
        foreach ((ImmutableArray<Loop> loops, Expr value) in sites)
        {
            Scan(loops, value, watch: !model.IsDiscrete);
        }

        foreach (ModelEvent e in model.Events.Where(e => e.Kind == TriggerKind.When && !model.IsDiscrete))
        {
            Scan([], e.Trigger, watch: true);
            AddTruth([], e.Trigger);
        }

        foreach (Assignment assignment in model.Events.SelectMany(e => e.Assignments))
        {
            Scan(assignment.Loops, assignment.Value, watch: false);
        }
    }

    public IEnumerable<Probe> TimeSwitches => switches.Where(s => IsOfTimeAlone(s.Value)).OrderBy(s => s.AtIntegers);

    public IEnumerable<Probe> StateSwitches => switches.Where(s => !IsOfTimeAlone(s.Value)).OrderBy(s => s.AtIntegers);

    public bool StateSwitchesAreLinear =>
        StateSwitches.All(probe => probe.KnotsOf is null && shapes.IsLinear(probe.Value));

    public List<Probe> Divisors { get; } = [];

    public List<Probe> Peaks { get; } = [];

    public List<Probe> Forcings { get; } = [];

    public List<Probe> Lags { get; } = [];

    private LetInliner Inliner => field ??= new LetInliner(model.Lets);

    private static bool IsOfTimeAlone(Expr value) => !value.Has(Traits.State | Traits.Past | Traits.Integral);

    private static bool IsReduction(Expr node) => node.Op is Op.Sum or Op.Product or Op.Integral;

    // Sums and products of linear functions of time, and of plain sinusoids, are too slow to make a pulse.
    private bool CanBeSharp(Expr node) => node.Op switch
    {
        Op.Sin or Op.Cos => Dag.PostOrder([Inliner.Inline(node.Args[0])], part => part.Has(Traits.Time))
            .Any(part => part.Op == Op.Multiply && part.Args.All(factor => factor.Has(Traits.Time))),
        Op.Divide => node.Args[1].Has(Traits.Time),
        Op.Power or Op.Exp or Op.Expm1 or Op.Atan2 or (>= Op.Sin and <= Op.Saturate) => node.Has(Traits.Time),
        _ => false,
    };

    private void Scan(ImmutableArray<Loop> loops, Expr root, bool watch)
    {
        List<Expr> nodes = Dag.PostOrder([root], node => IsPending(node) && !IsReduction(node)).FindAll(IsPending);
        scanned.UnionWith(nodes.Where(node => !node.Has(Traits.Index)));
        foreach (Expr node in nodes)
        {
            if (node.Op is Op.Sum or Op.Product)
            {
                Scan(loops.Add(new Loop(node.Symbol!, node.Args[0], node.Args[1])), node.Args[2], watch);
            }
            else if (node.Op == Op.Integral)
            {
                ScanIntegral(loops, node, watch);
            }
            else if (node.Op == Op.Past)
            {
                Add(Lags, new Probe(loops, LagOf(node.Args[0])));
            }
            else if (watch)
            {
                AddSwitch(loops, node);
                AddLeaps(loops, node);
            }
        }

        IEnumerable<Expr> outermost = nodes.Where(node => !IsOfTimeAlone(node) && !IsReduction(node))
            .SelectMany(node => node.Args).Append(root);

        // A small pulse on a slope makes no turning point in their sum, so sharp parts are watched apart too.
        IEnumerable<Expr> candidates = outermost.Concat(nodes.Where(node => IsOfTimeAlone(node) && CanBeSharp(node)));
        foreach (Expr forcing in candidates.Where(node => watch && node.Has(Traits.Time) && IsOfTimeAlone(node)))
        {
            if (Dag.PostOrder([forcing], node => node.Has(Traits.Time)).Any(CanBeSharp))
            {
                Add(Forcings, new Probe(loops, forcing));
            }
        }

        bool IsPending(Expr node) => node.Has(Traits.Varying) && !scanned.Contains(node);
    }

    // The integrand is watched at both ends of its range; between them the quadrature adapts.
    private void ScanIntegral(ImmutableArray<Loop> loops, Expr integral, bool watch)
    {
        Add(Lags, new Probe([], model.Pool.Zero));
        foreach (Expr end in integral.Args[..2])
        {
            var at = new Dictionary<Expr, Expr> { [model.Pool.Reference(integral.Symbol!)] = end };
            Scan(loops, end, watch);

            // The quadrature finds a pulse in time by the steps that were taken there, so they must be kept.
            if (!integral.Args[2].Has(Traits.Past) && LagOf(end) is Expr lag && !lag.Has(Traits.Varying))
            {
                Add(Lags, new Probe(loops, model.Pool.Apply(Op.Max, lag, model.Pool.Zero)));
            }

            Scan(loops, Dag.Substitute(integral.Args[2], at), watch);
            ScanDelayedValues(loops, integral.Args[2], at, watch);
        }
    }

    // A kernel that is 0 at an end of the range takes its delayed values with it there.
    private void ScanDelayedValues(ImmutableArray<Loop> loops, Expr integrand, Dictionary<Expr, Expr> at, bool watch)
    {
        foreach (Expr node in Dag.PostOrder([integrand], node => node.Has(Traits.Past) && !IsReduction(node))
            .Where(node => node.Has(Traits.Past)))
        {
            if (node.Op is Op.Sum or Op.Product)
            {
                var loop = new Loop(node.Symbol!, node.Args[0], node.Args[1]);
                ScanDelayedValues(loops.Add(loop), node.Args[2], at, watch);
            }
            else if (node.Op is Op.Past or Op.Integral)
            {
                Scan(loops, Dag.Substitute(node, at), watch);
            }
        }
    }

    private void AddSwitch(ImmutableArray<Loop> loops, Expr node)
    {
        Probe? probe = node.Op switch
        {
            (>= Op.Less and <= Op.NotEqual) or Op.Min or Op.Max => new Probe(loops, node.Args[0] - node.Args[1]),
            Op.Abs or Op.Sign => new Probe(loops, node.Args[0]),
            Op.Floor => new Probe(loops, node.Args[0], AtIntegers: true),
            Op.Ceil => new Probe(loops, -node.Args[0], AtIntegers: true),
            Op.Mod => new Probe(loops, node.Args[0] / node.Args[1], AtIntegers: true),
            Op.Series => new Probe(loops, node.Args[0], AtIntegers: true) { KnotsOf = node.Symbol },
            _ => null,
        };
        if (probe is not null && probe.Value.Has(Traits.Varying))
        {
            Add(switches, probe);
        }

        // An angle jumps where y changes sign, and where x does while y is 0.
        foreach (Expr condition in node.Op is Op.And or Op.Or or Op.Atan2 ? node.Args
            : node.Op is Op.If or Op.Not ? node.Args[..1]
            : [])
        {
            AddTruth(loops, condition);
        }
    }

    private void AddLeaps(ImmutableArray<Loop> loops, Expr node)
    {
        Expr? divisor = node.Op == Op.Divide ? node.Args[1]
            : node.Op == Op.Tan ? model.Pool.Apply(Op.Cos, node.Args[0])
            : node.Op == Op.Power && node.Args[1] is { IsNumber: true, Value: < 0 } ? node.Args[0]
            : null;
        foreach (Expr factor in divisor is null ? [] : shapes.VanishingFactors(divisor))
        {
            Add(Divisors, new Probe(loops, factor));
        }

        if (shapes.DistanceFromPeak(node) is Expr distance)
        {
            Add(Peaks, new Probe(loops, distance));
        }
    }

    // A number used as a condition switches where it is zero.
    private void AddTruth(ImmutableArray<Loop> loops, Expr condition)
    {
        if (condition.Has(Traits.Varying) && Inliner.Inline(condition).Op is not (>= Op.Less and <= Op.Not))
        {
            Add(switches, new Probe(loops, condition));
        }
    }

    private void Add(List<Probe> list, Probe probe)
    {
        HashSet<Symbol?> needed = [.. FreeIndices.Of(probe.Value).Select(index => index.Symbol)];
        var loops = new List<Loop>();
        foreach (Loop loop in probe.Loops.Reverse().Where(loop => needed.Contains(loop.Index)))
        {
            loops.Insert(0, loop);
            needed.UnionWith(FreeIndices.Of(loop.Low).Concat(FreeIndices.Of(loop.High)).Select(index => index.Symbol));
        }

        string kind = list == Lags ? "lag" : list == Forcings ? "forcing"
            : list == Divisors ? "divisor" : list == Peaks ? "peak" : "switch";
        if (seen.Add((probe.Value, probe.AtIntegers, probe.KnotsOf,
            kind + string.Concat(loops.Select(l => $" {l.Low.Id}..{l.High.Id}")))))
        {
            list.Add(probe with { Loops = [.. loops] });
        }
    }

    // t − τ must give τ itself, and not t − (t − τ), to be known as constant and to be exact.
    private Expr LagOf(Expr time)
    {
        ExprPool pool = model.Pool;
        Expr rest = time.Has(Traits.Let) ? Inliner.Inline(time) : time, lag = pool.Zero;
        while (rest.Op is Op.Add or Op.Subtract)
        {
            (Expr left, Expr right) = rest.Op == Op.Add && !rest.Args[0].Has(Traits.Time)
                ? (rest.Args[1], rest.Args[0])
                : (rest.Args[0], rest.Args[1]);
            (lag, rest) = (rest.Op == Op.Add ? lag - right : lag + right, left);
        }

        return rest == pool.Time ? lag : pool.Time - time;
    }
}
