namespace ModelLang.Cli;

internal static class ExitStatus
{
    public const int Done = 0;

    /// <summary>The model, the data or the computation is at fault.</summary>
    public const int Failed = 1;
    public const int WrongUsage = 2;
    public const int Interrupted = 130;
}
