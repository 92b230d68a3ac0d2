using System.Numerics;
using ModelLang.Analysis.Floquet;
using ModelLang.Analysis.Periodic;
using ModelLang.Analysis.Reproduction;
using ModelLang.Compiler.Derivation.Infection;
using ModelLang.Compiler.Diagnostics;
using ModelLang.Compiler.Lowering;
using ModelLang.Compiler.Syntax;
using ModelLang.Compiler.Text;
using ModelLang.Engine.Reproduction;
using ModelLang.Runtime.Kernels;
using ModelLang.Symbolic;

namespace ModelLang.Engine.Floquet;

/// <summary>The period and multipliers of the periodic orbit that a model's run approaches.</summary>
internal sealed class CycleQuestion
{
    private const int MostStates = 500;

    private readonly Workspace workspace;
    private readonly Unroller unrolled;
    private readonly LoweredModel model;
    private readonly string[] names;
    private readonly int[] moving, repeating;

    private CycleQuestion(Workspace workspace)
    {
        (this.workspace, unrolled) = (workspace, new Unroller(workspace.Staged));
        (model, names) = (unrolled.Model, [.. new StateTable(workspace.Staged).Names]);
        if ((model.Stays.FirstOrDefault()?.Span ?? Find(Traits.Past | Traits.Integral)) is SourceSpan delay)
        {
            throw new ModelException(InfectionRules.PeriodicDelay(delay));
        }

        if (model.Events.FirstOrDefault(e => e.Kind == TriggerKind.When) is ModelEvent conditional)
        {
            throw new ModelException(InfectionRules.ConditionOnCycle(conditional.Span));
        }

        repeating =
            [.. Enumerable.Range(0, model.Events.Length).Where(index => model.Events[index].Kind == TriggerKind.Every)];
        moving = WithoutCounters();
    }

    public static FloquetResult Answer(Workspace workspace, CancellationToken cancellation) =>
        workspace.Frame.StateCount > MostStates
        ? throw new ArithmeticException($"the multipliers of a cycle are computed for up to {MostStates} states")
        : new CycleQuestion(workspace).Answer(cancellation);

    private FloquetResult Answer(CancellationToken cancellation)
    {
        CompiledModel compiled = workspace.Runner;
        Settings settings = workspace.Settings;
        var kernel = new Linearization(compiled, settings);
        double beat = Beat(kernel);
        double quiet = Timeline.Repeats(compiled, kernel.Frame).Select(times => times.First)
            .DefaultIfEmpty(double.NegativeInfinity).Max();
        CycleSearch search = double.IsNaN(beat)
            ? new FreeCycleSearch(compiled, settings, moving, cancellation) { Quiet = quiet }
            : new DrivenCycleSearch(compiled, settings, moving, repeating, beat, cancellation) { Quiet = quiet };
        PeriodicOrbit cycle = search.Find();
        if (!(cycle.Doubt < 1e-5))
        {
            throw new ArithmeticException(
                $"the cycle has period {cycle.Orbit.Duration.Show()}, but its multipliers fail a check "
                + $"by {cycle.Doubt.Show(2)}. That happens when a rate jumps as a state passes a level; make the jump "
                + "a steep curve");
        }

        double period = double.IsNaN(beat) ? cycle.Orbit.Duration : beat * Math.Round(cycle.Orbit.Duration / beat);
        OrbitTrace trace = DiseaseFreeView.Trace(cycle.Orbit, moving, names, varyingOnly: false)!;
        return new FloquetResult
        {
            Period = period,
            Method = FloquetMethod.Monodromy,
            States = [.. moving.Select(state => names[state])],
            Exponents = [.. cycle.Exponents],
            Cycle = trace with { Times = [.. trace.Times.Select(time => time - trace.Times[0])] },
            Remarks = [.. Remarks(cycle.Exponents, period, beat)],
        };
    }

    private IEnumerable<string> Remarks(Complex[] exponents, double period, double beat)
    {
        int neutral =
            exponents.Count(exponent => Math.Abs(exponent.Real * period) < 1e-6) - (double.IsNaN(beat) ? 1 : 0);
        yield return exponents[0].Real * period > 1e-6
            ? "The cycle is unstable: the run stays on it only because it lies exactly on it."
            : neutral == 0 ? "The cycle is stable."
            : $"The cycle is neutral in {neutral} direction{(neutral == 1 ? "" : "s")}, as with a conserved quantity, "
                + "and unstable in none.";
        if (double.IsNaN(beat))
        {
            yield return "A shift along the orbit adds a multiplier of exactly 1.";
        }
        else if (period > beat && (beat > 1 || !model.IsDiscrete))
        {
            yield return $"It repeats after {Math.Round(period / beat)} periods of the forcing.";
        }

        if (moving.Length < names.Length)
        {
            yield return $"No rate depends on {ReproductionRemarks.List(names.Where((_, i) => !moving.Contains(i)))}, "
                + "so that is left out.";
        }
    }

    // The period of the forcing, 1 for a map without any, and NaN for differential equations without any.
    private double Beat(Linearization kernel)
    {
        double period = kernel.Frame[ModelLayout.PeriodSlot];
        if ((Find(Traits.Time) ?? (repeating is [int first, ..] ? model.Events[first].Span : null)) is not { } forcing)
        {
            return model.IsDiscrete ? 1 : double.NaN;
        }

        if (double.IsNaN(period))
        {
            throw new ModelException(InfectionRules.NoPeriod(forcing));
        }

        try
        {
            new PeriodCheck(workspace.Runner, kernel, period, repeating, thorough: true)
                .Require(moving, PeriodCheck.Generic(kernel.InitialState.ToArray()));
            return period;
        }
        catch (AssumptionException failure)
        {
            throw new ModelException(InfectionRules.WrongPeriod(
                failure.Event >= 0 ? model.Events[failure.Event].Span : forcing, failure.Message));
        }
    }

    private SourceSpan? Find(Traits any) => RateTerms.Of(model).FirstOrDefault(term => term.Value.Has(any))?.Span;

    // A state that nothing reads only adds up what passes, and need never repeat.
    private int[] WithoutCounters()
    {
        IEnumerable<Expr> readers = unrolled.Rates
            .Zip(unrolled.States.Elements, (rate, state) => DiseaseFreePlan.Increment(rate, state, model.IsDiscrete))
            .Concat(repeating.SelectMany(index => model.Events[index].Assignments).Select(jump => jump.Value));
        int[] read = [.. Dag.PostOrder(readers).Where(DiseaseFreePlan.IsState).Select(unrolled.States.IndexOf).Order()];
        return read.Length > 0 ? read : [.. Enumerable.Range(0, names.Length)];
    }
}
