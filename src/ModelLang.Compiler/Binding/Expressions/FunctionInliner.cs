using ModelLang.Compiler.Syntax;
using ModelLang.Compiler.Text;
using ModelLang.Symbolic;

namespace ModelLang.Compiler.Binding;

/// <summary>Binds a function's body anew at each call, so that it takes numbers, arrays and indices alike.</summary>
internal sealed class FunctionInliner(Binder binder)
{
    private readonly Dictionary<(Entity, Expr Guard, Symbol? Loop, string Arguments), Value?> results = [];
    private SourceSpan? outermostCall;
    private int operations;

    public bool IsInlining => outermostCall is not null;

    public static string Signature(FunctionStatement function) =>
        $"{function.Name.Name}({string.Join(", ", function.Parameters.Select(parameter => parameter.Name))})";

    /// <summary>
    /// Counts one operation. False once functions that call each other have multiplied beyond the limit.
    /// </summary>
    public bool Spend()
    {
        if (outermostCall is { } call && ++operations == Limits.InlinedOperations)
        {
            binder.Fail(NameRules.TooLarge, call, "With its functions written out, the model has more than two million "
                + "operations. Name repeated parts with let, or use indices.");
        }

        return !IsInlining || operations < Limits.InlinedOperations;
    }

    /// <summary>Finds the errors that a function has whatever its arguments.</summary>
    public bool Check(FunctionStatement function)
    {
        int before = binder.Problems.ErrorCount;
        var seen = new HashSet<string>();
        foreach (NameSyntax parameter in function.Parameters.Where(parameter => !seen.Add(parameter.Name)))
        {
            binder.Fail(NameRules.Duplicate, parameter.Span, $"'{parameter.Name}' names two arguments. Rename one.");
        }

        Body(function, new Value?[function.Parameters.Length], binder.Top.Unchecked);
        return binder.Problems.ErrorCount == before;
    }

    public Value? Call(Entity entity, CallSyntax call, Scope scope)
    {
        bool isSound = binder.Declarations.Require(entity, call.Target.Span);
        bool isOwn = !binder.Sources.IsStandard(entity.Declaration.Span.Source);
        Value?[] arguments = !call.Loops.IsEmpty ? [] : [.. call.Arguments.Select(one => binder.Expressions.Bind(
            one, isOwn && binder.Indices.IsLabel(one, scope) ? scope with { TakesLabels = true } : scope))];
        if (!isSound || entity.Function is not { } function)
        {
            return null;
        }

        if (arguments.Length != function.Parameters.Length || !call.Loops.IsEmpty)
        {
            return binder.Fail(NameRules.Arguments, call.Span, $"{Signature(function)} takes "
                + $"{Problems.Count(function.Parameters.Length, "argument")}, "
                + (call.Loops.IsEmpty ? $"not {arguments.Length}." : "and no 'for'."));
        }

        if (Array.Exists(arguments, argument => argument is null))
        {
            return null;
        }

        if (Array.Exists(arguments, argument => argument!.IsArray || argument.Position is not null))
        {
            return Inline(function, arguments, call.Span, scope);
        }

        string identities = string.Join(' ', arguments.Select(argument => argument!.Body.Id));
        var key = (entity, scope.Guard, scope.Loops.LastOrDefault()?.Index, identities);
        return results.TryGetValue(key, out Value? known)
            ? known
            : results[key] = Inline(function, arguments, call.Span, scope);
    }

    private Value? Inline(FunctionStatement function, Value?[] arguments, SourceSpan call, Scope scope)
    {
        (SourceSpan? outer, SourceSpan? site) = (outermostCall, binder.Problems.CallSite);
        outermostCall ??= call;
        binder.Problems.CallSite ??= binder.Sources.IsStandard(function.Span.Source) ? call : null;
        Value? result = Body(function, arguments, new Scope(scope.Guard) { Loops = scope.Loops, Turns = scope.Turns });
        (outermostCall, binder.Problems.CallSite) = (outer, site);
        return result;
    }

    private Value? Body(FunctionStatement function, Value?[] arguments, Scope scope)
    {
        foreach ((NameSyntax parameter, Value? argument) in function.Parameters.Zip(arguments))
        {
            scope = scope.With(binder.Names.DeclareLocal(parameter, NameKind.Argument, function.Span), argument);
        }

        return binder.Expressions.Bind(function.Body, scope);
    }
}
