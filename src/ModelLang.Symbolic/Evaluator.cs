namespace ModelLang.Symbolic;

/// <summary>
/// Evaluates expressions at compile time: indices, constants, and checks of derived formulas. Runs and analyses
/// use compiled code instead. For one thread.
/// </summary>
/// <param name="element">
/// The value of a symbol's element at a flat position, for symbols that are not bound. Whatever has no value
/// (an element out of range, a delay, a series, an integral) is NaN.
/// </param>
internal sealed class Evaluator(Func<Symbol, int, double>? element = null)
{
    private readonly Dictionary<Symbol, double> bound = [];
    private readonly Dictionary<Expr, Step[]> tapes = [];

    /// <summary>The value of a scalar symbol, such as a loop index.</summary>
    public double this[Symbol scalar]
    {
        get => bound[scalar];
        set => bound[scalar] = value;
    }

    public double Evaluate(Expr root)
    {
        if (root.IsNumber)
        {
            return root.Value;
        }

        if (!tapes.TryGetValue(root, out Step[]? tape))
        {
            tapes[root] = tape = Record(root);
        }

        foreach (Step step in tape)
        {
            step.Value = Compute(step.Node, step.Args);
        }

        return tape[^1].Value;
    }

    /// <summary>The flat position that a reference names now, or −1 when it is out of range.</summary>
    public int Position(Expr reference)
    {
        Span<double> indices = stackalloc double[reference.Indices.Length];
        for (int i = 0; i < indices.Length; i++)
        {
            indices[i] = Evaluate(reference.Indices[i]);
        }

        return reference.Symbol!.Flatten(indices);
    }

    private static bool IsEager(Expr node) =>
        node.Op is not (Op.Sum or Op.Product or Op.Integral or Op.Pick or Op.Reference or Op.Past or Op.Series);

    private static Step[] Record(Expr root)
    {
        var steps = new Dictionary<Expr, Step>();
        return [.. Dag.PostOrder([root], IsEager).Select(node =>
            steps[node] = new Step(node, IsEager(node) ? [.. node.Args.Select(arg => steps[arg])] : []))];
    }

    private double Compute(Expr node, Step[] args) => node.Op switch
    {
        Op.Number => node.Value,
        Op.Pi => Math.PI,
        Op.Reference => Read(node),
        Op.If => args[args[0].Value != 0 ? 1 : 2].Value,
        Op.Sum or Op.Product => Reduce(node),
        Op.Pick => Pick(node.Args[0], Evaluate(node.Args[1])),
        Op.Past or Op.Series or Op.Integral or Op.List => double.NaN,
        _ => Arithmetic.Apply(node.Op, args[0].Value, args[^1].Value),
    };

    private double Read(Expr reference)
    {
        if (bound.TryGetValue(reference.Symbol!, out double value))
        {
            return value;
        }

        int position = Position(reference);
        return position < 0 || element is null ? double.NaN : element(reference.Symbol!, position);
    }

    private double Pick(Expr list, double position) =>
        position >= 0 && position < list.Args.Length ? Evaluate(list.Args[(int)position]) : double.NaN;

    private double Reduce(Expr node)
    {
        double result = node.Op == Op.Sum ? 0 : 1, high = Evaluate(node.Args[1]);
        for (double index = Evaluate(node.Args[0]); index <= high; index++)
        {
            bound[node.Symbol!] = index;
            double term = Evaluate(node.Args[2]);
            result = node.Op == Op.Sum ? result + term : result * term;
        }

        return result;
    }

    private sealed class Step(Expr node, Step[] args)
    {
        public Expr Node { get; } = node;

        public Step[] Args { get; } = args;

        public double Value { get; set; }
    }
}
