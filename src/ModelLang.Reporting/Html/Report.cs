using System.Xml.Linq;
using ModelLang.Compiler.Diagnostics;
using ModelLang.Compiler.Lowering;
using ModelLang.Engine;
using ModelLang.Engine.Bifurcation;
using ModelLang.Engine.Deriving;
using ModelLang.Engine.Equilibria;
using ModelLang.Engine.Floquet;
using ModelLang.Engine.Growth;
using ModelLang.Engine.Markov;
using ModelLang.Engine.Reproduction;
using ModelLang.Engine.Response;
using ModelLang.Engine.Running;
using ModelLang.Runtime.Hosting;
using ModelLang.Symbolic;
using static ModelLang.Reporting.Html.Markup;

namespace ModelLang.Reporting.Html;

/// <summary>The run to show, and the analyses that need to be told what to look at.</summary>
internal sealed record ReportRequest(RunRequest Run, BifurcationRequest? Bifurcation, ResponseRequest? Response)
{
    /// <summary>How long one analysis may take before the report goes on without it.</summary>
    public TimeSpan Patience { get; init; } = TimeSpan.FromMinutes(1);
}

/// <summary>
/// Chooses the analyses that apply to a model, and runs them. One that fails is explained in its place.
/// </summary>
internal sealed class Report
{
    private readonly ReportRequest request;
    private readonly CancellationToken cancellation;

    public Report(Workspace workspace, ReportRequest request, CancellationToken cancellation)
    {
        (this.request, this.cancellation) = (request, cancellation);
        LoweredModel model = workspace.Declared;
        if (!model.States.IsEmpty)
        {
            Add("Diagram", _ => ModelSections.Diagram(workspace));
        }

        Add("Equations", stop =>
            [ModelSections.Equations(DerivationQuestion.Readable(workspace, stop)), ModelSections.Statements(model)]);
        Add("Values", _ => ModelSections.Values(workspace));
        Add("Trajectory", stop =>
        {
            RowReader run = ModelRun.Start(workspace, request.Run, [], stop);
            return DynamicsSections.Run(workspace, run.Collect(), run.Warnings);
        });
        if (!model.States.IsEmpty)
        {
            AddAnalyses(workspace, model);
        }

        Add("Source", _ => ModelSections.Source(workspace));
    }

    public List<(string Title, XElement Body)> Sections { get; } = [];

    /// <summary>Each section that has an explanation in place of its result.</summary>
    public List<(string Title, string Reason)> Failures { get; } = [];

    private void AddAnalyses(Workspace workspace, LoweredModel model)
    {
        Expr[] rates = [.. RateTerms.Of(model).Select(term => term.Value)];
        bool isPeriodic = workspace.EvaluateSettings().Evaluate(model.Pool.Reference(model.Clock.Period)) > 0;
        bool isInfection = !model.Infected.IsEmpty, isChain = false;
        if (isInfection || (!model.IsDiscrete && rates.Any(rate => rate.Has(Traits.New))))
        {
            Add("Reproduction number", stop =>
                ThresholdSections.Reproduction(workspace, ReproductionQuestion.Answer(workspace, stop)));
            if (isPeriodic)
            {
                Add("Floquet analysis", stop =>
                    ThresholdSections.Floquet(FloquetQuestion.Answer(workspace, new FloquetRequest(), stop)));
            }
        }
        else
        {
            // Most models are no chain, and that is no failure of theirs.
            isChain = Add(
                "Markov chain", stop => ThresholdSections.Markov(MarkovAnalysis.Run(workspace, stop)), isTrial: true);
        }

        if (model.IsDiscrete && !isInfection && !isChain)
        {
            Add("Growth", stop => ThresholdSections.Growth(GrowthAnalysis.Run(workspace, stop)));
        }

        if (!isChain && !isPeriodic && model.Events.IsEmpty && !workspace.Runner.Layout.UsesTime)
        {
            Add("Equilibria", stop =>
                DynamicsSections.Equilibria(EquilibriaQuestion.Answer(workspace, new() { WithPortrait = true }, stop)));
        }

        if (request.Bifurcation is { } varied)
        {
            Add("Bifurcations", stop =>
                DynamicsSections.Bifurcations(BifurcationQuestion.Answer(workspace, varied, stop)));
        }

        if (request.Response is { } forced)
        {
            Add("Frequency response", stop =>
                DynamicsSections.Response(ResponseQuestion.Answer(workspace, forced, stop)));
        }
    }

    private bool Add(string title, Func<CancellationToken, object?[]> write, bool isTrial = false)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        stop.CancelAfter(request.Patience);
        string reason;
        try
        {
            Sections.Add((title, Tag("div", write(stop.Token))));
            return true;
        }
        catch (ModelException problem)
        {
            reason = string.Join(
                ' ', problem.Diagnostics.Select(one => $"Line {one.Span.Line} ({one.Rule.Code}): {one.Message}"));
        }
        catch (ArithmeticException problem)
        {
            reason = problem.Message;
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            reason = $"it took more than {request.Patience.TotalSeconds} s; its own command has no such limit";
        }

        if (!isTrial)
        {
            Sections.Add((title, Tag("p", Tag("strong", "Not computed: "), reason).Classed("problem")));
            Failures.Add((title, reason));
        }

        return false;
    }
}
