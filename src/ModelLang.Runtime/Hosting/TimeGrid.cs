using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Numbers;

namespace ModelLang.Runtime.Hosting;

/// <summary>The times at which a run reports its state, in increasing order.</summary>
internal sealed record TimeGrid(double Start, double End, long Count, IEnumerable<double> Times)
{
    public const long MaxRows = 1_000_000_000;

    /// <exception cref="UsageException">The request's times make no sense.</exception>
    /// <exception cref="ArithmeticException">Those of the model's own <c>simulate</c> statement make none.</exception>
    public static TimeGrid Of(CompiledModel model, Settings settings, RunRequest request)
    {
        Span<Scalar> frame = new PreparedKernel<Scalar>(model, request.Over(settings)).Frame;
        double start = frame[ModelLayout.StartSlot].Value, end = frame[ModelLayout.EndSlot].Value;
        double step = frame[ModelLayout.StepSlot].Value;
        bool isDiscrete = model.Layout.IsDiscrete;
        bool isRequested = request is not { From: null, To: null, Step: null, Times.IsEmpty: true };
        Exception Refusal(FormattableString reason) => isRequested
            ? new UsageException(FormattableString.Invariant(reason))
            : new ArithmeticException(FormattableString.Invariant(reason) + " (see the model's 'simulate' statement)");

        if (!double.IsFinite(end - start) || end < start || request.Times.Any(time => !(time >= start)))
        {
            double earliest = request.Times.IsEmpty ? end : request.Times.Min();
            throw Refusal(
                $"a run goes forward from t = {start}, so it cannot reach t = {earliest}; change its start or its end");
        }

        step = !double.IsNaN(step) ? step : isDiscrete ? 1 : RoundStep(end - start);
        if (isDiscrete && !request.Times.Concat([start, end, step]).All(double.IsInteger))
        {
            throw Refusal($"this model is discrete in time, so its times and its step must be whole numbers");
        }

        if (!request.Times.IsEmpty)
        {
            return new TimeGrid(start, end, request.Times.Length, request.Times.Sort());
        }

        // A last interval that is only rounding error is no interval.
        double intervals = Math.Ceiling((end - start) / step * (1 - 1e-12));
        return !(step > 0) ? throw Refusal($"the step between rows must be above 0, not {step}")
            : intervals >= MaxRows || (intervals > 0 && end - step == end)
                ? throw Refusal($"a step of {step} from {start} to {end} is too small (the limit is {MaxRows:N0} rows)")
            : new TimeGrid(start, end, (long)intervals + 1, Regular(start, step, (long)intervals).Append(end));
    }

    // 1, 2 or 5 times a power of ten, for 100 to 250 rows.
    private static double RoundStep(double span)
    {
        double decade = Math.Pow(10, Math.Floor(Math.Log10(span / 100))), ratio = span / 100 / decade;
        return span == 0 ? 1 : decade * (ratio >= 5 ? 5 : ratio >= 2 ? 2 : 1);
    }

    private static IEnumerable<double> Regular(double start, double step, long count)
    {
        for (long i = 0; i < count; i++)
        {
            yield return DecimalGrid.Point(start, i * step);
        }
    }
}
