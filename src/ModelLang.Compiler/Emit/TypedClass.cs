using System.Security;
using ModelLang.Compiler.Lowering;
using ModelLang.Runtime.Kernels;

namespace ModelLang.Compiler.Emit;

/// <summary>
/// The class through which a C# program uses a model. It may be compiled among that program's own types, so it
/// names every other type in full.
/// </summary>
internal static class TypedClass
{
    private const string Ours = "global::ModelLang", Sequence = "global::System.Collections.Generic.IEnumerable";
    private const string Cancellation = "global::System.Threading.CancellationToken cancellation = default";

    private const string Span = """
        /// <param name="from">The start time. Default: the model's, or 0.</param>
        /// <param name="to">The end time. Default: the model's, or 100.</param>
        """;

    /// <summary>The name in the <c>model</c> statement; without one, <c>school-flu.model</c> gives SchoolFlu.</summary>
    public static string NameOf(LoweredModel model)
    {
        IEnumerable<string> words = model.Name.Split(['-', '_', ' ', '.'], StringSplitOptions.RemoveEmptyEntries)
            .Select(word => char.ToUpperInvariant(word[0]) + word[1..]);

        // A class cannot share its name with one of its members.
        return new Identifiers("Parameters", "Simulate", "Batch", "Equations", "_modelHost")
            .Take(model.Span.Text.Length > 0 ? model.Name : string.Concat(words));
    }

    /// <param name="model">The model.</param>
    /// <param name="hostArguments">What follows the compiled model in the call that makes its host.</param>
    public static IEnumerable<string> Of(LoweredModel model, string hostArguments) =>
    [
        Summary(model.Description ?? $"The model {model.Name}.", "Its methods are safe to call from many threads."),
        .. MethodBody.Member($"public static partial class {NameOf(model)}",
        [
            .. Methods(hostArguments).Split('\n'),
            "",
            Summary("The parameters and initial values.", "Whatever is not set follows the model's definition."),
            .. MethodBody.Member($"public sealed class Parameters : {Ours}.ModelParameters", Properties(model)).Skip(1),
        ]).Skip(1),
    ];

    private static string Methods(string hostArguments) => $"""
        private static readonly {Ours}.Runtime.Hosting.ModelHost _modelHost =
            new(new global::{ModelSource.TypeName}(), {hostArguments});

        /// <summary>Runs the model once.</summary>
        /// <param name="parameters">Values to use in place of the model's own.</param>
        {Span}
        /// <param name="step">The time between rows. It does not change the accuracy.</param>
        /// <param name="times">The times of the rows, in place of a step. The run ends at the last.</param>
        /// <param name="columns">States, lets or parameters to report. Default: the states and the outputs.</param>
        /// <param name="options">The method and the accuracy. Default: about six correct digits.</param>
        /// <param name="cancellation">Stops the run.</param>
        /// <exception cref="{Ours}.SolverException">The run cannot go on.</exception>
        public static {Ours}.Trajectory Simulate(
            Parameters? parameters = null,
            double? from = null,
            double? to = null,
            double? step = null,
            {Sequence}<double>? times = null,
            {Sequence}<string>? columns = null,
            {Ours}.SolverOptions? options = null,
            {Cancellation}) =>
            _modelHost.Simulate(parameters, from, to, step, times, columns, options, cancellation);

        /// <summary>Runs the model many times, on all lanes of the processor's vectors and on all cores.</summary>
        /// <param name="runs">The values for each run.</param>
        /// <param name="measures">What to keep of each: final(x), max(x), min(x), argmax(x) or integral(x).</param>
        {Span}
        /// <param name="options">The method and the accuracy. Default: about six correct digits.</param>
        /// <param name="threads">How many cores to use. The result is the same.</param>
        /// <param name="cancellation">Stops the runs.</param>
        public static {Ours}.BatchResult Batch(
            {Sequence}<Parameters> runs,
            {Sequence}<string> measures,
            double? from = null,
            double? to = null,
            {Ours}.SolverOptions? options = null,
            int? threads = null,
            {Cancellation}) =>
            _modelHost.Batch(runs, measures, from, to, options, threads, cancellation);

        /// <summary>The right-hand side, the Jacobian, and F and V, for use with another solver.</summary>
        /// <param name="parameters">Values to use in place of the model's own.</param>
        /// <exception cref="global::System.NotSupportedException">The model has delays.</exception>
        public static {Ours}.ModelEquations Equations(Parameters? parameters = null) =>
            _modelHost.Equations(parameters);
        """;

    private static IEnumerable<string> Properties(LoweredModel model)
    {
        var frame = new Frame(model);
        var names = new Identifiers("Parameters", "ByName", "_modelHost");
        Dictionary<int, Definition> bySlot = model.Settings.ToDictionary(setting => frame.OffsetOf(setting.Symbol));
        HashSet<int> added = [.. model.States.Where(s => s.Serves is not null).Select(s => frame.OffsetOf(s.Initial))];
        yield return Summary("Starts with the model's own values.");
        yield return "public Parameters() : base(_modelHost) { }";
        foreach ((int index, Variable variable) in frame.Variables.Index().Where(one =>
            one.Item.Kind is VariableKind.Parameter or VariableKind.Initial && !added.Contains(one.Item.Offset)))
        {
            Definition setting = bySlot[variable.Offset];
            string slot = Literals.Of(variable.Offset), name = names.Take(variable.Name);
            yield return "";
            yield return Summary(
                variable.Kind == VariableKind.Initial ? $"The initial value of {variable.Name}." : null,
                setting.Description
                    ?? (variable.Kind == VariableKind.Parameter ? $"The parameter {variable.Name}." : null),
                setting.Unit is string unit ? $"Unit: {unit}." : null,
                setting.Value.IsNumber ? FormattableString.Invariant($"Default: {setting.Value.Value}.") : null);
            yield return variable.Dimensions.IsEmpty
                ? $"public double {name} {{ get => base.ReadSlot({slot}); set => base.WriteSlot({slot}, value); }}"
                : $"public {Ours}.ParameterArray {name} => base.ArrayAt({Literals.Of(index)});";
        }
    }

    // Whatever C# takes for the end of a line would let a model's comment become code.
    private static string Summary(params string?[] sentences)
    {
        string text = string.Join(' ', sentences.OfType<string>().Select(one => one.TrimEnd().TrimEnd('.') + "."));
        string oneLine =
            string.Concat(text.Select(c => char.IsControl(c) || char.IsWhiteSpace(c) || c >= '\uFFFE' ? ' ' : c));
        return $"/// <summary>{SecurityElement.Escape(oneLine)}</summary>";
    }
}
