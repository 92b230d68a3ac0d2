using System.Collections.Immutable;
using ModelLang.Compiler.Syntax;
using ModelLang.Compiler.Text;
using ModelLang.Symbolic;

namespace ModelLang.Compiler.Binding;

/// <summary>Whole arrays: lists, operations by element, and the matrix product.</summary>
internal sealed class Shapes(Binder binder)
{
    private ExprPool Pool => binder.Pool;

    /// <summary>Arrays match by position, but named elements must have the same names.</summary>
    public static bool Match(ImmutableArray<Axis> a, ImmutableArray<Axis> b) =>
        a.Length == b.Length && a.Zip(b).All(pair => Match(pair.First, pair.Second));

    public static string Describe(ImmutableArray<Axis> axes) => axes switch
    {
        [] => "a single number",
        [{ Name: "" } only] => $"a list of {only.Length}",
        _ => $"an array of {string.Join(" by ", axes.Select(axis => Problems.Show(axis.Length)))}"
            + (axes.All(axis => axis.Name != "") ? $" ({string.Join(", ", axes.Select(axis => axis.Name))})" : ""),
    };

    /// <summary>The element of a matching array, or a single number, in the place of an element of the frame.</summary>
    public static Expr Align(Value value, Value frame) => !value.IsArray ? value.Body
        : value.At(
            [.. frame.IndexReferences.Select((index, i) => index.Shifted(value.Axes[i].Low - frame.Axes[i].Low))]);

    /// <summary>An array of zeros with fresh indices.</summary>
    public Value Blank(ImmutableArray<Axis> axes, string letters = "ijklmn") => new(Pool.Zero, axes, [.. axes.Select(
        (axis, i) => binder.Intervals.NewIndex(letters[i % letters.Length].ToString(), axis.Low, axis.High))]);

    public Value Whole(Symbol symbol)
    {
        Value blank = Blank(symbol.Axes);
        return blank with { Body = Pool.Reference(symbol, blank.IndexReferences) };
    }

    /// <summary>An array with these elements, last index fastest.</summary>
    public Value FromElements(ImmutableArray<Axis> axes, IEnumerable<Expr> elements)
    {
        Value blank = Blank(axes);
        Expr position = blank.IndexReferences.Zip(axes).Aggregate(
            Pool.Zero, (flat, next) => (next.Second.Length * flat) + next.First.Shifted(-next.Second.Low));
        return blank with { Body = Pool.Apply(Op.Pick, Pool.Apply(Op.List, [.. elements]), position) };
    }

    public Value? List(ListSyntax list, Value?[] items)
    {
        if (Array.Exists(items, item => item is null))
        {
            return null;
        }

        ImmutableArray<Axis> inner = items[0]!.Axes;
        if (Array.FindIndex(items, item => !Match(item!.Axes, inner)) is >= 0 and int odd)
        {
            return binder.Fail(ArrayRules.Shape, list.Items[odd].Span, $"This is {Describe(items[odd]!.Axes)}, but "
                + $"the list starts with {Describe(inner)}. Give all its rows the same length.");
        }

        return items.Length * items[0]!.Length > Limits.InlinedOperations
            ? binder.Fail(NameRules.TooLarge, list.Span, "This list is too large. Give its elements by a formula.")
            : FromElements([new Axis("", 1, items.Length, []), .. inner], items.SelectMany(item => item!.Elements()));
    }

    /// <summary>Applies an operation element by element. A single number goes with every element.</summary>
    public Value? Combine(SourceSpan span, Func<Expr[], Expr?> operation, params Value?[] operands)
    {
        Value? frame = null;
        foreach (Value? operand in operands)
        {
            if (operand is null)
            {
                return null;
            }

            if (frame is { IsArray: true } && operand.IsArray && !Match(frame.Axes, operand.Axes))
            {
                return binder.Fail(ArrayRules.Shape, span, $"This joins {Describe(frame.Axes)} with "
                    + $"{Describe(operand.Axes)}. Pick elements with indices, or use @ for a matrix product.");
            }

            frame = frame is null || Fitness(operand) > Fitness(frame) ? operand : frame;
        }

        return operation(Array.ConvertAll(operands, operand => Align(operand!, frame!))) is { } body
            ? new Value(body, frame!.Axes, frame.Indices)
            : null;
    }

    public Value? Apply(Op op, SourceSpan span, params Value?[] operands) =>
        Combine(span, args => Pool.Apply(op, args), operands);

    /// <summary>The value for each element of a target: a single number, or an array of the target's size.</summary>
    public Expr? Fit(Value? value, Value target, SourceSpan span, string what)
    {
        if (value is null || !value.IsArray || Match(value.Axes, target.Axes))
        {
            return value is null ? null : Align(value, target);
        }

        binder.Fail(ArrayRules.Shape, span, $"{Wording.Quote(span)} is {Describe(value.Axes)}, but {what} is "
            + $"{Describe(target.Axes)}. " + (target.IsArray
                ? "Give one value for each element, or one for all."
                : "Pick an element, as in x[i], or add them up with sum(...)."));
        return null;
    }

    /// <summary>Sums over the last index of the left and the first of the right.</summary>
    public Value? MatrixProduct(SourceSpan span, Value? left, Value? right, Scope scope)
    {
        if (left is null || right is null)
        {
            return null;
        }

        if (!left.IsArray || !right.IsArray || !Match(left.Axes[^1], right.Axes[0]))
        {
            return binder.Fail(ArrayRules.Shape, span, $"@ cannot multiply {Describe(left.Axes)} by "
                + $"{Describe(right.Axes)}. " + (left.IsArray && right.IsArray
                    ? "The last index on its left must match the first on its right."
                    : "For a single number, use *."));
        }

        Axis shared = left.Axes[^1];
        Value result = Blank([.. left.Axes[..^1], .. right.Axes[1..]]);
        if (!binder.Ranges.Allows(scope.Turns * result.Length * shared.Length, span))
        {
            return null;
        }

        Symbol index = binder.Intervals.NewIndex("k", shared.Low, shared.High);
        Expr[] outer = result.IndexReferences;
        Expr k = Pool.Reference(index);
        int split = left.Axes.Length - 1;
        Expr term =
            left.At([.. outer[..split], k]) * right.At([k.Shifted(right.Axes[0].Low - shared.Low), .. outer[split..]]);
        return result with
        {
            Body = Pool.Reduce(Op.Sum, index, Pool.Number(shared.Low), Pool.Number(shared.High), term),
        };
    }

    // The result takes the axes of the operand that says most about them. A tie goes to the left one, so that a
    // long sum is never indexed anew.
    private static int Fitness(Value operand) =>
        !operand.IsArray ? 0 : operand.Axes.All(axis => axis is { Name: "", Low: 1 }) ? 1 : 2;

    private static bool Match(Axis a, Axis b) =>
        a.Length == b.Length && (a.Labels.IsEmpty || b.Labels.IsEmpty || a.Labels.SequenceEqual(b.Labels));
}
