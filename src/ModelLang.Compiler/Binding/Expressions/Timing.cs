using ModelLang.Compiler.Lowering;
using ModelLang.Compiler.Text;
using ModelLang.Symbolic;

namespace ModelLang.Compiler.Binding;

/// <summary>Checks that a value is known as early as its place needs, and moves values in time.</summary>
internal sealed class Timing(Binder binder)
{
    private readonly Dictionary<Symbol, (int Order, Definition Let)> notInlined = [];
    private readonly LetInliner inliner = new([]);
    private readonly Dictionary<Expr, Expr> atStart = [];

    /// <summary>The <c>let</c>s and outputs, each after those it uses.</summary>
    public List<Definition> Lets { get; } = [];

    public void Add(Definition let)
    {
        notInlined[let.Symbol] = (Lets.Count, let);
        Lets.Add(let);
    }

    /// <summary>Replaces <c>let</c>s by their definitions. Only those that are reached are ever expanded.</summary>
    public Expr Inline(Expr expression)
    {
        var reached = new List<(int Order, Definition Let)>();
        for (int next = -1; next < reached.Count; next++)
        {
            foreach (Expr node in
                Dag.PostOrder([next < 0 ? expression : reached[next].Let.Value], one => one.Has(Traits.Let)))
            {
                if (node.Op == Op.Reference && notInlined.Remove(node.Symbol!, out var found))
                {
                    reached.Add(found);
                }
            }
        }

        foreach ((_, Definition let) in reached.OrderBy(one => one.Order))
        {
            inliner.Add(let);
        }

        return inliner.Inline(expression);
    }

    /// <summary>The value that an expression had at another time.</summary>
    public Expr At(Expr expression, Expr time) => inliner.At(Inline(expression), time);

    /// <summary>A value that the compiler must know.</summary>
    public Value? Static(Value? value, SourceSpan span, string what)
    {
        if (value is null || value.Body.IsStatic)
        {
            return value;
        }

        (Expr node, string name, SourceSpan place) = Culprit(value.Body, ~Traits.Index, span);
        return binder.Fail(NameRules.NotFixed, place, $"The compiler must know {what}, so it cannot use {name}. "
            + (node.Symbol?.Role is Role.Parameter or Role.Let && !node.Has(Traits.Varying)
                ? $"Declare {name} with 'constant'; --set can still change it."
                : "Use numbers, constants and loop variables."));
    }

    /// <summary>A value that stays as it is during a run, without <c>let</c>s.</summary>
    public Value? Fixed(Value? value, SourceSpan span, string what, string remedy = "Use parameters and constants.") =>
        Without(Traits.Varying | Traits.Integral, value, span, $"{what} is fixed for a run", remedy);

    /// <summary>A value that has none of the traits, without <c>let</c>s.</summary>
    public Value? Without(Traits banned, Value? value, SourceSpan span, string reason, string remedy)
    {
        if (value is null || !value.Body.Has(banned))
        {
            return value is null ? null : value with { Body = Inline(value.Body) };
        }

        (Expr node, string name, SourceSpan place) = Culprit(value.Body, banned, span);
        bool hasInitial = node.Op == Op.Reference && node.Has(Traits.State) && !node.Has(Traits.Past);
        return binder.Fail(NameRules.NotFixed, place, $"{reason}, so it cannot use {name}. {remedy}"
            + (hasInitial ? $" For the value at the start, write initial({node.Symbol!.Name})." : ""));
    }

    /// <summary>The value at the start of the run, in terms of settings.</summary>
    public Value? AtStart(Value? value, SourceSpan span)
    {
        const string Remedy = "Use parameters, t and the initial values of states.";
        value = Without(Traits.Past | Traits.Integral, value, span, "An initial value comes before the run", Remedy);
        return value is null ? null : value with { Body = Dag.Rewrite(value.Body, Traits.Varying, Initial, atStart) };
    }

    private Expr Initial(Expr node) => node switch
    {
        { Op: Op.Reference, Symbol.Role: Role.Time } => binder.Pool.Reference(binder.Clock.Symbols.Start),
        { Op: Op.Reference, Symbol.Role: Role.State } =>
            binder.Pool.Reference(binder.Declarations.States[node.Symbol].Initial, node.Indices),
        _ => node,
    };

    // The first thing in the expression that brings one of the traits, and where it is written.
    private (Expr Node, string Name, SourceSpan Place) Culprit(Expr root, Traits traits, SourceSpan span)
    {
        Expr node = root;
        while (node.Op is not (Op.Reference or Op.Past or Op.Series or Op.Integral)
            && node.Args.FirstOrDefault(arg => arg.Has(traits)) is { } deeper)
        {
            node = deeper;
        }

        string name = node.Op switch
        {
            Op.Reference => NameTable.Quote(node.Symbol!.Name),
            Op.Past => $"an earlier value of {NameTable.Quote(node.Symbol!.Name)}",
            Op.Series => "a series",
            Op.Integral => "an integral",
            _ => "new(...)",
        };
        return (node, name, binder.Places.GetValueOrDefault(node, []).FirstOrDefault(span.Contains, span));
    }
}
