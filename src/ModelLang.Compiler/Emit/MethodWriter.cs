using System.Collections.Immutable;
using ModelLang.Compiler.Lowering;
using ModelLang.Symbolic;

namespace ModelLang.Compiler.Emit;

/// <summary>
/// Turns lists of statements into the method bodies of one kernel: unrolled for a small model, else in loops.
/// </summary>
internal sealed class MethodWriter
{
    /// <summary>The number of operations up to which a model is unrolled.</summary>
    private const int SmallModel = 1000;

    private readonly LoweredModel model;
    private readonly Dictionary<Expr, string> hints = [];

    public MethodWriter(LoweredModel model)
    {
        this.model = model;
        Shared = new SharedMembers(model);
        if (LoopCost.Of(model) <= SmallModel || IsWrittenOut(model))
        {
            Unroller = new Unroller(model);
            foreach (Definition let in model.Lets)
            {
                foreach ((int position, Expr value) in Unroller.Elements(let).Index())
                {
                    hints.TryAdd(Simplify(value), let.Symbol.ElementName(position));
                }
            }
        }
    }

    public SharedMembers Shared { get; }

    /// <summary>Null for a model that is compiled to loops.</summary>
    public Unroller? Unroller { get; }

    private KernelForms Forms { get; } = new();

    /// <summary>A body that runs the statements, after the <c>let</c>s that they need.</summary>
    /// <param name="statements">In order.</param>
    /// <param name="first">A line to start with.</param>
    /// <param name="state">An index that stands for the method's parameter <c>state</c>.</param>
    public MethodBody Write(IEnumerable<Statement> statements, string? first = null, Expr? state = null)
    {
        Statement[] own = [.. statements];
        return Write(
            Unroller is null || state is not null ? [.. VaryingLetsOf(own), .. own] : [.. own.SelectMany(Unroll)],
            hints,
            first,
            state);
    }

    /// <summary>A body that adds up terms, by target, into <c>result</c>, and then runs more statements.</summary>
    public MethodBody WriteTotals(IEnumerable<Assignment> terms, params IEnumerable<Statement> then) => Unroller is null
        ? Write(terms.Select(Statement.Add).Concat(then),
            $"for (V* r = result; r < result + {Literals.Of(Shared.Frame.StateCount)}; r++) *r = V.Of(0);")
        : Write(Unroller.Totals(terms).Zip(Unroller.States.Elements, (total, element) =>
            Statement.Set(new Assignment([], element, total, model.Span))).Concat(then));

    /// <summary>A body that stores values which are unrolled already.</summary>
    /// <param name="values">The values.</param>
    /// <param name="store">The line that stores the value at a position.</param>
    /// <param name="locals">Parts of the values, in their <see cref="Simplify"/> form, that variables hold.</param>
    public MethodBody WriteWithLocals(
        IEnumerable<Expr> values, Func<int, string, string> store, IEnumerable<(Expr Part, string Name)> locals) =>
        Write(
            [.. values.Select((value, i) => new Statement([], null, value, (_, code) => store(i, code)))],
            names: new Dictionary<Expr, string>(),
            locals: locals);

    /// <summary>A value in the form in which it is written.</summary>
    public Expr Simplify(Expr value) => Forms.Of(value);

    /// <summary>A body that computes every <c>let</c> which <c>Prepare</c> has not.</summary>
    public MethodBody WriteLets()
    {
        Statement[] all = [.. model.Lets.Where(IsVarying).Select(Statement.Define)];
        return Write(Unroller is null ? all : [.. all.SelectMany(Unroll)], hints);
    }

    /// <summary>The body of <c>Prepare</c>. Write it last: it computes what the other methods left to it.</summary>
    public MethodBody WritePreparation() => Write(
        [
            .. model.Settings.Select(setting => Statement.Define(setting) with
            {
                Spell = (address, value) => $"if (!given[{address}]) p[{address}] = {value};",
            }),
            .. model.Lets.Where(let => !IsVarying(let)).Select(Statement.Define),
            .. Shared.Staged.Select(staged =>
                new Statement([], null, staged.Key, (_, value) => $"p[{Literals.Of(staged.Value)}] = {value};")),
        ],
        names: null);

    private static bool IsVarying(Definition let) => let.Value.Has(Traits.Varying | Traits.Integral);

    // A model with no arrays gains nothing from loops, and unrolled it has a symbolic Jacobian.
    private static bool IsWrittenOut(LoweredModel model) =>
        model.Lets.Select(let => let.Value)
            .Concat(RateTerms.Of(model).SelectMany(term => new[] { term.Target, term.Value }))
            .All(value => !value.Has(Traits.Index))
        && model.Lets.All(let => let.Indices.IsEmpty);

    private IEnumerable<Statement> Unroll(Statement statement) => Unroller!.Turns(statement.Loops).Select(_ =>
        new Statement([], UnrollIndices(statement.Target), Unroller.Expand(statement.Value), statement.Spell));

    // Expanding the whole of a target would put a let's value in its place.
    private Expr? UnrollIndices(Expr? target) =>
        target is null ? null : model.Pool.Rebuild(target, [.. target.Args.Select(Unroller!.Expand)]);

    private Stack<Statement> VaryingLetsOf(Statement[] statements)
    {
        HashSet<Symbol> needed = [.. Dag.Symbols(statements.Select(statement => statement.Value))];
        var found = new Stack<Statement>();
        foreach (Definition let in model.Lets.Reverse().Where(let => needed.Contains(let.Symbol) && IsVarying(let)))
        {
            found.Push(Statement.Define(let));
            needed.UnionWith(Dag.Symbols([let.Value]));
        }

        return found;
    }

    private MethodBody Write(
        Statement[] statements,
        IReadOnlyDictionary<Expr, string>? names,
        string? first = null,
        Expr? state = null,
        IEnumerable<(Expr Part, string Name)>? locals = null)
    {
        var body = new MethodBody(Shared);
        body.Root.Lines.AddRange(first is null ? [] : [first]);
        Expr[] values = [.. statements.Select(statement => Simplify(statement.Value))];
        var writer = new ExpressionWriter(Shared, body, values, names);
        if (state is not null)
        {
            writer.Bind(state, "state", 0, Shared.Frame.StateCount - 1);
        }

        foreach ((Expr part, string name) in locals ?? [])
        {
            writer.Bind(part, name);
        }

        for (int next = 0; next < statements.Length;)
        {
            // The terms of one flow share their loops, and so compute its rate once.
            ImmutableArray<Loop> loops = statements[next].Loops;
            writer.BreakIfLong();
            writer.InLoops(loops, body.Root, block =>
            {
                do
                {
                    Statement statement = statements[next];
                    string value = writer.Write(values[next]).As(OperandType.V);
                    string address = statement.Target is null ? "" : writer.Address(statement.Target).Code;
                    (loops.IsEmpty ? body.Root : block).Lines.Add(statement.Spell(address, value));
                    body.CountOperation();
                }
                while (++next < statements.Length && !loops.IsEmpty && statements[next].Loops == loops);
            });
        }

        return body;
    }
}
