using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Parsing;
using ModelLang.Cli.Output;
using ModelLang.Compiler.Diagnostics;

namespace ModelLang.Cli;

/// <summary>Reads the arguments and runs the command that they name.</summary>
internal static class CommandLine
{
    public static int Run(string[] args, Terminal terminal) => Failures.Guard(terminal, () =>
    {
        var root = new Command("modellang", "Compile, simulate and analyse population and epidemic models.")
        {
            new HelpOption(),
            new VersionOption(),
        };
        foreach (Command command in CommandList.All(terminal))
        {
            root.Add(command);
        }

        ParseResult parsed =
            root.Parse(args.Length == 0 ? ["--help"] : args, new() { ResponseFileTokenReplacer = null });
        if (parsed.Errors.Count > 0)
        {
            Command command = parsed.CommandResult.Command;
            terminal.Fail(Describe(parsed, command, parsed.Errors[0]));
            terminal.Error.WriteLine($"See 'modellang {(command == root ? "" : command.Name + " ")}--help'.");
            return ExitStatus.WrongUsage;
        }

        using TextWriter help = terminal.OpenText();
        return parsed.Invoke(new() { Output = help, Error = terminal.Error, EnableDefaultExceptionHandler = false });
    });

    private static string Describe(ParseResult parsed, Command command, ParseError first)
    {
        // A misspelt flag that stands before the model's file is taken for that file.
        IEnumerable<string> stray = parsed.CommandResult.Children.OfType<ArgumentResult>()
            .SelectMany(argument => argument.Tokens).Select(token => token.Value).Where(IsFlag);
        if (stray.Concat(parsed.UnmatchedTokens).FirstOrDefault() is not string word)
        {
            return first.Message;
        }

        IEnumerable<string> known = IsFlag(word)
            ? command.Options.Select(option => option.Name)
            : command.Subcommands.Select(subcommand => subcommand.Name);
        string problem = IsFlag(word) ? $"'{command.Name}' has no flag '{word}'"
            : command.Subcommands.Count > 0 ? $"there is no command '{word}'"
            : $"'{word}' was not expected here; each value needs its own flag";
        return Spelling.Closest(word, known) is string closest ? $"{problem}; did you mean '{closest}'?" : problem;
    }

    private static bool IsFlag(string word) => word.StartsWith('-');
}
