using System.Collections.Immutable;
using ModelLang.Compiler.Lowering;
using ModelLang.Symbolic;

namespace ModelLang.Compiler.Binding;

/// <summary>A loop variable or an argument of a function.</summary>
internal sealed record Local(Declaration Declaration, Value? Value);

/// <summary>What surrounds an expression.</summary>
/// <param name="Guard">A static condition on the loops' indices, false where the expression is never evaluated.</param>
internal sealed record Scope(Expr Guard)
{
    public ImmutableDictionary<string, Local> Locals { get; init; } = ImmutableDictionary<string, Local>.Empty;

    public ImmutableArray<Loop> Loops { get; init; } = [];

    /// <summary>An upper bound on the number of turns of the loops, where one is known.</summary>
    public double Turns { get; init; } = 1;

    /// <summary>The index whose labels come before other names, as between the brackets of <c>n[egg]</c>.</summary>
    public Axis? Along { get; init; }

    /// <summary>Whether a label may stand here. In plain arithmetic, <c>egg</c> is a slip for <c>n[egg]</c>.</summary>
    public bool TakesLabels { get; init; }

    /// <summary>
    /// The axes of the array that is being declared, which a <c>table</c> fills; default if they are faulty.
    /// </summary>
    public ImmutableArray<Axis> Declared { get; init; } = [];

    /// <summary>Within a flow's rate, gives the source by which <c>per_capita</c> multiplies.</summary>
    public Func<Value?>? FlowSource { get; init; }

    /// <summary>For what depends on something faulty: its indices cannot be judged.</summary>
    public Scope Unchecked => this with { Guard = Guard.Pool.Zero };

    public Scope With(Declaration declaration, Value? value) =>
        this with { Locals = Locals.SetItem(declaration.Name, new Local(declaration, value)) };

    /// <summary>The scope of what is evaluated only where a condition has the given truth.</summary>
    public Scope Where(Value? condition, bool truth) => condition switch
    {
        null => Unchecked,
        { IsArray: true } => this,
        _ => this with { Guard = Both(Guard, Possible(condition.Body, truth)) },
    };

    private static Expr Both(Expr a, Expr b) => a.IsOne ? b : b.IsOne ? a : a.Pool.Apply(Op.And, a, b);

    // What is not static may turn out either way.
    private static Expr Possible(Expr condition, bool truth)
    {
        ExprPool pool = condition.Pool;
        var may = new Dictionary<Expr, (Expr Hold, Expr Fail)>();
        foreach (Expr node in
            Dag.PostOrder([condition], node => !node.IsStatic && node.Op is Op.And or Op.Or or Op.Not))
        {
            may[node] = node.IsStatic ? (node, pool.Apply(Op.Not, node)) : node.Op switch
            {
                Op.Not => (may[node.Args[0]].Fail, may[node.Args[0]].Hold),
                Op.And => (Both(may[node.Args[0]].Hold, may[node.Args[1]].Hold),
                    pool.Apply(Op.Or, may[node.Args[0]].Fail, may[node.Args[1]].Fail)),
                Op.Or => (pool.Apply(Op.Or, may[node.Args[0]].Hold, may[node.Args[1]].Hold),
                    Both(may[node.Args[0]].Fail, may[node.Args[1]].Fail)),
                _ => (pool.One, pool.One),
            };
        }

        return truth ? may[condition].Hold : may[condition].Fail;
    }
}
