namespace ModelLang;

/// <summary>
/// The request is at fault, not the model: a name that the model lacks, or a value that makes no sense.
/// </summary>
internal sealed class UsageException(string message) : ArgumentException(message);
