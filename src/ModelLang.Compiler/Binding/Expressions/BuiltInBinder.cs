using System.Collections.Immutable;
using ModelLang.Compiler.Lowering;
using ModelLang.Compiler.Syntax;
using ModelLang.Symbolic;

namespace ModelLang.Compiler.Binding;

/// <summary>Calls of the built-in functions.</summary>
internal sealed class BuiltInBinder(Binder binder)
{
    private ExprPool Pool => binder.Pool;

    public bool HasItsForm(BuiltIn function, CallSyntax call)
    {
        int count = call.Arguments.Length;
        bool fits = call.Loops.IsEmpty
            ? count >= function.FewestArguments && count <= function.MostArguments && function.Name != "integral"
            : count == 1 && function.TakesLoops;
        if (!fits)
        {
            string advice = (function.Name, count) switch
            {
                ("log", 2) => " For another base, write log(x) / log(base).",
                ("sum", > 1) => " To add values, write a + b.",
                _ => "",
            };
            binder.Fail(NameRules.Arguments, call.Span, $"The form is {function.Signature}.{advice}");
        }

        return fits;
    }

    public Value? Call(BuiltIn function, CallSyntax call, Scope scope) => function.Name switch
    {
        _ when !HasItsForm(function, call) => null,
        _ when function.Operation is { } op => binder.Shapes.Apply(op, call.Span, Arguments(call, scope)),
        "asinh" => ByElement(DerivedFunctions.Asinh, call, scope),
        "acosh" => ByElement(DerivedFunctions.Acosh, call, scope),
        "atanh" => ByElement(DerivedFunctions.Atanh, call, scope),
        "factorial" => ByElement(n => DerivedFunctions.Factorial(n, binder.Intervals), call, scope),
        "sum" => Reduce(Op.Sum, call, scope),
        "product" => Reduce(Op.Product, call, scope),
        "min" => Extreme(Op.Min, call, scope),
        "max" => Extreme(Op.Max, call, scope),
        "integral" => binder.Delays.Integral(call, scope),
        "initial" => binder.Timing.AtStart(Arguments(call, scope)[0], call.Arguments[0].Span),
        "table" => binder.Data.Table(call, scope),
        "series" => binder.Data.Series(call),
        "per_capita" when scope.FlowSource is { } source =>
            binder.Shapes.Apply(Op.Multiply, call.Span, Arguments(call, scope)[0], source()),
        "per_capita" => binder.Fail(DynamicsRules.BadFlow, call.Span, "per_capita belongs in the rate of a flow with "
            + "one source, as in: I -> R : per_capita(gamma). Here, write the whole rate."),
        "per_volume" or "reversible" => binder.Fail(DynamicsRules.BadFlow, call.Span, $"{function.Name} stands around "
            + "the whole rate of a flow, as in: A -> B : per_volume(reversible(rate), volume)"),
        _ => binder.Fail(DynamicsRules.BadStay, call.Span, $"{function.Name} is a residence time. It follows 'after', "
            + $"as in: E -> I after {function.Signature}"),
    };

    private Value?[] Arguments(CallSyntax call, Scope scope) =>
        [.. call.Arguments.Select(argument => binder.Expressions.Bind(argument, scope))];

    private Value? ByElement(Func<Expr, Expr> function, CallSyntax call, Scope scope) =>
        binder.Shapes.Combine(call.Span, args => function(args[0]), Arguments(call, scope));

    // The term and the loops to reduce it over: those written, or else those of a whole array.
    private (Value Term, ImmutableArray<Loop> Loops)? Terms(CallSyntax call, Scope scope)
    {
        (Scope inner, bool isSound) = binder.Ranges.Enter(call.Loops, scope, call.Span);
        if (Arguments(call, inner)[0] is not { } term || !isSound)
        {
            return null;
        }

        if (!call.Loops.IsEmpty)
        {
            return (term with { Position = null }, inner.Loops[scope.Loops.Length..]);
        }

        Value blank = binder.Shapes.Blank(term.Axes, "klmn");
        return binder.Ranges.Allows(scope.Turns * term.Length, call.Span)
            ? (new Value(Shapes.Align(term, blank)), blank.Loops)
            : null;
    }

    private Value? Reduce(Op op, CallSyntax call, Scope scope) => Terms(call, scope) is var (term, loops)
        ? term with
        {
            Body = loops.Reverse()
                .Aggregate(term.Body, (body, loop) => Pool.Reduce(op, loop.Index, loop.Low, loop.High, body)),
        }
        : null;

    private Value? Extreme(Op op, CallSyntax call, Scope scope)
    {
        if (call.Arguments.Length > 1)
        {
            return Arguments(call, scope).Aggregate((a, b) => binder.Shapes.Apply(op, call.Span, a, b));
        }

        if (Terms(call, scope) is not var (term, loops))
        {
            return null;
        }

        if (loops.IsEmpty || !scope.Loops.UsedBy([.. loops.SelectMany(loop => new[] { loop.Low, loop.High })]).IsEmpty
            || !loops.TurnMoreThan(0) || loops.TurnMoreThan(Limits.WrittenOut))
        {
            return binder.Fail(NameRules.Arguments, call.Span, "This needs two or more arguments, or else an array or "
                + $"a loop with constant ends and from 1 to {Limits.WrittenOut} values.");
        }

        return term with
        {
            Body = loops.WriteOut().Select(turn => turn(term.Body)).Aggregate((a, b) => Pool.Apply(op, a, b)),
        };
    }
}
