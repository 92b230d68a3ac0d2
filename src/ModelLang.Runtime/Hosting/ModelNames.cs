using System.Collections.Immutable;
using System.Globalization;
using ModelLang.Runtime.Kernels;

namespace ModelLang.Runtime.Hosting;

/// <summary>
/// Finds what a name in a request means: <c>beta</c>, a whole array <c>S</c>, or an element <c>S[1,adult]</c>.
/// </summary>
internal sealed class ModelNames(ImmutableArray<Variable> variables)
{
    /// <summary>For advice alone: the constants, which no request can name.</summary>
    public IEnumerable<string> Constants { get; init; } = [];

    /// <summary>For advice alone: the name that a misspelt one may have meant.</summary>
    public Func<string, IEnumerable<string>, string?> Closest { get; init; } = (_, _) => null;

    public ImmutableArray<Variable> Variables => variables;

    public IEnumerable<Quantity> DefaultColumns =>
        variables.Where(variable => variable.IsColumn).SelectMany(Quantity.All);

    /// <summary>The parameters or initial values that a name stands for.</summary>
    public IReadOnlyList<Quantity> Settable(string name) => Find(
        name, kind => kind is VariableKind.Parameter or VariableKind.Initial, "parameter or state");

    /// <summary>The states, <c>let</c>s or parameters that a name stands for.</summary>
    public IReadOnlyList<Quantity> Readable(string name) => Find(
        name, kind => kind != VariableKind.Initial, "state, output, let or parameter");

    /// <summary>The columns that some names stand for; with no names, the default ones.</summary>
    public Quantity[] Columns(IEnumerable<string> names) =>
        names.SelectMany(Readable).Distinct().ToArray() is { Length: > 0 } found ? found : [.. DefaultColumns];

    /// <summary>The one element that a name must stand for.</summary>
    public static Quantity Single(IReadOnlyList<Quantity> found) => found.Count == 1
        ? found[0]
        : throw new UsageException(
            $"'{found[0].Variable.Name}' is an array; name one element, such as {found[0].Name}");

    public static Quantity Element(Variable variable, string[] labels)
    {
        int[] positions = [.. variable.Dimensions.Zip(labels, (dimension, label) =>
            !dimension.Labels.IsEmpty ? dimension.Labels.IndexOf(label)
            : int.TryParse(label, CultureInfo.InvariantCulture, out int index)
            && index - (long)dimension.Low < dimension.Length
                ? index - dimension.Low
                : -1)];
        if (labels.Length != variable.Dimensions.Length || positions.Any(position => position < 0))
        {
            string name = $"{variable.Name}[{string.Join(',', labels)}]";
            throw new UsageException(variable.Dimensions.IsEmpty
                ? $"'{variable.Name}' is not an array, so there is no '{name}'"
                : $"there is no element '{name}'; they run from {variable.ElementName(0)} "
                    + $"to {variable.ElementName(variable.Length - 1)}");
        }

        return new Quantity(
            variable,
            positions.Zip(variable.Dimensions).Aggregate(0, (flat, axis) => (flat * axis.Second.Length) + axis.First));
    }

    private Quantity[] Find(string name, Func<VariableKind, bool> fits, string wanted)
    {
        name = name.Trim().Replace('′', '\'');
        int bracket = name.EndsWith(']') ? name.IndexOf('[', StringComparison.Ordinal) : -1;
        string stem = bracket < 0 ? name : name[..bracket].TrimEnd();
        Variable variable = variables.FirstOrDefault(candidate => candidate.Name == stem && fits(candidate.Kind))
            ?? throw new UsageException(
                Lacking(stem, [.. variables.Where(v => fits(v.Kind)).Select(v => v.Name)], wanted));
        return bracket < 0
            ? [.. Quantity.All(variable)]
            : [Element(variable, name[(bracket + 1)..^1].Split(',', StringSplitOptions.TrimEntries))];
    }

    private string Lacking(string name, string[] candidates, string wanted)
    {
        if (Constants.Contains(name))
        {
            return $"'{name}' is a constant, fixed when the model compiles; declare it as a parameter to use it here";
        }

        if (variables.Any(variable => variable.Name == name))
        {
            return $"'{name}' is computed by the model; set the parameters it is made of, or declare it as a parameter";
        }

        string advice = Closest(name, candidates.Concat(Constants)) is string closest
            ? $"did you mean '{closest}'?"
            : $"it has {string.Join(", ", candidates.Take(20).DefaultIfEmpty("none"))}"
                + (candidates.Length > 20 ? ", ..." : "");
        return $"the model has no {wanted} named '{name}'; {advice}";
    }
}
