using System.Collections.Immutable;
using ModelLang.Analysis.Fitting;
using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Numbers;

namespace ModelLang.Engine.Fitting;

/// <summary>Finds the settings that a request estimates, with their starting values and bounds.</summary>
internal static class Unknowns
{
    private const int Most = 500;

    public static ImmutableArray<Unknown> Of(Workspace workspace, Settings settings, FitRequest request)
    {
        Quantity[] chosen = [.. request.Estimate.SelectMany(workspace.Names.Settable).Distinct()];
        if (chosen.Length is 0 or > Most)
        {
            throw new UsageException($"--estimate must name from 1 to {Most} values, not {chosen.Length}");
        }

        var bounds = new Dictionary<Quantity, (double Low, double High)>();
        foreach ((string name, double low, double high) in request.Bounds)
        {
            Quantity[] named = [.. workspace.Names.Settable(name).Intersect(chosen)];
            if (named.Length == 0)
            {
                throw new UsageException($"'{name}' has bounds, but --estimate does not name it");
            }

            foreach (Quantity quantity in named)
            {
                bounds[quantity] = low < high ? (low, high) : throw new UsageException(
                    $"the lower bound of '{name}' must be below its upper bound; to fix its value, use --set");
            }
        }

        Scalar[] frame = new PreparedKernel<Scalar>(workspace.Runner, settings).Frame.ToArray();
        return [.. chosen.Select(quantity =>
        {
            (double low, double high) =
                bounds.GetValueOrDefault(quantity, (double.NegativeInfinity, double.PositiveInfinity));
            double start = frame[quantity.Slot].Value;
            return double.IsFinite(start)
                ? new Unknown(quantity.Name, quantity.Slot, Math.Clamp(start, low, high), low, high)
                : throw new ArithmeticException(
                    $"'{quantity.Name}' is {start.Show()}; give it a starting value with --set");
        })];
    }
}
