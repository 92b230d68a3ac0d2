using System.Collections.Immutable;
using System.Diagnostics.CodeAnalysis;
using ModelLang.Compiler.Diagnostics;
using ModelLang.Compiler.Syntax;
using ModelLang.Compiler.Text;
using ModelLang.Symbolic;
using static ModelLang.Compiler.Syntax.Wording;
using Locals = System.Collections.Immutable.ImmutableDictionary<string, ModelLang.Compiler.Units.Unit?>;

namespace ModelLang.Compiler.Units;

/// <summary>
/// Works out the unit of an expression and reports clashes inside it. A bare number may stand for any quantity, so
/// a product with one has no known unit. Neither has an expression with a clash, so that each is reported once.
/// </summary>
internal sealed class UnitInference(UnitScope scope, Unit? time, bool isDiscrete, List<Diagnostic> errors)
{
    // Calls among functions can nest and multiply without limit. Past these bounds a call has no known unit.
    private const int DeepestCall = 4_000;
    private const int MostCalls = 100_000;

    private readonly Dictionary<(Definition, string), (Unit? Unit, Diagnostic? Error)> calls = [];
    private int depth;

    /// <summary>Arguments of delayed values, which can be judged only once the unit of time is settled.</summary>
    public List<(SourceSpan Span, Unit Unit)> Times { get; } = [];

    public static bool IsKnown([NotNullWhen(true)] Unit? unit) => unit is not null && unit != Unit.Plain;

    /// <summary>A step of discrete time is one of its unit, so there a rate per step needs no factor.</summary>
    public bool Agree(Unit a, Unit b) =>
        (a / b) is not { } ratio || (isDiscrete && time is not null ? ratio.Without(time) : ratio).IsOne;

    public Unit? Of(ExpressionSyntax expression, ImmutableArray<LoopSyntax> loops) =>
        Of(expression, Enter(loops, Locals.Empty));

    private Unit? Of(ExpressionSyntax expression, Locals locals)
    {
        depth++;
        Unit? unit = expression switch
        {
            NameSyntax name => Name(name, locals),
            IndexSyntax element => Name(element.Target, locals),
            ParenthesizedSyntax group => Of(group.Inner, locals),
            UnarySyntax { Operator: Op.Not } unary => Truth([unary.Operand], locals),
            UnarySyntax unary => Of(unary.Operand, locals),
            ChainSyntax chain => Chain(chain, locals),
            IfSyntax choice => Truth([choice.Condition], locals)
                * Common([choice.Then, choice.Else], locals, "The branches of an 'if'"),
            ListSyntax list => Common(list.Items, locals, "The items of a list"),
            CallSyntax call => Call(call, locals),
            _ => null,
        };
        depth--;
        return unit;
    }

    private Unit? Name(NameSyntax name, Locals locals)
    {
        if (name.Primes > 0)
        {
            return scope.Find(name)?.Declared ?? (Name(name with { Primes = 0 }, locals) / time?.Power(name.Primes));
        }

        return locals.TryGetValue(name.Name, out Unit? local) ? local
            : scope.Find(name) is { } definition ? definition.Unit
            : name.Name switch { "t" => time, "pi" or "π" => Unit.Plain, _ => null };
    }

    private Unit? Chain(ChainSyntax chain, Locals locals)
    {
        var operands = chain.Links.Select(link => link.Operand).Prepend(chain.First);
        switch (chain.Links[0].Operator)
        {
            case Op.Add or Op.Subtract:
                return Common(operands, locals, "The terms of a sum");
            case Op.Multiply or Op.Divide:
                return chain.Links.Aggregate(Of(chain.First, locals), (left, link) =>
                    link.Operator == Op.Multiply ? left * Of(link.Operand, locals) : left / Of(link.Operand, locals));
            case Op.Power:
                return Power(chain.First, chain.Links[0].Operand, locals);
            case Op.And or Op.Or:
                return Truth(operands, locals);
            default:
                Common(operands, locals, "The sides of a comparison");
                return Unit.Plain;
        }
    }

    private Unit? Power(ExpressionSyntax radix, ExpressionSyntax exponent, Locals locals)
    {
        Unit? unit = Of(radix, locals);
        Pure(exponent, locals, "An exponent");
        double? power = UnitReader.Constant(
            exponent, name => locals.ContainsKey(name.Name) ? null : scope.Find(name)?.Number);
        return unit is { IsOne: true } ? unit : power is null ? null : unit?.Power(power.Value);
    }

    private Unit Truth(IEnumerable<ExpressionSyntax> conditions, Locals locals)
    {
        foreach (ExpressionSyntax condition in conditions)
        {
            Of(condition, locals);
        }

        return Unit.Plain;
    }

    /// <summary>The one unit of several values; those without a known unit take it too.</summary>
    private Unit? Common(IEnumerable<ExpressionSyntax> values, Locals locals, string what)
    {
        Unit? common = null;
        SourceSpan first = default;
        bool clashed = false;
        foreach (ExpressionSyntax value in values)
        {
            Unit? unit = Of(value, locals);
            if (!IsKnown(common))
            {
                (common, first) = (unit ?? common, value.Span);
            }
            else if (IsKnown(unit) && !clashed && !Agree(unit, common))
            {
                clashed = true;
                errors.Add(UnitRules.Operands.At(
                    value.Span,
                    $"{what} need one unit, but {Quote(value.Span)} is in {{{unit}}} and {Quote(first)} is in "
                    + $"{{{common}}}.{UnitRules.Conversion(unit, common)}"));
            }
        }

        return clashed ? null : common;
    }

    private Unit? Pure(ExpressionSyntax value, Locals locals, string what)
    {
        Unit? unit = Of(value, locals);
        if (!IsKnown(unit))
        {
            return Unit.Plain;
        }

        if (Agree(unit, Unit.One))
        {
            return Unit.One;
        }

        errors.Add(UnitRules.NotPure.At(
            value.Span,
            $"{what} must be a pure number, {{1}}, but {Quote(value.Span)} is in {{{unit}}}. Divide it by a "
            + "reference value in that unit."));
        return null;
    }

    private Locals Enter(ImmutableArray<LoopSyntax> loops, Locals locals) =>
        loops.Aggregate(locals, (outer, loop) => outer.SetItem(
            loop.Variable.Name,
            loop.Range.High is { } high ? Common([loop.Range.Low, high], outer, "The ends of a range") : null));

    private Unit? Call(CallSyntax call, Locals locals)
    {
        NameSyntax name = call.Target as NameSyntax ?? ((IndexSyntax)call.Target).Target;
        Definition? definition = scope.Find(name with { Primes = 0 });
        if (definition?.Function is { } function)
        {
            return Apply(definition, function, call, locals);
        }

        if (definition is null || (call.Loops.Length > 0 && name.Name is "sum" or "product" or "integral"))
        {
            return call.Arguments.IsEmpty ? null : BuiltIn(name.Name, call, Enter(call.Loops, locals));
        }

        if (call.Arguments is [var moment] && Of(moment, locals) is var unit && IsKnown(unit))
        {
            Times.Add((moment.Span, unit));
        }

        return Name(name, locals);
    }

    private Unit? BuiltIn(string name, CallSyntax call, Locals locals)
    {
        ExpressionSyntax first = call.Arguments[0];
        return name switch
        {
            "exp" or "log" or "ln" or "log10" or "sin" or "cos" or "tan" or "asin" or "acos" or "atan" or "sinh"
                or "cosh" or "tanh" or "expm1" or "log1p" => Pure(first, locals, $"The argument of '{name}'"),
            "atan2" => Common(call.Arguments, locals, $"The arguments of '{name}'") is var sides && IsKnown(sides)
                ? Unit.One
                : Unit.Plain,
            "abs" or "floor" or "ceil" or "new" or "sum" or "min" or "max" or "mod" =>
                Common(call.Arguments, locals, $"The arguments of '{name}'"),
            "saturate" => Saturated(call, locals),
            "sqrt" => Of(first, locals)?.Power(0.5),
            "sign" => Truth([first], locals),
            "product" => Of(first, locals) is { IsOne: true } unit ? unit : null,
            "integral" => call.Loops.Aggregate(Of(first, locals), (total, loop) => total * locals[loop.Variable.Name]),
            _ => Truth(call.Arguments, locals) * null,
        };
    }

    private Unit? Saturated(CallSyntax call, Locals locals)
    {
        Unit? amount = Of(call.Arguments[0], locals), crowding = Of(call.Arguments[^1], locals);
        if (IsKnown(amount) && IsKnown(crowding) && amount * crowding is { } product && !Agree(product, Unit.One))
        {
            errors.Add(UnitRules.NotPure.At(
                call.Span,
                $"The product of the arguments of 'saturate' is added to 1, but is in {{{product}}}. Give "
                + $"{Quote(call.Arguments[^1].Span)} the inverse unit of {Quote(call.Arguments[0].Span)}."));
            return null;
        }

        return amount;
    }

    /// <summary>Checks a function's body with the units of one call, and blames that call for a clash.</summary>
    private Unit? Apply(Definition definition, FunctionStatement function, CallSyntax call, Locals locals)
    {
        Unit?[] units = [.. call.Arguments.Select(argument => Of(argument, locals))];
        var key = (definition, string.Join(',', units.Select(unit => unit == Unit.Plain ? "#" : unit?.ToString())));
        if (!calls.TryGetValue(key, out var result))
        {
            if (depth > DeepestCall || calls.Count > MostCalls)
            {
                return null;
            }

            int earlier = errors.Count;
            var arguments = function.Parameters.Zip(units, (name, unit) => KeyValuePair.Create(name.Name, unit));
            result = (Of(function.Body, Locals.Empty.SetItems(arguments)), errors.ElementAtOrDefault(earlier));
            errors.RemoveRange(earlier, errors.Count - earlier);
            if (result.Error is { } clash && !clash.Message.StartsWith("In '", StringComparison.Ordinal))
            {
                result.Error = clash with { Message = $"In '{function.Name.Name}', called here: {clash.Message}" };
            }

            calls[key] = result;
        }

        if (result.Error is { } error)
        {
            errors.Add(error with { Span = call.Span });
            return null;
        }

        return result.Unit;
    }
}
