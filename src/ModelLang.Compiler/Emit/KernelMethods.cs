using System.Collections.Immutable;
using ModelLang.Compiler.Lowering;
using ModelLang.Compiler.Syntax;
using ModelLang.Symbolic;

namespace ModelLang.Compiler.Emit;

/// <summary>The overrides of <see cref="Runtime.Kernels.Kernel{V}"/> for one model.</summary>
internal sealed class KernelMethods
{
    private const string Override = "public override void";
    private const string OfState = "in V t, V* y, V* p, V* result";
    private const string OfTime = "in V t, V* p, V* result";

    /// <summary>The work up to which the Jacobian is written out; beyond it, the solver uses dual numbers.</summary>
    private const int JacobianBudget = 3000;

    /// <summary>The C# compiler's memory grows with the square of a switch's length.</summary>
    private const int CasesPerSwitch = 100;

    private readonly LoweredModel model;
    private readonly MethodWriter writer;
    private readonly List<string> lines = [];

    public KernelMethods(LoweredModel model, InfectionTerms? infection, bool isAudited)
    {
        this.model = model;
        writer = new MethodWriter(model);
        Probes = new Probes(model);

        // While a varying stay is negative its compartment has no rate, so no solver or analysis can pass there.
        Statement[] guards = [.. model.StayLengths.Where(stay => stay.Varies).Select(stay => Check(stay, stay.Source))];
        Add("Rates", OfState, writer.WriteTotals(RateTerms.Netted(model), guards));
        lines.AddRange(guards.Length == 0 ? StagesMethod.Write(model, writer) : []);
        AddStayChecks("CheckStays", "V* p, V* result", varying: false);
        AddStayChecks("CheckVaryingStays", OfState, varying: true);
        AddJacobian();
        if (model.Lets.Length > 0)
        {
            Add("Observe", "in V t, V* y, V* p", writer.WriteLets());
        }

        AddList("TimeSwitches", OfTime, Probes.TimeSwitches);
        AddList("StateSwitches", OfState, Probes.StateSwitches);
        AddList("Divisors", OfState, Probes.Divisors.Concat(Probes.Peaks));
        AddList("Forcings", OfTime, Probes.Forcings);
        AddList("Lags", OfState, Probes.Lags);
        AddHistory();
        AddEvents();
        lines.AddRange(isAudited ? AuditSource.FlowsInto(model, writer) : []);
        if (infection is not null)
        {
            Add("NewInfections", OfState, writer.WriteTotals(infection.New));
            Add("Transitions", OfState, writer.WriteTotals(infection.Transitions, guards));
        }

        lines.InsertRange(0, writer.WritePreparation().Declare(Override, "Prepare", "V* p, bool* given"));
    }

    public IReadOnlyList<string> Lines => CountsResults ? ["private int next;", .. lines] : lines;

    public SharedMembers Shared => writer.Shared;

    public Unroller? Unroller => writer.Unroller;

    public Probes Probes { get; }

    public List<Partial>? Jacobian { get; private set; }

    private bool CountsResults { get; set; }

    private static Statement Check(StayLength stay, Expr? target) => new(stay.Loops, target, stay.Mean, (at, mean) =>
        $"result[{(target is null ? "0" : at)}] *= this.CheckStay({mean}, {Literals.Of(stay.Name)});");

    private void Add(string name, string parameters, MethodBody body) =>
        lines.AddRange(body.Declare(Override, name, parameters));

    private void AddStayChecks(string name, string parameters, bool varying)
    {
        Statement[] checks = [.. model.StayLengths.Where(s => s.Varies == varying).Select(stay => Check(stay, null))];
        if (checks.Length > 0)
        {
            Add(name, parameters, writer.Write(checks));
        }
    }

    private void AddJacobian()
    {
        if (writer.Unroller is not Unroller unroller || Dag.PostOrder(unroller.Rates).Count > JacobianBudget)
        {
            return;
        }

        List<Partial> entries = Derivative.Jacobian(unroller.Rates, unroller.States.Elements);

        // The derivative of an integral over the present state is left to dual numbers too.
        if (entries.Count + Dag.PostOrder(entries.Select(entry => entry.Value)).Count <= JacobianBudget
            && !unroller.Rates.Any(rate => rate.Has(Traits.Integral)))
        {
            Jacobian = entries;
            AddList("Jacobian", OfState, entries.Select(entry => new Probe([], entry.Value)));
        }
    }

    private void AddList(string name, string parameters, IEnumerable<Probe> probes)
    {
        Probe[] all = [.. probes];
        if (all.Length == 0)
        {
            return;
        }

        // Without loops each position is known here; with them, a field counts through the method's parts.
        bool counted = writer.Unroller is null && all.Any(probe => !probe.Loops.IsEmpty);
        int position = 0;
        CountsResults |= counted;
        Add(name, parameters, writer.Write(
            all.Select(probe => new Statement(probe.Loops, null, probe.Value, (_, value) =>
                $"result[{(counted ? "this.next++" : Literals.Of(position++))}] = {Spell(probe, value)};")),
            counted ? "this.next = 0;" : null));

        string Spell(Probe probe, string value) =>
            probe.KnotsOf is null ? value : $"V.Apply({Shared.NameOf(probe.KnotsOf)}.Knots, {value})";
    }

    private void AddHistory()
    {
        if (model.Histories.IsEmpty)
        {
            return;
        }

        Expr state = model.Pool.Reference(new Symbol("state", Role.Index));
        string slot = $"p[{Literals.Of(Shared.Frame.Allocate(1))}]";
        MethodBody body = writer.Write(
            model.Histories.Select(history => new Statement(
                Narrowed(history, state),
                history.Target,
                history.Value,
                (address, value) => $"if (state == {address}) {slot} = {value};")),
            $"{slot} = base.History(state, t, p);",
            state);
        lines.AddRange(body.Declare("public override V", "History", "int state, in V t, V* p", $"return {slot};"));
    }

    // A lookup needs one element, so a loop whose index is the element's own shrinks to that one turn.
    private ImmutableArray<Loop> Narrowed(Assignment history, Expr state)
    {
        ExprPool pool = model.Pool;
        Symbol symbol = history.Target.Symbol!;
        return [.. history.Loops.Select(loop =>
        {
            int k = history.Target.Args.IndexOf(pool.Reference(loop.Index));
            if (k < 0)
            {
                return loop;
            }

            int stride = symbol.Axes.Skip(k + 1).Aggregate(1, (length, axis) => length * axis.Length);
            Expr row = pool.Apply(Op.Floor, (state - Shared.Frame.OffsetOf(symbol)) / stride);
            Expr index = pool.Apply(Op.Mod, row, pool.Number(symbol.Axes[k].Length)) + symbol.Axes[k].Low;
            return loop with { Low = pool.Apply(Op.Max, loop.Low, index), High = pool.Apply(Op.Min, loop.High, index) };
        })];
    }

    private void AddEvents()
    {
        if (model.Events.IsEmpty)
        {
            return;
        }

        ExprPool pool = model.Pool;
        Expr none = pool.Number(double.NaN);
        AddList("EventTimes", "V* p, V* result", model.Events
            .SelectMany<ModelEvent, Expr>(e => e.Kind switch
            {
                TriggerKind.At => [e.Trigger, none],
                TriggerKind.Every => [e.From ?? pool.Reference(model.Clock.Start), e.Trigger],
                _ => [none, none],
            })
            .Select(time => new Probe([], time)));
        AddList("Conditions", OfState,
            model.Events.Select(e => new Probe([], e.Kind == TriggerKind.When ? e.Trigger : pool.Zero)));

        string[] numbers = [.. model.Events.Select((_, i) => Literals.Of(i))];
        IEnumerable<string> switches = numbers.Chunk(CasesPerSwitch).SelectMany(chunk =>
            MethodBody.Member("switch (index)", chunk.Select(i => $"case {i}: Fire{i}(t, y, p, result); return;")));
        lines.AddRange(MethodBody.Member($"{Override} Fire(int index, {OfState})", switches));
        foreach ((ModelEvent e, string i) in model.Events.Zip(numbers))
        {
            lines.AddRange(
                writer.Write(e.Assignments.Select(Statement.Set)).Declare("private void", $"Fire{i}", OfState));
        }
    }
}
