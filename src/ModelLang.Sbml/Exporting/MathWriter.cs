using System.Xml.Linq;
using ModelLang.Compiler.Diagnostics;
using ModelLang.Compiler.Lowering;
using ModelLang.Compiler.Text;
using ModelLang.Runtime.Curves;
using ModelLang.Symbolic;
using static ModelLang.Sbml.Exporting.MathMl;

namespace ModelLang.Sbml.Exporting;

/// <summary>Writes expressions as MathML, with loops written out and <c>let</c>s kept by name.</summary>
/// <param name="model">The model.</param>
/// <param name="ids">Its ids.</param>
/// <param name="settings">Gives the settings' values, and holds the indices of the loops that are running.</param>
/// <param name="cancellation">Stops the work.</param>
internal sealed class MathWriter(LoweredModel model, SbmlIds ids, Evaluator settings, CancellationToken cancellation)
{
    public const int MostOperations = 2_000_000;

    // XML readers limit the depth of elements, and ours is among them.
    private const int Deepest = 450;

    private static readonly Dictionary<Op, string> Operations = new()
    {
        [Op.Subtract] = "minus",
        [Op.Negate] = "minus",
        [Op.Log] = "ln",
        [Op.Log10] = "log",
        [Op.Sqrt] = "root",
        [Op.Asin] = "arcsin",
        [Op.Acos] = "arccos",
        [Op.Atan] = "arctan",
        [Op.Ceil] = "ceiling",
        [Op.Less] = "lt",
        [Op.LessOrEqual] = "leq",
        [Op.Greater] = "gt",
        [Op.GreaterOrEqual] = "geq",
        [Op.Equal] = "eq",
        [Op.NotEqual] = "neq",
    };

    private readonly double start = settings.Evaluate(model.Pool.Reference(model.Clock.Start));
    private readonly Dictionary<Expr, Expr> histories = model.Histories
        .SelectMany(history => new Unroller(model with { Lets = [] }).Unroll([history]))
        .ToDictionary(history => history.Target, history => history.Value);

    private SourceSpan place;
    private bool isInitial;
    private int operations, depth;

    /// <summary>The ids made for initial values that the dynamics use, by the id of the state.</summary>
    public OrderedDictionary<string, string> Initials { get; } = [];

    private ExprPool Pool => model.Pool;

    public XElement Value(Expr expression, SourceSpan span, bool isInitialAssignment = false)
    {
        (place, isInitial) = (span, isInitialAssignment);
        return Value(expression);
    }

    public XElement Condition(Expr expression, SourceSpan span)
    {
        (place, isInitial) = (span, false);
        return Condition(expression);
    }

    public string IdOf(Expr reference) => ids[reference.Symbol!, settings.Position(reference)];

    private static bool IsTruth(Expr node) => node.Op is >= Op.Less and <= Op.Not;

    private static string NameOf(Op op) => Operations.GetValueOrDefault(op) ?? op.ToString().ToLowerInvariant();

    private XElement Value(Expr node) => Nested(() => node.Op switch
    {
        Op.Pi => Element("pi"),
        _ when node.IsStatic && (node.IsNumber || node.Has(Traits.Index)) => Number(settings.Evaluate(node)),
        _ when IsTruth(node) => Piecewise([(Number(1), Condition(node))], Number(0)),
        Op.Reference => Reference(node),
        Op.Past => Past(node),
        Op.Series => Series(node),
        Op.New => Value(node.Args[0]),
        Op.Add or Op.Subtract => Sum(node),
        Op.Multiply => Apply("times", Run(node).Select(Value)),
        Op.Min or Op.Max => Apply(NameOf(node.Op), Run(node).Select(Value)),
        Op.Mod => Value(node.Args[0] - (node.Args[1] * Pool.Apply(Op.Floor, node.Args[0] / node.Args[1]))),
        Op.Expm1 or Op.Log1p or Op.Atan2 or Op.Saturate => Value(PlainForms.Of(node)),
        Op.Sign =>
            Value(Pool.Apply(Op.Greater, node.Args[0], Pool.Zero) - Pool.Apply(Op.Less, node.Args[0], Pool.Zero)),
        Op.If when node.Args[0].IsStatic => Value(node.Args[settings.Evaluate(node.Args[0]) != 0 ? 1 : 2]),
        Op.If => Piecewise([(Value(node.Args[1]), Condition(node.Args[0]))], Value(node.Args[2])),
        Op.Pick =>
            node.Args[0].Args.ElementAtOrDefault((int)settings.Evaluate(node.Args[1])) is { } item
                ? Value(item)
                : Number(double.NaN),
        Op.Sum or Op.Product => Apply(node.Op == Op.Sum ? "plus" : "times", LoopRunner
            .Turns([new Loop(node.Symbol!, node.Args[0], node.Args[1])], settings).Select(_ => Value(node.Args[2]))),
        Op.Integral =>
            throw Refusal("SBML has no integral over the past, which this needs. An Erlang stay can often stand in "
                + "for it."),
        _ => Apply(NameOf(node.Op), node.Args.Select(Value)),
    });

    private XElement Condition(Expr node) => Nested(() => node.Op switch
    {
        Op.And or Op.Or => Apply(NameOf(node.Op), Run(node).Select(Condition)),
        Op.Not => Apply("not", Condition(node.Args[0])),
        _ when IsTruth(node) => Apply(NameOf(node.Op), node.Args.Select(Value)),
        _ => Apply("neq", Value(node), Number(0)),
    });

    private XElement Nested(Func<XElement> write)
    {
        cancellation.ThrowIfCancellationRequested();
        if (++depth > Deepest || ++operations > MostOperations)
        {
            throw Refusal("Written out element by element, the model is too large or too deeply nested for SBML. Use "
                + "smaller indices, or name parts with let.");
        }

        XElement element = write();
        depth--;
        return element;
    }

    private ModelException Refusal(string message) => new(SbmlRules.Inexpressible.At(place, message));

    // The operands of a chain of one operation, which may be thousands long.
    private static Stack<Expr> Run(Expr node)
    {
        var operands = new Stack<Expr>();
        for (Op op = node.Op; node.Op == op; node = node.Args[0])
        {
            operands.Push(node.Args[1]);
        }

        operands.Push(node);
        return operands;
    }

    private XElement Sum(Expr node)
    {
        var links = new Stack<Expr>();
        for (; node.Op is Op.Add or Op.Subtract; node = node.Args[0])
        {
            links.Push(node);
        }

        XElement first = Value(node);
        return links.Count <= 10 && links.Any(link => link.Op == Op.Subtract)
            ? links.Aggregate(
                first, (sum, link) => Apply(link.Op == Op.Add ? "plus" : "minus", sum, Value(link.Args[1])))
            : Apply(
                "plus",
                links.Select(link => link.Op == Op.Add ? Value(link.Args[1]) : Apply("minus", Value(link.Args[1])))
                    .Prepend(first));
    }

    private XElement Reference(Expr node)
    {
        Symbol symbol = node.Symbol!;
        switch (symbol.Role)
        {
            case Role.Time:
                return start == 0 ? Symbol("time") : Apply("plus", Symbol("time"), Number(start));
            case Role.Clock:
                return Number(settings.Evaluate(node));
            case var _ when settings.Position(node) < 0:
                // Only a branch that is never taken looks out of range.
                return Number(double.NaN);
            case Role.Initial:
                string state = ids[model.States.First(one => one.Initial == symbol).Symbol, settings.Position(node)];
                return Name(isInitial ? state
                    : Initials.TryGetValue(state, out string? known)
                        ? known
                        : Initials[state] = ids.New($"{state}_initial"));
            default:
                return Name(IdOf(node));
        }
    }

    // Before the start SBML knows only initial values, so a history becomes a branch of its own.
    private XElement Past(Expr node)
    {
        if (settings.Position(node) is not (>= 0 and int position))
        {
            return Number(double.NaN);
        }

        Expr time = node.Args[0];
        Expr lag = Compiler.Binding.DelayBinder.Offset(time) is { } offset ? -offset : Pool.Time - time;
        XElement delayed = Element("apply", Symbol("delay"), Name(IdOf(node)), Value(lag));
        if (histories.GetValueOrDefault(Pool.Element(node.Symbol!, position)) is not { } history)
        {
            return delayed;
        }

        Expr isEarly = Pool.Apply(Op.Less, time, Pool.Number(start));
        return Piecewise([(Value(new LetInliner([]).At(history, time)), Condition(isEarly))], delayed);
    }

    // One polynomial for each interval, and no value outside the data.
    private XElement Series(Expr node)
    {
        DataSeries data = model.Series.First(series => series.Symbol == node.Symbol);
        Expr time = node.Args[0], none = Pool.Number(double.NaN);
        var curve = new SeriesCurve(
            data.File, data.Column, [.. data.Times], [.. data.Values], data.Interpolation, data.Repeats);
        int degree = data.Interpolation switch { Interpolation.Step => 0, Interpolation.Linear => 1, _ => 3 };
        List<(Expr Value, Expr Condition)> pieces =
            [.. data.Times.Zip(data.Times.Skip(1), (knot, next) => (Taylor(curve, knot, 0), Is(Op.Less, next)))];
        if (!data.Repeats)
        {
            pieces = [(none, Is(Op.Less, data.Times[0])), .. pieces, (none, Is(Op.Greater, data.Times[^1]))];
        }

        return Piecewise(pieces.Select(one => (Value(one.Value), Condition(one.Condition))), Number(data.Values[^1]));

        Expr Is(Op relation, double knot) => Pool.Apply(relation, time, Pool.Number(knot));

        Expr Taylor(Curve slope, double knot, int order) => Pool.Number(slope.Value(knot))
            + (order == degree ? Pool.Zero : (time - knot) / (order + 1) * Taylor(slope.Derivative, knot, order + 1));
    }
}
