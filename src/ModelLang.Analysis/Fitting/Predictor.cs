using System.Collections.Immutable;
using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Solving;

namespace ModelLang.Analysis.Fitting;

/// <summary>Runs a model for what it says each observation should be, and for that value's sensitivities.</summary>
internal sealed class Predictor
{
    private readonly AugmentedModel augmented;
    private readonly ImmutableArray<Signal> signals;
    private readonly ImmutableArray<Observation> observations;
    private readonly CancellationToken cancellation;
    private readonly double[] times;
    private readonly bool isPlain;
    private SolverOptions options;
    private Simulation? simulation;

    /// <summary>Sensitivities are taken by the settings in <paramref name="slots"/>, which may be none.</summary>
    public Predictor(FitTask task, ImmutableArray<int> slots, CancellationToken cancellation)
    {
        (signals, observations, options, this.cancellation) =
            (task.Signals, task.Observations, task.Solver, cancellation);
        Quantity[] counted = [.. signals.Where(s => s.Reading == Reading.Integral).Select(s => s.Quantity).Distinct()];
        augmented = new AugmentedModel(task.Model, [.. counted], slots);
        isPlain = counted.Length + slots.Length == 0;
        times = [.. observations.SelectMany(o => new[] { o.Since, o.Time }).Distinct().Order()];
    }

    /// <summary>The steps of the last run.</summary>
    public long Steps => simulation?.Statistics.Steps ?? 0;

    /// <summary>Numbers computed so far: a measure of effort that does not depend on the machine.</summary>
    public double Work { get; private set; }

    public void LimitSteps(long steps) => (options, simulation) = (options with { MaxSteps = steps }, null);

    /// <summary>The predictions, and then for each slot δ times their derivatives.</summary>
    /// <exception cref="ArithmeticException">The model cannot be run with these settings.</exception>
    public double[][] Run(Settings settings, double[] deltas)
    {
        cancellation.ThrowIfCancellationRequested();
        settings = settings.With(ModelLayout.EndSlot, times[^1]);
        settings = isPlain ? settings : augmented.Translate(settings, deltas);
        simulation?.Restart(settings);
        simulation ??= new Simulation(isPlain ? augmented.Inner : augmented, settings, options, cancellation);
        if (simulation.Time > times[0])
        {
            throw new ArithmeticException(FormattableString.Invariant(
                $"the run starts at t = {simulation.Time}, after the data begin at t = {times[0]}"));
        }

        int parts = 1 + deltas.Length;
        Quantity[][] places = [.. signals.Select(signal => Places(signal.Quantity, parts))];
        double[,,] readings = new double[times.Length, signals.Length, parts];
        try
        {
            for (int row = 0; row < times.Length; row++)
            {
                simulation.AdvanceTo(times[row]);
                for (int signal = 0; signal < signals.Length; signal++)
                {
                    for (int part = 0; part < parts; part++)
                    {
                        readings[row, signal, part] = Read(signals[signal], places[signal][part], part);
                    }
                }
            }
        }
        finally
        {
            Work += (simulation.Statistics.RhsCalls + times.Length) * (10.0 + augmented.Layout.StateCount);
        }

        return [.. Enumerable.Range(0, parts).Select(part => observations.Select(o => At(o.Time, o.Signal, part)
            - (signals[o.Signal].Reading == Reading.Value ? 0 : At(o.Since, o.Signal, part))).ToArray())];

        double At(double time, int signal, int part) => readings[Array.BinarySearch(times, time), signal, part];
    }

    private Quantity[] Places(Quantity quantity, int parts) => isPlain
        ? [quantity]
        : [.. Enumerable.Range(0, parts).Select(part => augmented.Locate(quantity, part == 0 ? null : part - 1))];

    private double Read(Signal signal, Quantity place, int part)
    {
        if (signal.Reading != Reading.Integral && signal.Quantity.Variable.Kind != VariableKind.State)
        {
            return simulation!.Read(place);
        }

        int state = signal.Reading == Reading.Integral
            ? augmented.Inner.Layout.StateCount + augmented.Counted.IndexOf(signal.Quantity)
            : signal.Quantity.Slot;
        ReadOnlySpan<double> y = simulation!.State;
        return part == 0 ? y[state] : y[(part * augmented.Width) + state] - y[state];
    }
}
