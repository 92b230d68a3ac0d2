using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Numbers;
using ModelLang.Runtime.Stepping;

namespace ModelLang.Runtime.Solving;

/// <summary>
/// One trajectory, followed forward in time. Steps do not depend on the times asked for, up to the end time in the
/// settings; the run may go on beyond that.
/// </summary>
internal sealed unsafe class Simulation : IRun
{
    private readonly Integrator<Scalar> integrator;
    private readonly Workspace<Scalar> work;
    private readonly double[] state;
    private bool stepIsOpen, isObserved;

    /// <exception cref="SolverException">The run cannot start.</exception>
    public Simulation(
        CompiledModel model, Settings settings, SolverOptions options, CancellationToken cancellation = default)
    {
        (Options, Cancellation) = (options, cancellation);
        integrator = new Integrator<Scalar>(model, options, needsDenseOutput: true);
        work = integrator.Work;
        state = new double[work.Count];
        Restart(settings);
    }

    public SolverOptions Options { get; }

    public CancellationToken Cancellation { get; set; }

    public double Time { get; private set; }

    /// <summary>The state at <see cref="Time"/>, after any event at that time.</summary>
    public ReadOnlySpan<double> State => state;

    public SolverStatistics Statistics =>
        new(integrator.Methods.Name, (long)integrator.Control->Steps.Value, work.RhsCalls);

    public IEnumerable<string> Warnings => integrator.Audit?.WarningsOf(0) ?? [];

    /// <summary>Begins another run of the same model, which is cheaper than making a new simulation.</summary>
    /// <exception cref="SolverException">The run cannot start.</exception>
    public void Restart(Settings settings)
    {
        (stepIsOpen, isObserved, work.RhsCalls) = (false, false, 0);
        integrator.Give(settings);
        integrator.Start(Masks.Every<Scalar>());
        Time = work.Frame[ModelLayout.StartSlot].Value;
        ThrowIfFailed();
        new Span<double>(work.State, state.Length).CopyTo(state);
    }

    /// <exception cref="SolverException">The run cannot get there.</exception>
    public void AdvanceTo(double time)
    {
        if (!(time >= Time && double.IsFinite(time)))
        {
            throw new ArgumentOutOfRangeException(nameof(time), time, "A run goes forward to finite times.");
        }

        double reached = time + (Math.Abs(time) * StepSize.Rounding);
        while (true)
        {
            Cancellation.ThrowIfCancellationRequested();
            ThrowIfFailed();
            if (stepIsOpen && work.End.Value <= reached)
            {
                integrator.Commit();
                stepIsOpen = false;
            }
            else if (stepIsOpen || work.Time.Value >= time - (Math.Abs(time) * StepSize.Rounding))
            {
                break;
            }
            else
            {
                integrator.AllowUntil(time);
                stepIsOpen = integrator.TryStep();
            }
        }

        (Time, isObserved) = (time, false);
        if (stepIsOpen && time > work.Time.Value)
        {
            fixed (double* result = state)
            {
                integrator.Stepper.Interpolate((new Scalar(time) - work.Time) / work.Step, (Scalar*)result);
            }
        }
        else
        {
            new Span<double>(work.State, state.Length).CopyTo(state);
        }

        GC.KeepAlive(this);
    }

    /// <summary>A state, a setting or a <c>let</c> at <see cref="Time"/>.</summary>
    /// <exception cref="SolverException">It needs data that a series does not have.</exception>
    public double Read(Quantity quantity)
    {
        if (quantity.Variable.Kind == VariableKind.State)
        {
            return state[quantity.Slot];
        }

        if (quantity.Variable.Kind == VariableKind.Let && !isObserved)
        {
            work.Kernel.Fault = null;
            fixed (double* values = state)
            {
                work.Motion.Observe(new Scalar(Time), (Scalar*)values, work.Frame);
            }

            isObserved = true;
        }

        double value = work.Frame[quantity.Slot].Value;
        return double.IsNaN(value) && isObserved && work.Kernel.Fault is string fault
            ? throw Failures.Unavailable(quantity.Name, Time, fault)
            : value;
    }

    private void ThrowIfFailed()
    {
        if (integrator.Outcomes.Failure(0) is { } failure)
        {
            throw failure;
        }
    }
}
