using System.Globalization;
using ModelLang.Runtime.Kernels;

namespace ModelLang.Runtime.Auditing;

/// <summary>The wording of what an audit finds.</summary>
internal static class AuditMessages
{
    private const int MostTermsShown = 8;

    public static SolverException LostTotal(
        ModelLayout layout, LinearTotal total, double before, double after, double time) => new(
        SolverFailure.LostTotal,
        NameOf(layout, total.States[0]),
        time,
        $"the model keeps {Formula(layout, total)} constant, but by t = {Show(time, 9)} the solver has taken it from "
        + $"{Show(before, 9)} to {Show(after, 9)}, so the results would be wrong; try another --solver or a smaller "
        + "--rtol, or start the clock nearer to the fastest changes");

    public static string Of(ModelLayout layout, Overdraft overdraft)
    {
        (string name, string time) = (NameOf(layout, overdraft.State), Show(overdraft.Time));
        string what = $"the compartment '{name}' goes negative at t = {time}", value = Show(overdraft.Value);
        string drain = overdraft is { Cause: OverdraftCause.Drain, Source: >= 0 }
            ? layout.Compartments!.Flows[overdraft.Source]
            : layout.IsDiscrete ? "the step" : "its rate of change";
        return overdraft.Cause switch
        {
            OverdraftCause.InitialValue => $"the compartment '{name}' starts negative, at t = {time}: its initial "
                + $"value is {value}; check that value and the parameters that it uses",
            OverdraftCause.Event => $"{what}: {(overdraft.Source < 0 ? "an event" : layout.Events[overdraft.Source])} "
                + $"leaves it at {value}; limit what the event takes, with min(...)",
            _ when layout.IsDiscrete => $"{what}: {drain} takes more than it holds, and leaves {value}; limit what "
                + "leaves in one step, with min(...)",
            OverdraftCause.Drain => $"{what}: {drain} still drains it when it is empty; make that rate fall to 0 with "
                + $"{name}, and check its sign",
            _ => $"{what}, though nothing drains it when it is empty, so this is the solver's error; use a smaller "
                + "--rtol, and a smaller --atol or none",
        };
    }

    private static string Formula(ModelLayout layout, LinearTotal total)
    {
        IEnumerable<string> terms = total.States.Zip(total.Weights, (state, weight) =>
            (weight < 0 ? "- " : "+ ") + (Math.Abs(weight) == 1 ? "" : Show(Math.Abs(weight)) + "*")
            + NameOf(layout, state));
        string shown = string.Join(' ', terms.Take(MostTermsShown)).TrimStart('+', ' ');
        return total.States.Length > MostTermsShown ? $"{shown} + ... ({total.States.Length} states)" : shown;
    }

    private static string NameOf(ModelLayout layout, int state) => Quantity.OfState(layout, state).Name;

    private static string Show(double value, int digits = 6) =>
        value.ToString($"G{digits}", CultureInfo.InvariantCulture);
}
