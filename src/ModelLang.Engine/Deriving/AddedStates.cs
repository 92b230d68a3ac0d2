using ModelLang.Compiler.Lowering;
using ModelLang.Symbolic;
using ModelLang.Symbolic.Printing;

namespace ModelLang.Engine.Deriving;

/// <summary>Says in words what the compiler has put in the place of stays, lags and higher orders.</summary>
internal static class AddedStates
{
    private const int LongestFormula = 80;

    public static IEnumerable<string> Describe(Workspace workspace)
    {
        LoweredModel declared = workspace.Declared;
        IEnumerable<string> orders = declared.States
            .Where(state => state.Serves is not null || state.Symbol.Name.EndsWith('\''))
            .GroupBy(state => state.Serves?.Name ?? state.Symbol.Name.TrimEnd('\''))
            .Select(added => $"The {(declared.IsDiscrete ? "earlier values" : "derivatives")} of {added.Key} "
                + $"are states of their own: {Names(added)}.");
        return orders.Concat(declared.Stays.Select(stay => Describe(stay, workspace.Staged))).Distinct();
    }

    private static string Describe(Stay stay, LoweredModel staged)
    {
        string source = TextPrinter.Print(stay.Source), name = stay.Source.Symbol!.Name;
        return stay.Kind == StayKind.Fixed
            ? $"The fixed stay in {source} is a delay: those who leave entered {Print(stay.Mean)} "
                + "earlier and took no other exit. Those there at the start leave together, in a jump."
            : $"The Erlang stay in {source} is a chain of stages, each left at the rate "
                + $"{Print(stay.Stages / stay.Mean)}; {name} adds up "
                + $"{Names(staged.States.Where(state => state.Serves?.Name == name))}.";

        static string Print(Expr expr) => TextPrinter.Print(expr, LongestFormula);
    }

    private static string Names(IEnumerable<State> states) => states.Select(state => state.Symbol.Name).ToArray() switch
    {
        { Length: > 4 } many => $"{many[0]}, {many[1]}, ..., {many[^1]}",
        var few => string.Join(", ", few),
    };
}
