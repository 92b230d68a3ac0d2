using ModelLang.Cli.Output;
using ModelLang.Compiler.Diagnostics;
using ModelLang.Data;

namespace ModelLang.Cli;

/// <summary>Turns whatever stops a command into a message and an exit status.</summary>
internal static class Failures
{
    private const int BrokenPipe = 32;

    public static int Guard(Terminal terminal, Func<int> command)
    {
        try
        {
            return command();
        }
        catch (Exception problem)
        {
            return Report(terminal, problem);
        }
    }

    private static int Report(Terminal terminal, Exception problem)
    {
        switch (problem)
        {
            case AggregateException or TypeInitializationException when problem.InnerException is not null:
                return Report(terminal, problem.InnerException);
            case OperationCanceledException:
                return ExitStatus.Interrupted;
            case IOException { HResult: BrokenPipe }:
                // The reader has all that it wants, as with `| head`.
                return ExitStatus.Done;
            case UsageException:
                terminal.Fail(problem.Message);
                return ExitStatus.WrongUsage;
            case ModelException model:
                terminal.Report(model.Diagnostics);
                break;
            case TableException:
                terminal.Error.WriteLine(problem.Message);
                break;
            case SolverException or ArithmeticException or IOException or UnauthorizedAccessException:
                terminal.Fail(problem.Message);
                break;
            case ArgumentOutOfRangeException when problem.TargetSite?.DeclaringType == typeof(RandomAccess):
                terminal.Fail("the result is larger than a file may be here; ask for fewer rows, or use --shard");
                break;
            case OutOfMemoryException:
                terminal.Fail("this needs more memory than there is; use a smaller model or ask for fewer rows");
                break;
            default:
                terminal.Fail($"ModelLang itself is at fault: {problem.Message}");
                terminal.Error.WriteLine(Environment.GetEnvironmentVariable("MODELLANG_TRACE") is null
                    ? "Please report this with the model and the command. MODELLANG_TRACE=1 shows the details."
                    : problem.ToString());
                break;
        }

        return ExitStatus.Failed;
    }
}
