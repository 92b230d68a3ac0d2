using ModelLang.Compiler.Text;
using ModelLang.Data;
using ModelLang.Engine.Bifurcation;
using ModelLang.Engine.Deriving;
using ModelLang.Engine.Equilibria;
using ModelLang.Engine.Fitting;
using ModelLang.Engine.Floquet;
using ModelLang.Engine.Growth;
using ModelLang.Engine.Markov;
using ModelLang.Engine.Reproduction;
using ModelLang.Engine.Response;

namespace ModelLang;

/// <summary>The analyses of a <see cref="Model"/>. Each gives the numbers of the command with its name.</summary>
public static class ModelAnalyses
{
    /// <summary>The equations and their derivatives, as formulas.</summary>
    public static DerivationAnswer Derive(this Model model, CancellationToken cancellation = default) =>
        model.Ask(open => new DerivationAnswer(DerivationQuestion.Expanded(open, cancellation)));

    /// <summary>The basic reproduction number, for constant or periodic rates.</summary>
    public static R0Answer R0(this Model model, CancellationToken cancellation = default) =>
        model.Ask(open => new R0Answer(ReproductionQuestion.Answer(open, cancellation)));

    /// <summary>
    /// The growth of the infected about the disease-free solution or, with <paramref name="ofCycle"/>, of departures
    /// from the periodic orbit that the initial state approaches.
    /// </summary>
    public static FloquetAnswer Floquet(
        this Model model, bool ofCycle = false, CancellationToken cancellation = default) =>
        model.Ask(open =>
            new FloquetAnswer(FloquetQuestion.Answer(open, new FloquetRequest(OfCycle: ofCycle), cancellation)));

    /// <summary>The long run of a matrix population, constant or periodic.</summary>
    public static GrowthAnswer Growth(this Model model, CancellationToken cancellation = default) =>
        model.Ask(open => new GrowthAnswer(GrowthAnalysis.Run(open, cancellation)));

    /// <summary>The long run of a Markov chain.</summary>
    public static MarkovAnswer Markov(this Model model, CancellationToken cancellation = default) =>
        model.Ask(open => new MarkovAnswer(MarkovAnalysis.Run(open, cancellation)));

    /// <summary>The equilibria, and for a map its cycles.</summary>
    /// <param name="model">The model.</param>
    /// <param name="box">Ranges of states. By default a state is at least 0.</param>
    /// <param name="cycles">The longest period to look for.</param>
    /// <param name="cancellation">Stops the search.</param>
    public static EquilibriaAnswer Equilibria(
        this Model model,
        IEnumerable<(string Name, double Low, double High)>? box = null,
        int cycles = 1,
        CancellationToken cancellation = default) => model.Ask(open => new EquilibriaAnswer(
        EquilibriaQuestion.Answer(open, new() { Box = [.. Ranges(box)], Cycles = Period(cycles) }, cancellation)));

    /// <summary>Where equilibria and cycles appear or change their stability.</summary>
    /// <param name="model">The model.</param>
    /// <param name="vary">A parameter and its range.</param>
    /// <param name="box">Ranges of states. By default a state is at least 0.</param>
    /// <param name="cycles">For a map, the longest period to follow.</param>
    /// <param name="cancellation">Stops the search.</param>
    public static BifurcationAnswer Bifurcate(
        this Model model,
        (string Name, double Low, double High) vary,
        IEnumerable<(string Name, double Low, double High)>? box = null,
        int cycles = 1,
        CancellationToken cancellation = default)
    {
        var request =
            new BifurcationRequest(Ranges([vary]).Single()) { Box = [.. Ranges(box)], Cycles = Period(cycles) };
        return model.Ask(open => new BifurcationAnswer(BifurcationQuestion.Answer(open, request, cancellation)));
    }

    /// <summary>How a small sinusoid in a parameter shows in a state or an output.</summary>
    /// <param name="model">The model.</param>
    /// <param name="input">The parameter.</param>
    /// <param name="output">The state or output.</param>
    /// <param name="frequencies">Angular frequencies. By default, a few around the model's own rates.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static ResponseAnswer Response(
        this Model model,
        string input,
        string output,
        IEnumerable<double>? frequencies = null,
        CancellationToken cancellation = default) => model.Ask(open => new ResponseAnswer(
        ResponseQuestion.Answer(open, new(input, output) { Frequencies = [.. frequencies ?? []] }, cancellation)));

    /// <summary>Estimates parameters and initial values from a table, starting at their present values.</summary>
    /// <param name="model">The model.</param>
    /// <param name="dataPath">A CSV, TSV or Excel file whose first column is time.</param>
    /// <param name="estimate">The names to estimate.</param>
    /// <param name="observe">What a column observes, where it is not the state or output with its name.</param>
    /// <param name="bounds">Ranges for the estimates.</param>
    /// <param name="likelihood">How the observations scatter.</param>
    /// <param name="profile">Whether intervals come from the profile likelihood.</param>
    /// <param name="cancellation">Stops the search.</param>
    /// <exception cref="InvalidDataException">The table is at fault; the message names the cell.</exception>
    /// <exception cref="ArithmeticException">The search does not converge.</exception>
    public static FitAnswer Fit(
        this Model model,
        string dataPath,
        IEnumerable<string> estimate,
        IEnumerable<(string Column, string Target)>? observe = null,
        IEnumerable<(string Name, double Low, double High)>? bounds = null,
        Likelihood likelihood = Likelihood.Gaussian,
        bool profile = false,
        CancellationToken cancellation = default)
    {
        var request = new FitRequest
        {
            Estimate = [.. estimate],
            Observe = [.. observe ?? []],
            Bounds = [.. bounds ?? []],
            Likelihood = likelihood,
            Profile = profile,
        };
        FitResult fit = model.Ask(open =>
            FitQuestion.Answer(open, Table.Read(dataPath, DiskReader.Instance.Read(dataPath)), request, cancellation));
        return fit.Converged
            ? new FitAnswer(fit)
            : throw new ArithmeticException(string.Join(' ', ["The fit did not converge.", .. fit.Warnings]));
    }

    private static IEnumerable<NamedRange> Ranges(IEnumerable<(string Name, double Low, double High)>? ranges) =>
        (ranges ?? []).Select(range => new NamedRange(range.Name, range.Low, range.High));

    private static int Period(int cycles) => cycles is >= 1 and <= EquilibriaQuestion.LongestPeriod
        ? cycles
        : throw new ArgumentOutOfRangeException(
            nameof(cycles), $"Periods go from 1 to {EquilibriaQuestion.LongestPeriod}.");
}
