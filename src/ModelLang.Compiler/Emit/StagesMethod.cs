using ModelLang.Compiler.Lowering;
using ModelLang.Symbolic;

namespace ModelLang.Compiler.Emit;

/// <summary>
/// Writes a small model's rates inside the loop over a Runge-Kutta method's stages. The state and the newest rates
/// then stay in registers, which takes two trips through memory off the path that each stage waits for.
/// </summary>
internal static class StagesMethod
{
    private const int MostStates = 10;

    /// <summary>The JIT stops inlining the arithmetic in a longer method.</summary>
    private const int MostOperations = 130;

    private const int OperationsPerState = 4;

    /// <summary>The method's lines, or none if the model is too large or has no use for it.</summary>
    public static IEnumerable<string> Write(LoweredModel model, MethodWriter writer)
    {
        int count = writer.Shared.Frame.StateCount;
        if (model.IsDiscrete || count is 0 or > MostStates
            || writer.Unroller is null || writer.Unroller.Rates.Any(rate => rate.Has(Traits.Past | Traits.Integral)))
        {
            return [];
        }

        Expr[] totals = [.. writer.Unroller.Totals(RateTerms.Netted(model))];
        Expr[] forcings =
            [.. Dag.PostOrder(totals.Select(writer.Simplify), node => !IsForcing(node)).Where(IsForcing).Take(count)];
        MethodBody ahead = writer.WriteWithLocals(forcings, (i, value) => $"result[{Literals.Of(i)}] = {value};", []);
        MethodBody rates = writer.WriteWithLocals(
            totals,
            (i, value) => $"result[{Literals.Of(i)}] = k{Literals.Of(i)} = {value};",
            [.. Named("y", writer.Unroller.States.Elements), .. Named("f", forcings)]);
        if (rates.Operations + ahead.Operations is not int operations
            || operations + (OperationsPerState * count) > MostOperations)
        {
            return [];
        }

        IEnumerable<string> Each(Func<string, string> line) =>
            Enumerable.Range(0, count).Select(i => line(Literals.Of(i)));
        IEnumerable<string> method = MethodBody.Member(
            "public override void Stages(Stage<V>* stage, Stage<V>* end, in V h, V* y, V* k, V* p)",
            [
                .. forcings.Length == 0 ? [] : MethodBody.Member(
                    "for (Stage<V>* coming = stage; coming < end; coming++)",
                    ["V t = *coming->Time;", "V* result = coming->Rates;", .. ahead.Root.Lines]).Append(""),
                $"V step = h, {string.Join(", ", Each(i => $"k{i} = k[{i}]"))};",
                .. MethodBody.Member("for (; stage < end; stage++)",
                [
                    $"V {string.Join(", ", Each(i => $"y{i} = V.Of(0)"))};",
                    .. MethodBody.Member(
                        "for (StageTerm<V>* term = stage->First, last = stage->End; term < last; term++)",
                    [
                        "V weight = V.Of(term->Weight);",
                        "V* older = term->Rates;",
                        .. Each(i => $"y{i} = V.MultiplyAdd(weight, older[{i}], y{i});"),
                    ]),
                    "",
                    "V t = *stage->Time, newest = step * V.Of(stage->LastWeight);",
                    "V* state = stage->State, result = stage->Rates;",
                    .. Each(i => $"V f{i} = result[{i}];").Take(forcings.Length),
                    .. Each(i =>
                        $"state[{i}] = y{i} = V.MultiplyAdd(newest, k{i}, V.MultiplyAdd(step, y{i}, y[{i}]));"),
                    .. rates.Root.Lines,
                ]),
            ]);
        return ["", "public override bool HasStages => true;", .. method];
    }

    // A call spills every register. Those that need the time alone are made first, and wait in the stage's rates.
    private static bool IsForcing(Expr node) => node.Has(Traits.Time) && !node.Has(Traits.State)
        && node is { Op: Op.Series or Op.Atan2 or (>= Op.Exp and <= Op.Tanh) }
            or { Op: Op.Power, Args: [_, not { Value: 2 }] };

    private static IEnumerable<(Expr, string)> Named(string letter, IEnumerable<Expr> parts) =>
        parts.Select((part, i) => (part, letter + Literals.Of(i)));
}
