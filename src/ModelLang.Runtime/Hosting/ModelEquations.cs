using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using ModelLang.Runtime.Hosting;
using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Numbers;

namespace ModelLang;

/// <summary>
/// A model's functions at fixed parameter values, for use with another solver. Events are not part of them.
/// Matrices are written row by row. It is safe to call from many threads.
/// </summary>
public sealed class ModelEquations
{
    private readonly ModelHost host;
    private readonly Settings settings;
    private readonly int[] allStates;
    private readonly double[] initial;
    private readonly ConcurrentBag<Worker> idle = [];

    internal ModelEquations(ModelHost host, Settings settings)
    {
        ModelLayout layout = host.Model.Layout;
        if (layout.LagCount > 0)
        {
            throw new NotSupportedException(
                $"The rates of {layout.Name} depend on its past, so they are no function of the present state.");
        }

        (this.host, this.settings) = (host, settings);
        allStates = [.. Enumerable.Range(0, layout.StateCount)];
        initial = host.Prepare(settings).AsSpan(ModelLayout.FirstInitialSlot, layout.StateCount).ToArray();
    }

    /// <summary>The states in their order, with those that the compiler adds for stages and earlier values.</summary>
    public IReadOnlyList<string> States => field ??= [.. host.Names.Variables
        .Where(variable => variable.Kind == VariableKind.State)
        .OrderBy(variable => variable.Offset)
        .SelectMany(Quantity.All)
        .Select(state => state.Name)];

    /// <summary>The rows and columns of F and V. Empty when the model has no such split.</summary>
    public IReadOnlyList<string> Infected => field ??= [.. host.Infected.Select(state => States[state])];

    /// <summary>The state at the start.</summary>
    public ReadOnlySpan<double> InitialState => initial;

    /// <summary>The derivative of each state, or in discrete time its next value.</summary>
    public void Rates(double t, ReadOnlySpan<double> state, Span<double> result)
    {
        Worker worker = Take(state, result, allStates.Length);
        state.CopyTo(worker.State);
        worker.Plain.Evaluate(KernelMethod.Rates, new(t), Scalars(worker.State), Scalars(result));
        Release(worker, worker.Plain.Kernel.Fault, result);
    }

    /// <summary>The exact derivatives of the rates (rows) by the states (columns).</summary>
    public void Jacobian(double t, ReadOnlySpan<double> state, Span<double> result) =>
        Derivatives(KernelMethod.Rates, 1, allStates, t, state, result);

    /// <summary>F: the derivatives of new infections by the infected states. Give it the disease-free state.</summary>
    /// <exception cref="InvalidOperationException">The model has no sound split; the message says why.</exception>
    public void NewInfections(double t, ReadOnlySpan<double> state, Span<double> result) =>
        Derivatives(KernelMethod.NewInfections, 1, Split, t, state, result);

    /// <summary>V, where the infected change by F − V; in discrete time T, where the next step is F + T.</summary>
    /// <exception cref="InvalidOperationException">The model has no sound split; the message says why.</exception>
    public void Transitions(double t, ReadOnlySpan<double> state, Span<double> result) =>
        Derivatives(KernelMethod.Transitions, host.Model.Layout.IsDiscrete ? 1 : -1, Split, t, state, result);

    private int[] Split => host.Infected.Length > 0
        ? host.Infected
        : throw new InvalidOperationException($"{host.Model.Layout.Name} has no F and V: {host.WhyNoSplit}");

    private static Span<Scalar> Scalars(Span<double> values) =>
        MemoryMarshal.Cast<double, Scalar>(values);

    private void Derivatives(
        KernelMethod method, double sign, int[] states, double t, ReadOnlySpan<double> state, Span<double> result)
    {
        Worker worker = Take(state, result, (long)states.Length * states.Length);
        double[,] matrix = worker.Linear.Jacobian(method, t, state, states, states);
        for (int i = 0; i < result.Length; i++)
        {
            result[i] = (sign * matrix[i / states.Length, i % states.Length]) + 0.0;
        }

        Release(worker, worker.Linear.Fault, result);
    }

    private Worker Take(ReadOnlySpan<double> state, ReadOnlySpan<double> result, long resultLength)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(state.Length, allStates.Length);
        ArgumentOutOfRangeException.ThrowIfNotEqual(result.Length, resultLength);
        return idle.TryTake(out Worker? worker) ? worker : new Worker(host.Model, settings);
    }

    private void Release(Worker worker, string? fault, ReadOnlySpan<double> result)
    {
        idle.Add(worker);
        if (fault is not null && result.Contains(double.NaN))
        {
            throw new ArithmeticException(fault);
        }
    }

    private sealed class Worker(CompiledModel model, Settings settings)
    {
        /// <summary>A copy, since a caller may ask for the rates in place.</summary>
        public double[] State { get; } = new double[model.Layout.StateCount];

        public PreparedKernel<Scalar> Plain => field ??= new(model, settings);

        public Linearization Linear => field ??= new(model, settings);
    }
}
