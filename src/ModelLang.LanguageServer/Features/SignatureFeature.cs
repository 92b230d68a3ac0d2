using ModelLang.Compiler.Binding;
using ModelLang.Compiler.Syntax;
using ModelLang.LanguageServer.Documents;
using ModelLang.LanguageServer.Protocol;

namespace ModelLang.LanguageServer.Features;

internal static class SignatureFeature
{
    /// <summary>Describes the innermost call that is open at the cursor.</summary>
    public static SignatureHelp? Answer(Snapshot snapshot, int offset)
    {
        TypedSoFar? typed = TypedSoFar.At(snapshot.Source, offset);
        foreach (var (position, commas) in typed?.Brackets ?? [])
        {
            Token callee = typed!.Run[position - 1];
            bool declares = position == 2 && typed.Run[0].Kind == TokenKind.Function;
            if (typed.Run[position].Kind == TokenKind.OpenRound && callee.Kind == TokenKind.Name && !declares
                && Find(snapshot, callee.Text) is var (label, description))
            {
                SignatureParameter[] parameters = [.. Parameters(label)];
                bool isOpenEnded = parameters.Length == 1 || label.EndsWith("...)", StringComparison.Ordinal);
                return new(
                    [new(label, description, parameters)],
                    isOpenEnded ? Math.Min(commas, parameters.Length - 1) : commas);
            }
        }

        return null;
    }

    public static string Of(FunctionStatement function) =>
        $"{function.Name.Name}({string.Join(", ", function.Parameters.Select(parameter => parameter.Name))})";

    /// <summary>The functions of a model's files, each name once, the user's before the standard ones.</summary>
    public static IEnumerable<FunctionStatement> Functions(Snapshot snapshot) => snapshot.Compilation.Trees
        .SelectMany(tree => tree.Statements).OfType<FunctionStatement>()
        .Where(function => snapshot.Names.Find(function.Name.Name)?.Span == function.Name.Span);

    private static (string Label, string? Description)? Find(Snapshot snapshot, string name) =>
        Functions(snapshot).FirstOrDefault(function => function.Name.Name == name) is { } own
            ? (Of(own), own.Description)
        : snapshot.Names.Find(name) is null && BuiltIns.Find(name) is { IsFunction: true } builtIn
            ? (builtIn.Signature, builtIn.Description)
            : null;

    private static IEnumerable<SignatureParameter> Parameters(string label)
    {
        const string Separator = ", ";
        int start = label.IndexOf('(', StringComparison.Ordinal) + 1;
        foreach (string parameter in label[start..^1].Split(Separator, StringSplitOptions.RemoveEmptyEntries))
        {
            yield return new SignatureParameter([start, start + parameter.Length]);
            start += parameter.Length + Separator.Length;
        }
    }
}
