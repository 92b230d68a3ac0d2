using System.Runtime.CompilerServices;
using System.Xml.Linq;
using ModelLang.Compiler.Diagnostics;

namespace ModelLang.Sbml.Importing;

/// <summary>Writes out the calls of the functions whose ids <paramref name="isWanted"/> accepts.</summary>
internal sealed class FunctionInliner(SbmlFile file, Draft draft, Func<string, bool> isWanted)
{
    private const int MostCalls = 100_000;

    private readonly HashSet<string> inlining = [];
    private int calls;

    public Term Inline(Term term, XElement place) => term.Rewrite(part =>
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        if (part.Kind != TermKind.Call || !isWanted(part.Text))
        {
            return part;
        }

        Function function = draft.Functions[part.Text];
        if (!inlining.Add(function.Id) || ++calls > MostCalls)
        {
            throw file.Failure(SbmlRules.Invalid, place, $"The function '{function.Id}' calls itself, or is called too "
                + "often.");
        }

        Term body = Inline(function.Body, place);
        inlining.Remove(function.Id);
        return body.Rewrite(leaf =>
            leaf.Kind == TermKind.Argument ? part.Args[function.Parameters.IndexOf(leaf.Text)] : leaf);
    });
}
