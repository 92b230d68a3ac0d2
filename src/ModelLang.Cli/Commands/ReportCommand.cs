using System.CommandLine;
using ModelLang.Cli.Flags;
using ModelLang.Cli.Output;
using ModelLang.Engine;
using ModelLang.Engine.Bifurcation;
using ModelLang.Engine.Response;
using ModelLang.Reporting.Html;

namespace ModelLang.Cli.Commands;

internal sealed class ReportCommand : ModelCommand
{
    private readonly RunFlags run;
    private readonly Option<string?> vary =
        FlagValues.Flag("--vary", "NAME=LOW:HIGH", "Add a bifurcation diagram over this range.");

    private readonly Option<string?> input =
        FlagValues.Flag("--input", "PARAMETER", "Add the frequency response from this parameter to --output.");

    private readonly Option<string?> output = FlagValues.Flag("--output", "NAME", "The state or output that responds.");

    public ReportCommand(Terminal terminal)
        : base(terminal, "report", "Write one HTML page with the model, its trajectory and each analysis that applies.")
    {
        run = new RunFlags(this);
        Add(vary);
        Add(input);
        Add(output);
    }

    protected override int Execute()
    {
        if (OutPath is null)
        {
            throw new UsageException("name the page to write, as in --out report.html");
        }

        var request = new ReportRequest(
            run.Read(Parsed),
            Parsed.GetValue(vary) is string range
                ? new BifurcationRequest(RegionFlags.Range(range, vary.Name)) { WithOrbits = true }
                : null,
            (Parsed.GetValue(input), Parsed.GetValue(output)) switch
            {
                (null, null) => null,
                (string from, string to) => new ResponseRequest(from, to) { WithCurve = true },
                _ => throw new UsageException("a frequency response needs both --input and --output"),
            });
        Workspace workspace = Open();
        var report = new Report(workspace, request, Terminal.Cancellation);
        Write(stream => ReportPage.Write(stream, workspace, report));
        foreach ((string title, string reason) in report.Failures)
        {
            Terminal.Warn($"the report explains why its section '{title}' is not computed: {reason}");
        }

        if (WantsJson)
        {
            Json.Write(Terminal.Out, json =>
            {
                json.Field("sections", report.Sections.Select(section => section.Title));
                json.Field("failed", report.Failures.Select(section => section.Title));
            });
        }

        return ExitStatus.Done;
    }
}
