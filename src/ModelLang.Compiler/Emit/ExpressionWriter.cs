using System.Collections.Immutable;
using ModelLang.Compiler.Lowering;
using ModelLang.Symbolic;

namespace ModelLang.Compiler.Emit;

/// <summary>
/// Writes the expressions of one method. Each is computed once, in the outermost loop that it needs, and what
/// depends on settings alone is left to <c>Prepare</c>.
/// </summary>
/// <param name="shared">The kernel that the method belongs to.</param>
/// <param name="body">Where the lines go.</param>
/// <param name="roots">Every expression that will be asked for, so that shared ones get a name.</param>
/// <param name="hints">
/// Names for the values of <c>let</c>s that were inlined; null within <c>Prepare</c> itself.
/// </param>
internal sealed class ExpressionWriter(
    SharedMembers shared, MethodBody body, IReadOnlyList<Expr> roots, IReadOnlyDictionary<Expr, string>? hints)
{
    private const int MaxDepth = 5;

    /// <summary>Counting takes longer than a term of a scalar product, so a short one is written out.</summary>
    private const int LongestUnrolledSum = 24;

    private readonly Dictionary<Expr, Operand> written = [];
    private readonly Evaluator constants = new();
    private readonly Dictionary<Expr, int> uses = Dag.PostOrder(roots, node => node.Op != Op.List)
        .Where(node => node.Op != Op.List).SelectMany(node => node.Args).Concat(roots).CountBy(node => node)
        .ToDictionary();

    private int openLoops;

    /// <summary>Lets an index symbol stand for a whole-number parameter of the method.</summary>
    public void Bind(Expr index, string code, double low, double high) =>
        written[index] = new Operand(code, OperandType.Int, body.Root) { IsGlobal = true, Range = (low, high) };

    /// <summary>Lets an expression stand for a local variable.</summary>
    public void Bind(Expr part, string name) => written[part] = Global(name);

    public Operand Write(Expr root)
    {
        foreach (Expr node in Dag.PostOrder([root], node => !IsWritten(node) && !WritesOwnArguments(node)))
        {
            if (!IsWritten(node))
            {
                BreakIfLong();
                written[node] = Finish(node, Compose(node));
            }
        }

        return Get(root);
    }

    /// <summary>Writes loops within a block, and has <paramref name="fill"/> write into the innermost one.</summary>
    public void InLoops(ImmutableArray<Loop> loops, Block outer, Action<Block> fill, bool isSum = false)
    {
        if (loops.IsEmpty)
        {
            fill(outer);
            return;
        }

        Loop loop = loops[0];
        var inner = new Block(outer);
        openLoops++;
        Operand low = Whole(Write(loop.Low)), high = body.Name(Whole(Write(loop.High)));
        string index = body.NewName(loop.Index.Name);
        written[loop.Low.Pool.Reference(loop.Index)] =
            new Operand(index, OperandType.Int, inner) { Range = (low.Range.Low, high.Range.High) };
        InLoops(loops[1..], inner, fill);
        if (isSum && low.Range.Low == low.Range.High && high.Range.Low == high.Range.High && inner.Lines.Count == 1
            && high.Range.Low - low.Range.Low < LongestUnrolledSum && inner.Lines[0].Count(c => c is '(' or '[') <= 4)
        {
            inner.Repeat(index, (int)low.Range.Low, (int)high.Range.Low);
            body.CountOperation((int)Math.Max(high.Range.Low - low.Range.Low, 0));
        }
        else
        {
            // With a native index, the JIT steps pointers where it would otherwise work out each address anew.
            inner.Close($"for (nint {index} = {low.Code}; {index} <= {high.Code}; {index}++)");
        }

        openLoops--;
    }

    public void BreakIfLong()
    {
        if (openLoops == 0)
        {
            body.BreakIfLong();
        }
    }

    /// <summary>Where the element that a reference names lies in the state vector or the frame.</summary>
    /// <param name="reference">The reference.</param>
    /// <param name="withoutLast">Whether to take its last index as 0.</param>
    public Operand Address(Expr reference, bool withoutLast = false)
    {
        Symbol symbol = reference.Symbol!;
        string code = shared.Frame.ConstantOf(symbol);
        Block block = body.Root;
        int stride = symbol.Length, offset = 0;
        for (int i = 0; i < symbol.Axes.Length; i++)
        {
            Axis axis = symbol.Axes[i];
            stride /= axis.Length;
            if (withoutLast && i == symbol.Axes.Length - 1)
            {
                offset -= axis.Low;
                continue;
            }

            if (reference.Indices[i].IsNumber)
            {
                offset += stride * ((int)Math.Clamp(reference.Indices[i].Value, axis.Low, axis.High) - axis.Low);
                continue;
            }

            Operand index = Clamped(Write(reference.Indices[i]), axis.Low, axis.High);
            code += stride == 1 ? $" + {index.Nested}" : $" + {Literals.Of(stride)} * {index.Nested}";
            offset -= stride * axis.Low;
            block = Deepest(block, index.Block);
        }

        code += offset == 0 ? "" : offset > 0 ? $" + {Literals.Of(offset)}" : $" - {Literals.Of(-offset)}";
        return new Operand(code, OperandType.Int, block);
    }

    private static Block Deepest(Block a, Block b) => b.Level > a.Level ? b : a;

    private static Operand Whole(Operand value) => value.Type == OperandType.Int
        ? value
        : new Operand(
            $"(int){value.Nested}", OperandType.Int, value.Block)
        { Depth = 1, Range = (int.MinValue, int.MaxValue) };

    // Indices are checked only where they are used, so one in a branch that is not taken must be kept in bounds.
    private static Operand Clamped(Operand value, int low, int high)
    {
        Operand whole = Whole(value);
        return whole.Range.Low >= low && whole.Range.High <= high
            ? whole
            : new Operand(
                $"Math.Clamp({whole.Code}, {Literals.Of(low)}, {Literals.Of(high)})", OperandType.Int, whole.Block);
    }

    // Only values in the kernel's arithmetic can be carried from an earlier part; plain numbers are computed again.
    private bool IsWritten(Expr node) => written.TryGetValue(node, out Operand? value) && !value.Block.IsClosed
        && (value.Type == OperandType.V || value.IsGlobal || value.Block.Level > 0 || value.Block == body.Root);

    private bool IsStaged(Expr node) =>
        hints is not null && !node.IsStatic && !node.Has(Traits.Varying | Traits.Integral)
        && node.Op is not (Op.Reference or Op.List) && (!node.Has(Traits.Index) || FreeIndices.Of(node).Count == 0);

    private static bool IsConstant(Expr node) =>
        node.IsStatic && (!node.Has(Traits.Index) || FreeIndices.Of(node).Count == 0);

    private bool WritesOwnArguments(Expr node) =>
        node.Op is Op.Sum or Op.Product or Op.Integral or Op.Pick || IsConstant(node) || IsStaged(node);

    private Operand Get(Expr node) => body.Carry(written[node]);

    private Operand Global(string code) => new(code, OperandType.V, body.Root) { IsGlobal = true };

    private Operand Finish(Expr node, Operand value)
    {
        string? hint = hints?.GetValueOrDefault(node);
        bool needsName = uses.GetValueOrDefault(node) > 1 || value.Depth >= MaxDepth || hint is not null;
        return needsName ? body.Name(value, hint) : value;
    }

    private Operand Compose(Expr node) => node.Op switch
    {
        _ when IsConstant(node) => Constant(constants.Evaluate(node)),
        _ when IsStaged(node) => Global($"p[{Literals.Of(shared.Stage(node))}]"),
        Op.Reference => node.Symbol!.Role == Role.Time ? Global("t") : Load(node),
        Op.Past => Delayed(node),
        Op.Series => Call(node, time => $"Read({shared.NameOf(node.Symbol!)}, {time})"),
        Op.Sum or Op.Product or Op.Integral => Reduce(node),
        Op.Pick => Pick(node),
        Op.Power when node.Args[1] is { IsNumber: true, Value: 2 } && !node.IsStatic =>
            Call(node, x => $"V.Square({x})"),
        Op.Equal when node.Args[0] == node.Args[1] && !node.IsStatic => Call(node, x => $"V.IsNumber({x})"),
        _ => Operate(node),
    };

    private Operand Constant(double value)
    {
        bool isWhole = double.IsInteger(value) && Math.Abs(value) < 1e9;
        return new Operand(isWhole ? Literals.Of((int)value) : Literals.Of(value),
            isWhole ? OperandType.Int : OperandType.Double, body.Root)
        {
            IsGlobal = true,
            IsInfix = value < 0,
            Range = (value, value),
        };
    }

    private Operand Load(Expr reference)
    {
        Operand address = Address(reference);
        string vector = reference.Symbol!.Role == Role.State ? "y" : "p", code = $"{vector}[{address.Code}]";

        // From the start of a row, the elements of a sum that is written out lie at constant offsets.
        if (reference.Indices.Length > 1 && reference.Indices[^1].Op == Op.Reference
            && Write(reference.Indices[^1]) is { Type: OperandType.Int } last
            && reference.Symbol.Axes[^1] is var axis && last.Range.Low >= axis.Low && last.Range.High <= axis.High
            && Address(reference, withoutLast: true) is var row
            && row.Block.Level < last.Block.Level && row.Block.Level > 0)
        {
            string pointer = body.NewName(reference.Symbol.Name + "_row");
            row.Block.Lines.Add($"V* {pointer} = {vector} + ({row.Code});");
            code = $"{pointer}[{last.Code}]";
        }

        return new Operand(code, OperandType.V, address.Block) { IsGlobal = !reference.Has(Traits.Index) };
    }

    private Operand Delayed(Expr node)
    {
        Operand address = Address(node), time = Get(node.Args[0]);
        string code = $"Past.At((int)({address.Code}), {time.As(OperandType.V)}, t, y[{address.Code}])";
        return body.Name(new Operand(code, OperandType.V, Deepest(address.Block, time.Block)) { Depth = 1 });
    }

    private Operand Call(Expr node, Func<string, string> spell)
    {
        Operand argument = Get(node.Args[0]);
        body.CountOperation();
        return new Operand(
            spell(argument.As(OperandType.V)), OperandType.V, argument.Block)
        { Depth = argument.Depth + 1 };
    }

    private Operand Operate(Expr node)
    {
        Operand[] args = [.. node.Args.Select(Get)];
        Block block = args.Select(arg => arg.Block).Aggregate(Deepest);
        foreach (Operand arg in args.Where(arg => arg.Block != block || Operations.Repeats(node.Op, node.IsStatic)))
        {
            body.Name(arg);
        }

        body.CountOperation();
        return Operations.Apply(node.Op, args, block);
    }

    // The block of the innermost loop whose index the node uses.
    private Block Home(Expr node) =>
        FreeIndices.Of(node).Select(index => Get(index).Block).Aggregate(body.Root, Deepest);

    private Operand Reduce(Expr node)
    {
        Block home = Home(node);
        OperandType type = node.IsStatic ? OperandType.Double : OperandType.V;
        string total = body.NewName(hints?.GetValueOrDefault(node));
        if (node.Op == Op.Integral)
        {
            Integrate(node, home, total);
        }
        else
        {
            string empty = Constant(node.Op == Op.Sum ? 0 : 1).As(type);
            home.Lines.Add($"{(node.IsStatic ? "double" : "V")} {total} = {empty};");
            InLoops([new Loop(node.Symbol!, node.Args[0], node.Args[1])], home, inner =>
            {
                if (type == OperandType.V && node.Op == Op.Sum
                    && node.Args[2] is { Op: Op.Multiply, IsStatic: false } product)
                {
                    string left = Write(product.Args[0]).As(type), right = Write(product.Args[1]).As(type);
                    inner.Lines.Add($"{total} = V.MultiplyAdd({left}, {right}, {total});");
                    return;
                }

                string term = Write(node.Args[2]).As(type);
                inner.Lines.Add($"{total} {(node.Op == Op.Sum ? "+=" : "*=")} {term};");
            }, isSum: type == OperandType.V);
        }

        return new Operand(total, type, home);
    }

    private void Integrate(Expr node, Block home, string total)
    {
        openLoops++;
        var inner = new Block(home);
        string low = Write(node.Args[0]).As(OperandType.V), high = Write(node.Args[1]).As(OperandType.V);
        string rule = body.NewName("quadrature"), point = body.NewName(node.Symbol!.Name);
        written[node.Pool.Reference(node.Symbol)] = new Operand(point, OperandType.V, inner);
        string integrand = Write(node.Args[2]).As(OperandType.V);
        inner.Lines.Add($"{rule}.Add({integrand});");
        string[] marks = [.. Landmarks.Of(node).Select(mark => $"{rule}.{mark.Method}({Arguments(mark)});")];
        home.Lines.Add($"Quadrature<V> {rule} = Past.Integrate({low}, {high});");
        home.Lines.AddRange(Landmarks.MayBeSingular(node) ? [.. marks, $"{rule}.Taper();"] : marks);
        inner.Close($"while ({rule}.Next(out V {point}))");
        home.Lines.Add($"V {total} = {rule}.Finish();");
        openLoops--;
    }

    private string Arguments(Landmark mark) =>
        (mark.Knots is (Symbol series, Expr one) ? $"{shared.NameOf(series)}, {Write(one).As(OperandType.V)}, " : "")
        + $"{Write(mark.Point).As(OperandType.V)}, {Write(mark.Period).As(OperandType.V)}";

    private Operand Pick(Expr node)
    {
        Expr list = node.Args[0];
        Operand position = Clamped(Write(node.Args[1]), 0, list.Args.Length - 1);
        if (list.Traits == Traits.None)
        {
            return new Operand(
                $"{shared.TableOf(list)}[(int){position.Nested}]", OperandType.Double, position.Block)
            { Depth = 1 };
        }

        openLoops++;
        OperandType type = node.IsStatic ? OperandType.Double : OperandType.V;
        string[] arms = [.. list.Args.Index().Where(entry => !entry.Item.IsZero)
            .Select(entry => $"{Literals.Of(entry.Index)} => {body.Name(Write(entry.Item)).As(type)}, ")];
        openLoops--;
        string code = $"({position.Code}) switch {{ {string.Concat(arms)}_ => {Constant(0).As(type)} }}";
        return body.Name(new Operand(code, type, Home(node)) { Depth = 1 });
    }
}
