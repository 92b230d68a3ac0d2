using System.Collections.Immutable;
using System.Xml.Linq;
using ModelLang.Compiler.Diagnostics;
using static ModelLang.Sbml.Importing.SbmlFile;

namespace ModelLang.Sbml.Importing;

/// <summary>
/// Reads function definitions. For what MathML lacks, tools write a definition whose annotation gives the meaning
/// and whose body only stands in, mostly as NaN.
/// </summary>
internal sealed class FunctionReader(SbmlFile file, Draft draft, MathReader math)
{
    private readonly List<(Function Function, DiagnosticRule Rule, string Message)> standIns = [];

    public void Read()
    {
        var bodies = new List<(Function Function, XElement Body)>();
        foreach (XElement element in Items(file.Model, "listOfFunctionDefinitions"))
        {
            string id = draft.IdOf(element);
            XElement[] parts = MathReader.Content(element) is { Name.LocalName: "lambda" } lambda
                ? [.. lambda.Elements()]
                : [];
            if (parts is [.., { Name.LocalName: not "bvar" } body])
            {
                var function = new Function(id, [.. parts[..^1].Select(part => part.Value.Trim())], element);
                draft.Functions.Add(id, function.Parameters.All(Draft.IsId)
                    ? function
                    : throw file.Failure(SbmlRules.Invalid, element, "The name of an argument is not an id."));
                bodies.Add((function, body));
            }
        }

        foreach ((Function function, XElement body) in bodies)
        {
            function.Body = Meaning(function, math.ReadBody(body, function.Parameters));
        }
    }

    /// <summary>Reports the stand-ins that the model calls. The others do no harm.</summary>
    public void CheckCalls(IEnumerable<Term> parts)
    {
        HashSet<string> called = standIns.Count == 0 ? [] :
            [.. parts.Where(part => part.Kind == TermKind.Call).SelectMany(call => draft.Reads(call))];
        foreach ((Function function, DiagnosticRule rule, string message) in standIns)
        {
            if (called.Contains(function.Id))
            {
                file.Report(rule, function.Element!, message);
            }
        }
    }

    private Term Meaning(Function function, Term body)
    {
        XElement? mark = Child(function.Element, "annotation")?.Elements().FirstOrDefault(one =>
            one.Name.NamespaceName.Contains("sbml.org/annotations/", StringComparison.Ordinal)
            && Text(one, "definition") is not null);
        string meaning = mark is null ? "" : Text(mark, "definition")!.TrimEnd('/').Split('/', '#')[^1];
        ImmutableArray<Term> args = [.. function.Parameters.Select(name => new Term(TermKind.Argument, name))];
        bool isBlank = body.Value is double.NaN;
        if ((meaning.ToLowerInvariant(), args.Length) is ("derivative" or "rateof", 1))
        {
            return new Term(TermKind.RateOf, "", args);
        }

        if (mark?.Name.LocalName == "distribution")
        {
            string draws = $"'{function.Id}' draws random numbers ({meaning}), which an import cannot do. ";
            standIns.Add(isBlank
                ? (function, SbmlRules.Unsupported, draws + "Give it a body, such as the mean.")
                : (function, SbmlRules.Assumed, draws + "Its body is used in their place, so nothing is random."));
        }
        else if (isBlank && mark is not null && Operators.Apply(meaning, args, draft) is { } known)
        {
            return known;
        }
        else if (isBlank)
        {
            standIns.Add(mark is null
                ? (function, SbmlRules.Assumed, $"'{function.Id}' is always NaN. If it stands in for something, such "
                    + "as rateOf, the file does not say so; write its formula.")
                : (function, SbmlRules.Unsupported, $"'{function.Id}' only stands in for '{meaning}', which is not "
                    + "known. Write its formula as its body."));
        }

        return body;
    }
}
