namespace ModelLang.LanguageServer.Protocol;

// What this server sends. The names and numbers are those of the Language Server Protocol 3.17.
internal sealed record Location(string Uri, TextRange Range);

internal sealed record TextEdit(TextRange Range, string NewText);

internal sealed record WorkspaceEdit(Dictionary<string, TextEdit[]> Changes);

internal sealed record PublishedDiagnostics(string Uri, int? Version, Finding[] Diagnostics);

/// <summary>The protocol's <c>Diagnostic</c>. Severity 1 is an error and 2 a warning.</summary>
internal sealed record Finding(TextRange Range, int Severity, string? Code, string Message)
{
    public string Source { get; } = "modellang";

    public RelatedPlace[]? RelatedInformation { get; init; }
}

internal sealed record RelatedPlace(Location Location, string Message);

internal sealed record CodeAction(string Title, Finding[] Diagnostics, WorkspaceEdit Edit, bool IsPreferred = false)
{
    public string Kind { get; } = "quickfix";
}

internal sealed record Markup(string Value)
{
    public string Kind { get; } = "markdown";
}

internal sealed record Hover(Markup Contents, TextRange Range);

internal enum CompletionKind
{
    Function = 3,
    Field = 5,
    Variable = 6,
    Module = 9,
    Property = 10,
    Unit = 11,
    Enum = 13,
    Keyword = 14,
    File = 17,
    EnumMember = 20,
    Constant = 21,
}

internal sealed record CompletionItem(string Label, CompletionKind Kind, string? Detail = null)
{
    public string? Documentation { get; init; }

    public string? SortText { get; init; }

    public string? FilterText { get; init; }

    public TextEdit? TextEdit { get; init; }

    public TextEdit[]? AdditionalTextEdits { get; init; }
}

internal sealed record SignatureHelp(Signature[] Signatures, int ActiveParameter, int ActiveSignature = 0);

internal sealed record Signature(string Label, string? Documentation, SignatureParameter[] Parameters);

/// <summary>The label is the start and the end of the parameter within the signature's label.</summary>
internal sealed record SignatureParameter(int[] Label);

internal enum SymbolKind
{
    Module = 2,
    Property = 7,
    Field = 8,
    Enum = 10,
    Function = 12,
    Variable = 13,
    Constant = 14,
    Event = 24,
    Operator = 25,
}

internal sealed record DocumentSymbol(
    string Name, string? Detail, SymbolKind Kind, TextRange Range, TextRange SelectionRange);

internal sealed record DocumentHighlight(TextRange Range);

internal sealed record SemanticTokens(int[] Data);

/// <summary>The data is the address of the lens's document, which comes back when the lens is resolved.</summary>
internal sealed record CodeLens(TextRange Range, string Data, LensCommand? Command = null);

/// <summary>An empty command makes the lens plain text.</summary>
internal sealed record LensCommand(string Title, string Command = "");
