using System.Collections.Immutable;
using System.Xml.Linq;
using ModelLang.Compiler.Diagnostics;

namespace ModelLang.Sbml.Importing;

/// <summary>The model that is being imported, already in the language's terms but not yet text.</summary>
internal sealed class Draft(SbmlFile file)
{
    /// <summary>Stands for time in the result of <see cref="Reads"/>. No id is empty.</summary>
    public const string TimeId = "";

    // Made names keep clear of every id and every name in a formula, wherever its scope.
    private readonly HashSet<string> taken = [.. file.Model.Descendants()
        .Select(element => element.Name.LocalName == "ci" ? element.Value.Trim() : SbmlFile.Text(element, "id") ?? "")];

    private readonly Dictionary<string, int> lastSuffixes = [];
    private readonly Dictionary<string, Function> helpers = [];

    public OrderedDictionary<string, Variable> Variables { get; } = [];

    public OrderedDictionary<string, Function> Functions { get; } = [];

    public List<DraftFlow> Flows { get; } = [];

    public List<DraftEvent> Events { get; } = [];

    /// <summary>The index of the places where delayed events wait, and the constant that sizes it.</summary>
    public (string Index, string Size)? Places { get; set; }

    /// <summary>The time span that an exported model carries.</summary>
    public (double? From, double? To, double? Step) Span { get; } =
        SbmlFile.Child(file.Model, "annotation")?.Element(SbmlNames.Simulate) is { } span
            ? (file.Number(span, "from"), file.Number(span, "to"), file.Number(span, "step"))
            : default;

    /// <summary>SBML's time, which is 0 at the start.</summary>
    public Term Time => Term.Time - Term.Of(Span.From ?? 0);

    public static bool IsId(string text) =>
        text.Length > 0 && !char.IsAsciiDigit(text[0])
            && text.All(sign => char.IsAsciiLetterOrDigit(sign) || sign == '_');

    public bool IsTaken(string id) => taken.Contains(id);

    public string NewId(string wanted)
    {
        string id = wanted;
        while (!taken.Add(id))
        {
            int suffix = lastSuffixes[wanted] = lastSuffixes.GetValueOrDefault(wanted, 1) + 1;
            id = FormattableString.Invariant($"{wanted}_{suffix}");
        }

        return id;
    }

    /// <summary>The id of an element that declares a new one.</summary>
    public string IdOf(XElement element, bool isLocal = false)
    {
        string id = file.Required(element, "id");
        return !IsId(id)
            ? throw file.Failure(SbmlRules.Invalid, element, "An id is made of ASCII letters, digits and underscores.")
            : !isLocal && (Variables.ContainsKey(id) || Functions.ContainsKey(id))
                ? throw file.Failure(SbmlRules.Invalid, element, $"The id '{id}' is used twice.")
                : id;
    }

    public Variable Add(Variable variable) => Variables[variable.Id] = variable;

    /// <summary>Gives a formula a name, unless it is a number or a name already.</summary>
    public Term Let(Term rule, string wanted, string purpose, XElement place, Section section = Section.Derived) =>
        rule.Kind is TermKind.Number or TermKind.Name
            ? rule
            : Add(new Variable(NewId(wanted), section, place) { Purpose = purpose, Rule = rule }).Term;

    /// <summary>A variable by an id that the file gives; null, with an error, where there is none.</summary>
    public Variable? Find(string id, XElement use)
    {
        if (Variables.GetValueOrDefault(id) is { Purpose: null } variable)
        {
            return variable;
        }

        file.Report(SbmlRules.Invalid, use, $"No compartment, species, parameter or reaction has the id '{id}'.");
        return null;
    }

    /// <summary>Calls a function of two arguments, which is declared at its first use.</summary>
    public Term CallHelper(string name, string purpose, ImmutableArray<Term> args, Func<Term, Term, Term> body)
    {
        if (!helpers.TryGetValue(name, out Function? helper))
        {
            Term formula = body(new Term(TermKind.Argument, "a"), new Term(TermKind.Argument, "b"));
            helpers[name] = helper = new Function(NewId(name), ["a", "b"], null) { Body = formula, Purpose = purpose };
            Functions.Add(helper.Id, helper);
        }

        return new Term(TermKind.Call, helper.Id, args);
    }

    /// <summary>The net rate at which the flows change a state.</summary>
    public Term FlowInto(Variable state) => Flows
        .SelectMany(flow => flow.Shares.Where(share => share.State == state)
            .Select(share => (share.Count, Size: Term.Of(Math.Abs(share.Count)) * flow.RateFor(share))))
        .Aggregate(Term.Zero, (sum, next) => next.Count > 0 ? sum + next.Size : sum - next.Size);

    /// <summary>Every part of every formula, outside functions.</summary>
    public IEnumerable<Term> Parts(IEnumerable<SbmlEvent> events) => Variables.Values
        .SelectMany(variable => new[] { variable.Rule ?? variable.Initial, variable.Rate })
        .Concat(Flows.SelectMany(flow => flow.Shares.Select(flow.RateFor)))
        .Concat(events.SelectMany(one => one.Terms))
        .SelectMany(formula => formula?.Parts() ?? []);

    /// <summary>
    /// The ids that a term depends on, through rules and functions, and through initial values if asked.
    /// </summary>
    public HashSet<string> Reads(Term term, bool throughInitials = false)
    {
        var ids = new HashSet<string>();
        var pending = new Stack<Term>([term]);
        while (pending.TryPop(out Term? next))
        {
            foreach (Term part in next.Parts())
            {
                if (part.Kind is TermKind.Time or TermKind.Delay)
                {
                    ids.Add(TimeId);
                }
                else if (part.Kind == TermKind.Call && ids.Add(part.Text))
                {
                    pending.Push(Functions[part.Text].Body);
                }
                else if (part.Kind == TermKind.Name && ids.Add(part.Text)
                    && Variables.GetValueOrDefault(part.Text) is { } variable)
                {
                    pending.Push(variable.Rule ?? (throughInitials ? variable.Initial : null) ?? Term.Zero);
                }
            }
        }

        return ids;
    }

    /// <summary>Whether a term is the same in every run, whatever is set.</summary>
    public bool IsLiteral(Term term) => !Reads(term).Any(id => id == TimeId || Variables.ContainsKey(id));

    public bool Varies(Term term) =>
        Reads(term).Any(id => id == TimeId || Variables.GetValueOrDefault(id) is { IsState: true });

    /// <summary>
    /// Puts definitions in place of names, and in place of the names in those, where <paramref name="definition"/>
    /// gives one.
    /// </summary>
    public Term Expand(Term term, Func<Variable, Term?> definition)
    {
        var done = new Dictionary<Variable, Term?>();
        return Within(term);

        Term Within(Term whole) => whole.Rewrite(part =>
        {
            System.Runtime.CompilerServices.RuntimeHelpers.EnsureSufficientExecutionStack();
            if (part.Kind != TermKind.Name || Variables.GetValueOrDefault(part.Text) is not { } variable)
            {
                return part;
            }

            if (done.TryAdd(variable, null))
            {
                done[variable] = definition(variable) is { } formula ? Within(formula) : part;
            }

            return done[variable]
                ?? throw file.Failure(SbmlRules.Invalid, variable.Element, $"'{variable.Id}' depends on itself.");
        });
    }
}
