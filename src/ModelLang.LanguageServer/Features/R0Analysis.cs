using System.Runtime.CompilerServices;
using ModelLang.Compiler.Diagnostics;
using ModelLang.Engine;
using ModelLang.Engine.Reproduction;
using ModelLang.LanguageServer.Documents;

namespace ModelLang.LanguageServer.Features;

/// <summary>A line for the code lens, and Markdown for the hover.</summary>
internal sealed record R0Summary(string Headline, string Details)
{
    public static R0Summary None(string reason) => new($"No R0: {reason}", Markdown.Text($"No R0: {reason}"));
}

/// <summary>
/// Computes R0 once for a version, only when asked, one model at a time, and stops when the text changes.
/// </summary>
/// <param name="compute">Null where the user does not let models run.</param>
internal sealed class R0Analysis(R0Analysis.Method? compute)
{
    private const int Digits = 6, MostSeconds = 60;

    private readonly ConditionalWeakTable<Snapshot, Task<R0Summary>> results = [];
    private readonly Lock gate = new();
    private Task last = Task.CompletedTask;

    public delegate R0Summary Method(Snapshot model, CancellationToken cancellation);

    public static R0Summary Compute(Snapshot model, CancellationToken cancellation)
    {
        ReproductionResult result = ReproductionQuestion.Answer(model.OpenWorkspace(cancellation), cancellation);
        string value = result.R0.Show(Digits);
        string caution = result.Warnings.IsEmpty ? "" : $" (warning: {result.Warnings[0]})";
        return new R0Summary($"R0 = {value}{caution}", Markdown.Join(
        [
            Markdown.Code(result.Formula is null ? [$"R0 = {value}"] : [$"R0 = {result.Formula}", $"   = {value}"]),
            .. result.Warnings.Select(warning => $"**Warning:** {Markdown.Text(warning)}"),
            .. result.Remarks.Select(Markdown.Text),
        ]));
    }

    public Task<R0Summary> OfAsync(Check check, Snapshot snapshot)
    {
        if (compute is null || snapshot.Model is null)
        {
            return Task.FromResult(
                R0Summary.None(compute is null ? "the workspace is not trusted." : "the model has errors."));
        }

        lock (gate)
        {
            return results.GetValue(snapshot, _ =>
            {
                Task<R0Summary> result = RunAfterAsync(last, snapshot, check.Outdated);
                last = result;
                return result;
            }).WaitAsync(check.Outdated);
        }
    }

    private async Task<R0Summary> RunAfterAsync(Task earlier, Snapshot model, CancellationToken outdated)
    {
        await earlier.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(outdated);
        limit.CancelAfter(TimeSpan.FromSeconds(MostSeconds));
        try
        {
            return await OwnThread.Run(() => compute!(model, limit.Token), limit.Token);
        }
        catch (OperationCanceledException) when (!outdated.IsCancellationRequested)
        {
            return R0Summary.None($"it takes more than {MostSeconds} seconds. Run 'modellang r0'.");
        }
        catch (Exception problem)
            when (problem is ModelException or ArithmeticException or SolverException or UsageException)
        {
            return R0Summary.None(problem.Message);
        }
    }
}
