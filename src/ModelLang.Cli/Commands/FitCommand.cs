using System.CommandLine;
using ModelLang.Cli.Flags;
using ModelLang.Cli.Output;
using ModelLang.Compiler.Assemblies;
using ModelLang.Data;
using ModelLang.Engine;
using ModelLang.Engine.Fitting;
using ModelLang.Reporting.Figures;

namespace ModelLang.Cli.Commands;

internal sealed class FitCommand : ModelCommand
{
    private readonly Argument<string> data = new("DATA") { Description = "A CSV, TSV or .xlsx file, times first." };
    private readonly Option<string[]> estimate = FlagValues.Repeatable(
        "--estimate", "A,B", "The parameters to estimate; a state's name means its initial value.");

    private readonly Option<string[]> observe = FlagValues.Repeatable(
        "--observe", "COLUMN=NAME",
        "What a column measures: NAME, or integral(NAME) or change(NAME) since the row before.");

    private readonly Option<string[]> ignore = FlagValues.Repeatable("--ignore", "COLUMN", "Leave a column out.");
    private readonly Option<string[]> weight = FlagValues.Repeatable(
        "--weight", "COLUMN=W", "Multiply a column's squared residuals by W.");

    private readonly Option<string[]> bounds = FlagValues.Repeatable(
        "--bounds", "NAME=LOW:HIGH", "Keep an estimate within limits; either may be left out.");

    private readonly Option<string?> likelihood = FlagValues.Flag(
        "--likelihood", "gaussian|poisson|negative-binomial", "How the data scatter. The default is least squares.");

    private readonly Option<string?> from = FlagValues.Flag(
        "--from", "TIME", "When the run starts. Default: the model's 'simulate from', or the first row.");

    private readonly Option<bool> profile = new("--profile") { Description = "Find intervals by profile likelihood." };
    private readonly Option<string?> save = FlagValues.Flag(
        "--save", "FILE.csv", "Save the estimates, for any command's --set FILE.csv.");

    private readonly Option<string?> restarts = FlagValues.Flag(
        "--restarts", "N", "How many further searches to make. Default: up to 20, until several agree.");

    private readonly Option<string?> seed = FlagValues.Flag("--seed", "N", "Chooses the restarts. Default: 1.");
    private readonly Option<string?> rtol = FlagValues.Flag(
        "--rtol", "X", "The relative error allowed in a solver's step. Default: 1e-11.");

    public FitCommand(Terminal terminal)
        : base(terminal, "fit", "Estimate parameters from data, with their uncertainty.")
    {
        Add(data);
        estimate.Required = true;
        Option[] flags =
            [estimate, observe, ignore, likelihood, weight, bounds, from, profile, save, restarts, seed, rtol];
        foreach (Option flag in flags)
        {
            Add(flag);
        }

        AddPlot("the data, the fit and the residuals");
    }

    protected override int Execute()
    {
        FitRequest request = ReadRequest();
        Workspace workspace = Open();
        string path = Parsed.GetRequiredValue(data);
        CheckSave([path, ModelPath, OutPath, .. workspace.Compilation.Files.Select(file => file.Path)]);
        FitResult fit =
            FitQuestion.Answer(workspace, Table.Read(path, ReadInput(path)), request, Terminal.Cancellation);
        Write(text => FitOutput.Write(text, fit), json => FitOutput.Write(json, fit));
        foreach (string warning in fit.Warnings)
        {
            Terminal.Warn(warning);
        }

        Draw(() => FitFigures.Of(workspace, fit));
        if (!fit.Converged)
        {
            throw new ArithmeticException("the fit did not converge, so these are not estimates; give better starting "
                + "values with --set, keep them sensible with --bounds, or estimate fewer");
        }

        if (Parsed.GetValue(save) is string saved)
        {
            // What was set by hand is part of the fit.
            AtomicFile.Write(saved, stream =>
                SetFlag.Save(stream, [.. workspace.Given, .. fit.Estimates.Select(e => (e.Name, e.Value))]));
        }

        return ExitStatus.Done;
    }

    private void CheckSave(string?[] inUse)
    {
        if (Parsed.GetValue(save) is not string path)
        {
            return;
        }

        if (!path.EndsWith(".csv", StringComparison.OrdinalIgnoreCase)
            || inUse.OfType<string>().Any(other => Path.GetFullPath(other) == Path.GetFullPath(path)))
        {
            throw new UsageException($"--save needs a file of its own that ends in .csv, not '{path}'");
        }

        AtomicFile.CheckPlace(path);
    }

    private FitRequest ReadRequest() => new()
    {
        Estimate = [.. All(estimate).SelectMany(list => FlagValues.List(list, estimate.Name))],
        Observe = [.. Pairs(observe)],
        Ignore = [.. All(ignore)],
        Weights = [.. Pairs(weight).Select(pair => (pair.Name, FlagValues.Number(pair.Value, weight.Name)))],
        Bounds = [.. Pairs(bounds).Select(pair =>
            pair.Value.Split(':', StringSplitOptions.TrimEntries) is [string low, string high]
            ? (pair.Name, Bound(low, double.NegativeInfinity), Bound(high, double.PositiveInfinity))
            : throw new UsageException($"--bounds needs the form {bounds.HelpName}, not '{pair.Name}={pair.Value}'"))],
        Likelihood = Parsed.Choice<Likelihood>(likelihood) ?? Likelihood.Gaussian,
        From = Parsed.Number(from),
        Profile = Parsed.GetValue(profile),
        Restarts = (int?)Parsed.Count(restarts, least: 0, most: 100_000),
        Seed = (int?)Parsed.Count(seed, least: 0, most: int.MaxValue) ?? 1,
        Solver = new SolverOptions
        {
            RelativeTolerance = Parsed.Number(rtol) is < 1e-14 or > 1e-7
                ? throw new UsageException("--rtol for a fit must be from 1e-14 to 1e-7")
                : Parsed.Number(rtol),
        },
    };

    private double Bound(string text, double none) =>
        text is "" or "inf" or "-inf" ? none : FlagValues.Number(text, bounds.Name);

    private string[] All(Option<string[]> flag) => Parsed.GetValue(flag) ?? [];

    private IEnumerable<(string Name, string Value)> Pairs(Option<string[]> flag) =>
        All(flag).Select(text => FlagValues.Pair(text, flag.Name, flag.HelpName!));
}
