using System.Collections.Immutable;
using ModelLang.Compiler.Diagnostics;
using ModelLang.Compiler.Syntax;
using ModelLang.Symbolic;

namespace ModelLang.Compiler.Lowering;

/// <summary>Stays of a fixed duration, element by element (Arino and Portet, section 4.4).</summary>
internal sealed class FixedStays
{
    /// <summary>About how many recounts a run makes at most, however short its stays are.</summary>
    private const double MostRecounts = 4000;

    /// <summary>Beyond this share of the recent count, the integral is the one in doubt, and is not used.</summary>
    private const double LargestCorrection = 1e-5;

    private readonly LoweredModel model;
    private readonly ExprPool pool;
    private readonly LetInliner shifter = new([]);
    private readonly ILookup<Expr, (double Net, Expr Rate)> flowsOf;

    private FixedStays(LoweredModel looped)
    {
        model = Unroller.Whole(looped);
        pool = model.Pool;
        flowsOf = model.Flows
            .SelectMany(flow => RateTerms.NetChanges(flow).Select(change => (change, flow.Rate)))
            .ToLookup(entry => entry.change.State, entry => (entry.change.Count, entry.Rate));
    }

    public static LoweredModel ToDelays(LoweredModel model, bool withRecounts) =>
        model.Stays.IsEmpty ? model : new FixedStays(model).AsDelays(withRecounts);

    public static LoweredModel ToRates(LoweredModel model, Symbol? growthRate) =>
        model.Stays.IsEmpty ? model : new FixedStays(model).AsRates(growthRate);

    // Who leaves now entered one duration ago and has survived the other exits. The initial occupants entered
    // together, so they leave together, in an event, and so on through any fixed stays that follow.
    private LoweredModel AsDelays(bool withRecounts)
    {
        Expr start = pool.Reference(model.Clock.Start);
        var initials = model.States.ToDictionary(state => state.Symbol, state => state.Initial);
        var inflows = model.Stays.ToDictionary(stay => stay.Source, stay => Gains(stay.Source));
        var cohorts = model.Stays.ToDictionary(stay => stay.Source, stay => new List<(Expr Entry, Expr Size)>
        {
            (start, pool.Reference(initials[stay.Source.Symbol!], stay.Source.Indices)),
        });
        var flows = new List<Flow>();
        var events = new List<ModelEvent>();
        foreach (Stay stay in UpstreamFirst())
        {
            Expr entry = pool.Time - stay.Mean, survival = Survival(stay, entry, stay.Mean);
            Expr outflow = pool.Apply(
                Op.If,
                pool.Apply(Op.GreaterOrEqual, pool.Time, start + stay.Mean),
                shifter.At(inflows[stay.Source], entry) * survival,
                pool.Zero);
            flows.Add(Exit(stay, outflow));
            Species[] onward = [.. stay.Products.Where(product => inflows.ContainsKey(product.State))];
            foreach (Species product in onward)
            {
                inflows[product.State] += product.Count * outflow;
            }

            foreach ((Expr entered, Expr size) in cohorts[stay.Source])
            {
                Expr leaving = shifter.At(size, entry) * survival, time = entered + stay.Mean;
                ImmutableArray<Assignment> moves =
                    [.. RateTerms.Of(Exit(stay, leaving))
                        .Select(move => move with { Value = move.Target + move.Value })];
                events.Add(new ModelEvent(TriggerKind.At, time, null, moves, stay.Span));
                foreach (Species product in onward)
                {
                    cohorts[product.State].Add((time, product.Count * leaving));
                }
            }
        }

        if (withRecounts)
        {
            events.AddRange(Recounts(inflows, stay => cohorts[stay.Source].Select(one => one.Entry + stay.Mean)));
        }

        return model with { Flows = [.. model.Flows, .. flows], Events = [.. events, .. model.Events], Stays = [] };
    }

    // The delay equation never forgets an error, so what a solver leaves of a large epidemic would stay infectious
    // and seed the next one. Once the initial occupants have gone, the integral form resets the count at intervals.
    private IEnumerable<ModelEvent> Recounts(Dictionary<Expr, Expr> inflows, Func<Stay, IEnumerable<Expr>> departures)
    {
        IGrouping<Expr, Stay>[] groups = [.. model.Stays.GroupBy(stay => stay.Mean)];
        Expr span = pool.Reference(model.Clock.End) - pool.Reference(model.Clock.Start);
        return groups.Select(group => new ModelEvent(
            TriggerKind.Every,
            pool.Apply(
                Op.If,
                pool.Apply(Op.Greater, group.Key, pool.Zero),
                pool.Apply(Op.Max, group.Key, groups.Length / MostRecounts * span),
                pool.Number(double.PositiveInfinity)),
            group.SelectMany(departures).Distinct().Aggregate((a, b) => pool.Apply(Op.Max, a, b)),
            [.. group.Select(stay => Recount(stay, inflows[stay.Source]))],
            group.First().Span));
    }

    private Assignment Recount(Stay stay, Expr inflow)
    {
        var entry = new Symbol("entry", Role.Integration);
        Expr entered = pool.Reference(entry), earliest = pool.Time - stay.Mean;
        Expr survivors = shifter.At(inflow, entered) * Survival(stay, entered, pool.Time - entered);
        Expr count = inflow.IsZero ? pool.Zero : pool.Reduce(Op.Integral, entry, earliest, pool.Time, survivors);
        Expr recent = pool.Apply(Op.Abs, stay.Source) + pool.Apply(Op.Abs, shifter.At(stay.Source, earliest));
        Expr agrees = pool.Apply(Op.LessOrEqual, pool.Apply(Op.Abs, count - stay.Source), LargestCorrection * recent);
        return new Assignment([], stay.Source, pool.Apply(Op.If, agrees, count, stay.Source), stay.Span);
    }

    // With other exits at rate g, a share exp(−g·w) completes the stay, as it does at the rate g/(exp(g·w) − 1).
    private LoweredModel AsRates(Symbol? growthRate)
    {
        IEnumerable<Flow> exits = model.Stays.Select(stay =>
        {
            Expr other = Hazard(stay.Source) + (growthRate is null ? pool.Zero : pool.Reference(growthRate));
            Expr x = other * stay.Mean;
            Expr rate = other.IsZero ? 1 / stay.Mean : other / (pool.Apply(Op.Exp, x) - 1);
            if (growthRate is not null)
            {
                // The quotient cancels near 0, where its series is exact to rounding.
                Expr nearZero = pool.Apply(Op.Less, pool.Apply(Op.Abs, x), pool.Number(1e-3));
                rate = pool.Apply(Op.If, nearZero, (1 - (x / 2) + (x * x / 12)) / stay.Mean, rate);
            }

            return Exit(stay, rate * stay.Source);
        });
        return model with
        {
            Flows = [.. model.Flows, .. exits],
            Settings = growthRate is null
                ? model.Settings
                : model.Settings.Add(Definition.Filled(growthRate, pool.Zero, model.Span)),
            Stays = [],
        };
    }

    private static Flow Exit(Stay stay, Expr rate) =>
        new([], [new Species(stay.Source, 1)], stay.Products, rate, stay.Span);

    private Expr Gains(Expr compartment) => Changes(compartment, sign: 1, rate => rate);

    private Expr Hazard(Expr compartment) => Changes(compartment, sign: -1, rate => PerCapita.Of(rate, compartment));

    private Expr Changes(Expr compartment, int sign, Func<Expr, Expr> measure) => pool.Total(
        flowsOf[compartment]
            .Where(change => sign * change.Net > 0)
            .Select(change => sign * change.Net * measure(change.Rate)));

    private Expr Survival(Stay stay, Expr entry, Expr elapsed)
    {
        Expr hazard = Hazard(stay.Source);
        var moment = new Symbol("s", Role.Integration);
        Expr exposure = hazard.Has(Traits.Varying)
            ? pool.Reduce(Op.Integral, moment, entry, pool.Time, shifter.At(hazard, pool.Reference(moment)))
            : hazard * elapsed;
        return pool.Apply(Op.Exp, -exposure);
    }

    private List<Stay> UpstreamFirst()
    {
        var stays = model.Stays.ToDictionary(stay => stay.Source);
        var waiting = model.Stays.SelectMany(stay => stay.Products).CountBy(product => product.State).ToDictionary();
        List<Stay> order = [.. model.Stays.Where(stay => !waiting.ContainsKey(stay.Source))];
        for (int i = 0; i < order.Count; i++)
        {
            foreach (Species product in order[i].Products)
            {
                if (--waiting[product.State] == 0 && stays.TryGetValue(product.State, out Stay? next))
                {
                    order.Add(next);
                }
            }
        }

        return model.Stays.FirstOrDefault(stay => waiting.GetValueOrDefault(stay.Source) > 0) is Stay stuck
            ? throw new ModelException(
                StayExpansion.CycleAt(stuck.Span, stuck.Source.Symbol!.ElementName(stuck.Source.Position())))
            : order;
    }
}
