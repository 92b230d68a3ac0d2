using System.Collections.Immutable;
using ModelLang.Compiler.Lowering;
using ModelLang.Compiler.Syntax;
using ModelLang.Compiler.Text;
using ModelLang.Symbolic;

namespace ModelLang.Compiler.Binding;

/// <summary>Elements of arrays: labels, and the proof that an index is in range wherever it is evaluated.</summary>
internal sealed class IndexBinder(Binder binder)
{
    private ExprPool Pool => binder.Pool;

    public Value? Element(Value? array, IndexSyntax syntax, Scope scope)
    {
        if (array is null)
        {
            // Without the array, a label in the brackets cannot be told from another name.
            foreach (ExpressionSyntax index in syntax.Indices.Where(index => !IsLabel(index, scope)))
            {
                binder.Expressions.Bind(index, scope);
            }

            return null;
        }

        if (array.Axes.Length != syntax.Indices.Length)
        {
            return binder.Fail(ArrayRules.Shape, syntax.Span, $"'{syntax.Target.Name}' is "
                + $"{Shapes.Describe(array.Axes)}, "
                + (array.IsArray ? $"so it takes {Problems.Count(array.Axes.Length, "index", "indices")}."
                    : $"so it takes no index. An array is declared as in {syntax.Target.Name}[age], and a product "
                    + "is grouped with round brackets."));
        }

        Expr?[] indices = [.. syntax.Indices.Select((index, i) => Index(index, array, i, syntax.Target.Name, scope))];
        return Array.Exists(indices, index => index is null) ? null : new Value(array.At(indices!));
    }

    /// <summary>
    /// Binds a single number that the compiler must know. One that is whole but for rounding is rounded.
    /// </summary>
    public Value? Static(ExpressionSyntax syntax, Scope scope, string what)
    {
        Value? value = binder.Expressions.Single(syntax, scope with { TakesLabels = true }, what);
        value = binder.Timing.Static(value, syntax.Span, what);
        if (value is null || !scope.Loops.UsedBy(value.Body).IsEmpty)
        {
            return value;
        }

        double number = new Evaluator().Evaluate(value.Body), whole = Math.Round(number);
        return value with { Body = Pool.Number(Math.Abs(number - whole) <= 1e-12 * Math.Abs(whole) ? whole : number) };
    }

    /// <summary>The first value that is no whole number within the bounds, and the turn at which it occurs.</summary>
    public (double Value, string When)? Outside(Expr index, double low, double high, Scope scope)
    {
        if (scope.Guard.IsZero || binder.Intervals.Of(index).IsWholeWithin(low, high))
        {
            return null;
        }

        ImmutableArray<Loop> loops = scope.Loops.UsedBy(index, scope.Guard);
        foreach (Evaluator turn in LoopRunner.Turns(loops))
        {
            binder.Cancellation.ThrowIfCancellationRequested();
            double value = turn.Evaluate(index);
            if (!(double.IsInteger(value) && value >= low && value <= high) && turn.Evaluate(scope.Guard) != 0)
            {
                string[] at = [.. loops.UsedBy(index).Select(loop => Show(loop.Index, turn, scope))];
                return (value, at.Length == 0 ? "" : $" when {string.Join(" and ", at)}");
            }
        }

        return null;
    }

    public bool IsLabel(ExpressionSyntax syntax, Scope scope) =>
        syntax is NameSyntax name && !scope.Locals.ContainsKey(name.Name) && binder.Names.Labels(name.Name).Count > 0;

    public Value? LabelAlong(NameSyntax name, Axis? axis)
    {
        if (axis is null || name.Primes > 0 || axis.Labels.IndexOf(name.Name) is not (>= 0 and int place))
        {
            return null;
        }

        var owners = binder.Names.Labels(name.Name);
        binder.Names.Refer(name.Span, owners.FirstOrDefault(owner => owner.Index.Name == axis.Name, owners[0]).Label);
        return new Value(Pool.Number(place + 1)) { Position = axis };
    }

    /// <summary>
    /// A label where nothing says of which index. Of an index and its subsets, it is that of the whole.
    /// </summary>
    public Value? Label(NameSyntax name, Scope scope)
    {
        var owners = binder.Names.Labels(name.Name);
        if (!scope.TakesLabels)
        {
            return binder.Fail(NameRules.WrongKind, name.Span, $"'{name.Name}' is a label of {owners[0].Index.Name}, "
                + $"not a number. Use it as an index, as in x[{name.Name}], or compare it with a loop variable.");
        }

        if (!owners.All(owner => binder.Declarations.Require(owner.Index, name.Span)))
        {
            return null;
        }

        Axis[] axes = [.. owners.Select(owner => owner.Index.Axis!).OrderByDescending(axis => axis.Length)];
        return Array.Find(axes, axis => axis.Labels.Except(axes[0].Labels).Any()) is { } rival
            ? binder.Fail(ArrayRules.ForeignLabel, name.Span, $"'{name.Name}' is a label of both {axes[0].Name} and "
                + $"{rival.Name}, and nothing here says which is meant. Rename one of them.")
            : LabelAlong(name, axes[0]);
    }

    /// <summary>A comparison, in which a label is read in the index of the other side.</summary>
    public Value? Compare(ExpressionSyntax first, ChainLink link, Scope scope)
    {
        bool flip = IsLabel(first, scope);
        Value? lead = binder.Expressions.Bind(flip ? link.Operand : first, scope);
        ExpressionSyntax rest = flip ? first : link.Operand;
        Scope beside = scope with
        {
            Along = lead?.Position is { Labels.IsEmpty: false } axis ? axis : null,
            TakesLabels = scope.TakesLabels || lead is null or { Position: not null } or { Body.Traits: Traits.Index },
        };
        Value? other = lead is null && IsLabel(rest, scope) ? null : binder.Expressions.Bind(rest, beside);
        Value?[] sides = flip ? [other, lead] : [lead, other];
        if (lead?.Position is { } one && other?.Position is { } two)
        {
            Axis longer = one.Length >= two.Length ? one : two;
            sides = [.. sides.Select(side => Convert(side, longer, rest.Span) is { } body ? new Value(body) : null)];
        }

        return binder.Shapes.Apply(link.Operator, link.OperatorSpan, sides);
    }

    /// <summary>
    /// A position in one named index as the position of the same label in another; 0 where it has none.
    /// </summary>
    public Expr? Convert(Value? value, Axis? target, SourceSpan span)
    {
        if (value?.Position is not { Labels.IsEmpty: false } from || target is not { Labels.IsEmpty: false }
            || from.Labels == target.Labels)
        {
            return value?.Body;
        }

        int[] places = [.. from.Labels.Select(label => target.Labels.IndexOf(label) + 1)];
        Expr converted = places.Index().All(entry => entry.Item > 0 && entry.Item - entry.Index == places[0])
            ? value.Body.Shifted(places[0] - 1)
            : Pool.Apply(Op.Pick, Pool.Apply(Op.List, [.. places.Select(place => Pool.Number(place))]), value.Body - 1);
        if (converted.IsZero || places.Max() == 0)
        {
            binder.Fail(ArrayRules.ForeignLabel, span, $"{Wording.Quote(span)} belongs to "
                + $"{RangeBinder.Describe(from)}, but this place takes {RangeBinder.Describe(target)} "
                + $"({RangeBinder.Ends(target)}).");
            return null;
        }

        return converted;
    }

    private static string Show(Symbol index, Evaluator turn, Scope scope)
    {
        Value? variable = scope.Locals.GetValueOrDefault(index.Name)?.Value;
        double value = variable is { IsArray: false, Body.IsStatic: true } ? turn.Evaluate(variable.Body) : turn[index];
        return $"{index.Name} = {variable?.Position?.Label((int)value) ?? Problems.Show(value)}";
    }

    private Expr? Index(ExpressionSyntax syntax, Value array, int place, string name, Scope scope)
    {
        Axis axis = array.Axes[place];
        Value? value = Static(syntax, scope with { Along = axis }, "an index");
        if (Convert(value, axis, syntax.Span) is not { } index)
        {
            return null;
        }

        if (Outside(index, axis.Low, axis.High, scope) is var (wrong, when))
        {
            bool isForeign = wrong == 0 && index != value!.Body;
            binder.Fail(ArrayRules.OutOfRange, syntax.Span, $"This index is "
                + $"{(isForeign ? "another label" : Problems.Show(wrong))}{when}, but '{name}' runs over "
                + $"{RangeBinder.Ends(axis)}{(axis.Labels.IsEmpty ? "" : $" (1..{axis.Length})")}."
                + (!double.IsInteger(wrong) ? " An index is a whole number; floor(...) rounds down."
                    : when == "" ? "" : " Shorten the loop, or guard the term with an 'if' on the index."));
            return null;
        }

        if (value!.Position is { Name: not "", Labels.IsEmpty: true } own && own.Name != axis.Name
            && array.Axes.Any(other => other.Name == own.Name))
        {
            binder.Fail(ArrayRules.Swapped, syntax.Span, $"{Wording.Quote(syntax.Span)} runs over {own.Name}, but "
                + $"stands where '{name}' has {RangeBinder.Describe(axis)}. Check the order of the indices.");
        }

        return index;
    }
}
