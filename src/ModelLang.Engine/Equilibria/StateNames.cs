using System.Collections.Immutable;
using ModelLang.Analysis.Equilibria;
using ModelLang.Compiler.Lowering;
using ModelLang.Runtime.Kernels;

namespace ModelLang.Engine.Equilibria;

/// <summary>
/// Turns points into the states that the user declared: stages are summed, and earlier values left out.
/// </summary>
internal sealed class StateNames
{
    private const int MostListed = 6;

    private readonly Quantity[] shown;

    public StateNames(LoweredModel staged, ModelLayout layout, ImmutableArray<int> studied)
    {
        HashSet<string> declared = [.. staged.States.Select(state => (state.Serves ?? state.Symbol).Name)];
        shown = [.. layout.Variables.Where(variable => variable.IsColumn)
            .Where(variable => variable.Kind == VariableKind.State || declared.Contains(variable.Name))
            .SelectMany(Quantity.All)
            .Where(quantity => quantity.Variable.Kind != VariableKind.State || studied.Contains(quantity.Slot))];
        Shown = [.. shown.Select(quantity => quantity.Name)];
        Studied = [.. studied.Select(place => Quantity.OfState(layout, place).Name)];
        Counters = [.. Enumerable.Range(0, layout.StateCount).Except(studied)
            .Select(place => Quantity.OfState(layout, place).Name)];
    }

    /// <summary>The names that results use.</summary>
    public ImmutableArray<string> Shown { get; }

    /// <summary>The name of each entry of a point.</summary>
    public ImmutableArray<string> Studied { get; }

    public ImmutableArray<string> Counters { get; }

    /// <summary>The value of each of <see cref="Shown"/> at a point.</summary>
    public ImmutableArray<double> Values(SteadySystem system, double[] point)
    {
        double[] state = system.Whole(point);
        double[] frame = shown.Any(quantity => quantity.Variable.Kind != VariableKind.State)
            ? system.Observe(point)
            : [];
        return [.. shown.Select(
            quantity => (quantity.Variable.Kind == VariableKind.State ? state : frame)[quantity.Slot] + 0.0)];
    }

    /// <summary>A weighted sum of a point's entries, such as "S + 2*D".</summary>
    public string Sum(ImmutableArray<double> weights)
    {
        string[] terms = [.. weights.Zip(Studied).Where(term => term.First != 0).Select(term =>
            (term.First < 0 ? "- " : "+ ") + (Math.Abs(term.First) == 1 ? "" : Math.Abs(term.First).Show(6) + "*")
                + term.Second)];
        terms = terms.Length <= MostListed ? terms : [.. terms[..3], "+ ...", terms[^1]];
        return string.Join(' ', terms).TrimStart('+', ' ');
    }
}
