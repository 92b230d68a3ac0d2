using System.Text.Json;

namespace ModelLang.LanguageServer.Protocol;

// What a client sends, as far as this server reads it. The names are those of the Language Server Protocol 3.17.
internal sealed record InitializeParams(
    JsonElement? Capabilities = null,
    ServerOptions? InitializationOptions = null,
    string? RootUri = null,
    DocumentId[]? WorkspaceFolders = null)
{
    /// <summary>Whether the client has a capability such as <c>workspace.codeLens.refreshSupport</c>.</summary>
    public bool Supports(string capability) => capability.Split('.').Aggregate(
        Capabilities,
        (node, name) => node is { ValueKind: JsonValueKind.Object } parent && parent.TryGetProperty(name, out var child)
            ? child
            : null) is { ValueKind: JsonValueKind.True };
}

/// <summary>How far the user trusts the files: whether models may run for R0, and may name network paths.</summary>
internal sealed record ServerOptions(bool Analyses = true, bool NetworkPaths = false);

internal sealed record DocumentId(string Uri, int? Version = null);

internal sealed record DocumentItem(string Uri, string Text, int Version = 0);

internal sealed record OpenParams(DocumentItem TextDocument);

internal sealed record ChangeParams(DocumentId TextDocument, ContentChange[] ContentChanges);

/// <summary>Without a range, the text replaces the whole document.</summary>
internal sealed record ContentChange(string Text, TextRange? Range = null);

internal record DocumentParams(DocumentId TextDocument);

internal record PositionParams(DocumentId TextDocument, Position Position) : DocumentParams(TextDocument);

internal sealed record RangeParams(DocumentId TextDocument, TextRange Range) : DocumentParams(TextDocument);

internal sealed record RenameParams(DocumentId TextDocument, Position Position, string NewName)
    : PositionParams(TextDocument, Position);

internal sealed record ReferenceParams(DocumentId TextDocument, Position Position, ReferenceContext? Context = null)
    : PositionParams(TextDocument, Position);

internal sealed record ReferenceContext(bool IncludeDeclaration);
