using System.Collections.Immutable;
using ModelLang.Compiler.Lowering;
using ModelLang.Compiler.Syntax;
using ModelLang.Compiler.Text;
using ModelLang.Symbolic;

namespace ModelLang.Compiler.Binding;

/// <summary>Ranges: the axes of declarations, and the loops of <c>for</c>.</summary>
internal sealed class RangeBinder(Binder binder)
{
    private ExprPool Pool => binder.Pool;

    public static string Describe(Axis axis) => axis.Name != "" ? axis.Name : Ends(axis);

    public static string Ends(Axis axis) => $"{axis.Label(axis.Low)}..{axis.Label(axis.High)}";

    /// <summary>The axis of an <c>index</c> statement, or with no name one dimension of a declaration.</summary>
    public Axis? Axis(RangeSyntax range, string name = "")
    {
        if (range.High is null)
        {
            return range.Low is ListSyntax labels && name != "" ? Labelled(name, labels)
                : Named(range, binder.Top) is { } other ? other with { Name = name == "" ? other.Name : name }
                : null;
        }

        if (Bounds(range, binder.Top) is not var (first, last, along))
        {
            return null;
        }

        (int low, int high) = ((int)first.Value, (int)last.Value);
        if (high < low)
        {
            binder.Fail(ArrayRules.BadRange, range.Span, $"The range {Problems.Show(low)}..{Problems.Show(high)} is "
                + "empty. An index needs at least one element, and counts upwards.");
            return null;
        }

        return along is { Labels.IsEmpty: false } && low >= 1 && high <= along.Length
            ? new Axis(name, 1, high - low + 1, along.Labels[(low - 1)..high])
            : new Axis(name, low, high, []);
    }

    /// <summary>The scope within loops. After an error in a range, its variable is known but has no value.</summary>
    public (Scope Inner, bool IsSound) Enter(ImmutableArray<LoopSyntax> loops, Scope scope, SourceSpan extent)
    {
        bool isSound = true;
        var seen = new HashSet<string>();
        foreach (LoopSyntax syntax in loops)
        {
            var turn = Turn(syntax, scope);
            if (turn is var (loop, _))
            {
                double length = binder.Intervals.Of(loop.High).High - binder.Intervals.Of(loop.Low).Low + 1;
                scope = scope.Where(new Value(Pool.Apply(Op.LessOrEqual, loop.Low, loop.High)), true) with
                {
                    Loops = scope.Loops.Add(loop),
                    Turns = scope.Turns * (double.IsFinite(length) ? Math.Max(length, 1) : 1),
                };
            }

            isSound = isSound && turn is not null && Allows(scope.Turns, syntax.Span);
            Value? variable = isSound ? turn!.Value.Variable : null;
            scope = Declare(syntax.Variable, variable, isSound ? scope : scope.Unchecked, extent, seen);
        }

        return (scope, isSound);
    }

    public Scope Declare(NameSyntax variable, Value? value, Scope scope, SourceSpan extent, HashSet<string> siblings)
    {
        if (variable.Name == "t" || !siblings.Add(variable.Name))
        {
            binder.Fail(NameRules.Duplicate, variable.Span, $"'{variable.Name}' is already "
                + $"{(variable.Name == "t" ? "time" : "a variable of these loops")}. Choose another name.");
        }

        return scope.With(binder.Names.DeclareLocal(variable, NameKind.LoopVariable, extent), value);
    }

    public bool Allows(double turns, SourceSpan span)
    {
        if (turns > Limits.LoopTurns)
        {
            binder.Fail(NameRules.TooLarge, span, $"The loops here turn {Problems.Show(turns)} times, and the limit is "
                + $"{Limits.LoopTurns / 1_000_000} million. Shorten them, or name an inner sum with let.");
        }

        return turns <= Limits.LoopTurns;
    }

    private (Loop Loop, Value Variable)? Turn(LoopSyntax syntax, Scope scope)
    {
        RangeSyntax range = syntax.Range;
        if (range is { High: null, Low: ListSyntax list })
        {
            return Listed(syntax.Variable.Name, list, scope);
        }

        var bounds = range.High is not null ? Bounds(range, scope)
            : Named(range, scope) is { } axis ? (Pool.Number(axis.Low), Pool.Number(axis.High), axis)
            : null;
        if (bounds is not var (low, high, along))
        {
            return null;
        }

        Symbol index = binder.Intervals.NewIndex(
            syntax.Variable.Name, binder.Intervals.Of(low).Low, binder.Intervals.Of(high).High);
        return (new Loop(index, low, high), new Value(Pool.Reference(index)) { Position = along });
    }

    private (Loop, Value)? Listed(string name, ListSyntax list, Scope scope)
    {
        Value?[] items = [.. list.Items.Select(item => binder.Indices.Static(item, scope, "an item of a loop"))];
        Axis? along = items[0]?.Position;
        Expr?[] values = [.. items.Select((item, i) => binder.Indices.Convert(item, along, list.Items[i].Span))];
        if (Array.Exists(values, value => value is null))
        {
            return null;
        }

        Symbol index = binder.Intervals.NewIndex(name, 0, values.Length - 1);
        Expr value = Pool.Apply(Op.Pick, Pool.Apply(Op.List, values!), Pool.Reference(index));
        return (new Loop(index, Pool.Zero, Pool.Number(values.Length - 1)), new Value(value) { Position = along });
    }

    private (Expr Low, Expr High, Axis? Along)? Bounds(RangeSyntax range, Scope scope)
    {
        const string What = "the end of a range";
        Value? first = binder.Indices.Static(range.Low, scope, What);
        Axis? along = first?.Position is { Labels.IsEmpty: false } named ? named : null;
        Value? last = binder.Indices.Static(range.High!, scope with { Along = along }, What);
        along ??= last?.Position is { Labels.IsEmpty: false } other ? other : null;
        Expr? low = Whole(first?.Body, range.Low.Span, scope);
        Expr? high = Whole(binder.Indices.Convert(last, along, range.High!.Span), range.High.Span, scope);
        return low is null || high is null ? null : (low, high, along);
    }

    private Expr? Whole(Expr? end, SourceSpan span, Scope scope)
    {
        const int Most = Limits.IndexMagnitude;
        if (end is null || binder.Indices.Outside(end, -Most, Most, scope) is not var (value, when))
        {
            return end;
        }

        binder.Fail(
            double.IsInteger(value) ? NameRules.TooLarge : ArrayRules.BadRange,
            span,
            $"This end of the range is {Problems.Show(value)}{when}. It must be a whole number, of at most a billion.");
        return null;
    }

    private Axis? Named(RangeSyntax range, Scope scope)
    {
        if (range.Low is NameSyntax name && !scope.Locals.ContainsKey(name.Name))
        {
            if (binder.Names.Use(name) is not { } entity)
            {
                binder.Names.ReportUnknown(name, scope, $"Declare it, as in: index {name.Name} = 1..3");
                return null;
            }

            if (!binder.Declarations.Require(entity, name.Span) || entity.Kind == NameKind.Index)
            {
                return entity.Axis;
            }
        }

        binder.Fail(ArrayRules.BadRange, range.Span, range.Low is ListSyntax
            ? "Labels need an index of their own, as in: index stage = [egg, adult]"
            : $"{Wording.Quote(range.Span)} is not an index. Name one, or give both ends, as in "
                + $"1..{(range.Low is NameSyntax or NumberSyntax ? range.Span.Text : "n")}.");
        return null;
    }

    private Axis? Labelled(string name, ListSyntax list)
    {
        var labels = new HashSet<string>();
        foreach (ExpressionSyntax item in list.Items)
        {
            if (item is not NameSyntax { Primes: 0, Name: not "t" } label || !labels.Add(label.Name))
            {
                binder.Fail(ArrayRules.BadRange, item.Span, "Each label must be a name of its own, other than t and "
                    + "without quotes. For numbers, write a range such as 1..3.");
                return null;
            }
        }

        return new Axis(name, 1, labels.Count, [.. list.Items.Select(item => ((NameSyntax)item).Name)]);
    }
}
