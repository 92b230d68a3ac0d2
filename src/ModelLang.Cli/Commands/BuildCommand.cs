using System.CommandLine;
using ModelLang.Cli.Flags;
using ModelLang.Cli.Output;
using ModelLang.Compiler.Emit;
using ModelLang.Engine.Building;

namespace ModelLang.Cli.Commands;

internal sealed class BuildCommand : ModelCommand
{
    private readonly Option<string?> folder =
        new("--out", "-o") { HelpName = "DIR", Description = "The folder to write into. Default: this one." };
    private readonly Option<bool> emitSource = new("--emit-source") { Description = "Also write the generated C#." };

    private readonly Option<string?> space =
        FlagValues.Flag(
            "--namespace", "NAME", $"The C# namespace of the model's class. Default: {ModelSource.DefaultNamespace}.");

    public BuildCommand(Terminal terminal)
        : base(terminal, "build", "Compile a model to a DLL, which every other command accepts too.", takesOut: false)
    {
        Add(folder);
        Add(space);
        Add(emitSource);
    }

    protected override int Execute()
    {
        string target = Parsed.GetValue(folder) is { Length: > 0 } given ? given : ".";
        string name = Parsed.GetValue(space) ?? ModelSource.DefaultNamespace;
        if (!Identifiers.IsNamespace(name))
        {
            throw new UsageException($"--namespace needs names joined by dots, such as Acme.Models, not '{name}'");
        }

        List<string> files = ModelBuilder.Build(Open(), target, Parsed.GetValue(emitSource), name);
        Write(text => files.ForEach(text.WriteLine), json => json.Field("files", files));
        return ExitStatus.Done;
    }
}
