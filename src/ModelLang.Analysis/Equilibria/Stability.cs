using System.Collections.Immutable;
using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using ModelLang.Runtime.Numbers;

namespace ModelLang.Analysis.Equilibria;

/// <summary>What happens near an equilibrium or a cycle.</summary>
/// <param name="Eigenvalues">Fastest growing first; none where the model has no derivatives.</param>
/// <param name="IsStable">Whether it is asymptotically stable; null where that is undecided.</param>
/// <param name="Kind">node, spiral, saddle, center or degenerate.</param>
/// <param name="Reason">How stability was decided, or why it was not, where the eigenvalues do not tell.</param>
internal sealed record Verdict(ImmutableArray<Complex> Eigenvalues, bool? IsStable, string Kind, string? Reason = null);

/// <summary>Decides stability, and takes no sign on trust that rounding could have changed.</summary>
internal static class Stability
{
    public const string Degenerate = "degenerate";

    private const int RootsShown = 6;

    /// <summary>In a few words, such as "spiral, stable".</summary>
    public static string Summary(Verdict verdict) =>
        (verdict.Kind == Degenerate || verdict.Eigenvalues.Length < 2 ? "" : verdict.Kind + ", ")
        + verdict.IsStable switch { true => "stable", false => "unstable", null => "stability undecided" };

    public static Verdict Of(SteadySystem system, Root root)
    {
        bool isDiscrete = system.Model.IsDiscrete;
        Matrix<double> jacobian = system.Reduce(system.Dynamics(root.Point));
        if (!jacobian.ForAll(double.IsFinite, Zeros.Include))
        {
            bool repels = jacobian.RowCount == 1 && jacobian[0, 0] > 0;
            return new(
                [], repels || !root.IsIsolated ? false : null, Degenerate, "a slope is infinite or undefined here");
        }

        Interval[] box = Doubt(system, root.Point);
        Interval[][] slopes = system.Dynamics(box);
        (Complex Value, bool IsCritical)[] modes = Modes(system, jacobian, slopes);
        if (system.Model.HasDelays)
        {
            modes = WithDelays(system, root.Point, modes.Count(mode => mode.Value == 0));
        }

        ImmutableArray<Complex> values = [.. modes.Select(mode => mode.Value)];
        Complex[] critical = [.. modes.Where(mode => mode.IsCritical).Select(mode => mode.Value)];
        int growing = modes.Count(mode => !mode.IsCritical && LocalSpectrum.Growth(mode.Value, isDiscrete) > 0);
        bool decays = growing + critical.Length < modes.Length;
        string kind = growing > 0 && decays && !system.Model.HasDelays ? "saddle"
            : critical.Length > 0 && growing == 0
                ? (critical.All(value => value.Imaginary != 0) ? "center" : Degenerate)
            : critical.Length > 0 ? Degenerate
            : values is [{ Imaginary: not 0 }, ..] ? "spiral" : "node";
        if (!root.IsIsolated)
        {
            string? why = growing > 0 ? null : "its neighbours are at rest too, so they do not return";
            return new(values, false, Degenerate, why);
        }

        if (!system.Residual(box).All(range => range.IsContinuous)
            || slopes.Any(column => column.Any(slope => !double.IsFinite(slope.Width)))
            || (system.Model.HasSwitches && HasKink(system, root.Point, jacobian)))
        {
            return new(
                values, null, Degenerate, "the rates have a kink or a jump here, and the eigenvalues are of one side");
        }

        if (growing > 0 || critical.Length == 0)
        {
            return new(values, growing == 0, kind);
        }

        (bool? isStable, string reason) = system.Model.HasDelays
            ? (null, "a characteristic root has real part 0")
            : NormalForm.Decide(system, box, critical);
        return new(values, isStable, kind, reason);
    }

    /// <summary>A box that holds the exact root, as far as rounding in the residual leaves that open.</summary>
    public static Interval[] Doubt(SteadySystem system, double[] point)
    {
        Interval[] residual = system.Residual([.. point.Select(Interval.Of)]);
        double[] scale = system.Scale(point);
        var errors = new ScaledMatrix(system.Jacobian(point), scale).Inverse()?.PointwiseAbs()
            .Multiply(CreateVector.Dense(Array.ConvertAll(residual, range => range.Magnitude)));
        return [.. point.Select((x, i) => x == 0
            ? Interval.Intersect(
                SteadySystem.Around(0, 1e-100 * scale[i]), Interval.Hull(system.Model.Region[i], default))
            : SteadySystem.Around(x, Math.Abs(x) * Math.Clamp(8 * (errors?[i] ?? 0) / Math.Abs(x), 1e-14, 1e-3)))];
    }

    private static bool HasKink(SteadySystem system, double[] point, Matrix<double> jacobian)
    {
        double[] Beside(int side) => [.. point.Select((x, i) => Math.Max(
            x + (side * 1e-12 * (i + 1) * (x == 0 ? system.Model.Typical[i] : Math.Abs(x))),
            Math.Min(x, system.Model.Region[i].Low)))];
        double Jump(int side) => (system.Reduce(system.Dynamics(Beside(side))) - jacobian).InfinityNorm();
        return Math.Max(Jump(1), Jump(-1)) > (1e-4 * jacobian.InfinityNorm()) + 1e-9;
    }

    // An eigenvalue is as uncertain as it moves when the Jacobian's entries move within their bounds.
    private static (Complex, bool)[] Modes(SteadySystem system, Matrix<double> jacobian, Interval[][] slopes)
    {
        bool isDiscrete = system.Model.IsDiscrete;
        Complex[] values = LocalSpectrum.Of(jacobian, isDiscrete);
        var random = new Random(1);
        double Jitter(Interval slope) => double.IsFinite(slope.Width) && slope.Magnitude > 1e-70
            ? (slope.Width + (1e-15 * slope.Magnitude)) * (0.5 + random.NextDouble()) * (random.Next(2) - 0.5)
            : 0;
        Matrix<double> Shake() =>
            system.Reduce(CreateMatrix.Dense(system.Size, system.Size, (i, j) => Jitter(slopes[j][i])));
        Complex[][] shaken = [.. Enumerable.Range(0, system.Size > 100 ? 1 : 4)
            .Select(_ => LocalSpectrum.Of(jacobian + Shake(), isDiscrete))];
        double Moved(Complex value) => shaken.Max(others => others.Min(other => (other - value).Magnitude));
        return [.. values.Select(value => Tidy(value, (8 * Moved(value)) + (1e-14 * value.Magnitude), isDiscrete))];
    }

    // A root is 0 exactly when the Jacobian of a steady past is singular, which is the surer test.
    private static (Complex, bool)[] WithDelays(SteadySystem system, double[] point, int zeros)
    {
        Complex[] roots = LocalSpectrum.Of(system, point, RootsShown);
        HashSet<int> nearest =
            [.. roots.Index().OrderBy(root => root.Item.Magnitude).Take(zeros).Select(root => root.Index)];
        return [.. roots.Select(
            (root, i) => nearest.Contains(i) ? (0, true) : Tidy(root, 1e-11 * root.Magnitude, false))];
    }

    private static (Complex, bool) Tidy(Complex value, double doubt, bool isDiscrete)
    {
        bool isCritical = Math.Abs(LocalSpectrum.Growth(value, isDiscrete)) <= doubt;
        double Clean(double part) => Math.Abs(part) <= doubt ? 0 : part;
        Complex clean = new(Clean(value.Real), Clean(value.Imaginary));
        return (isDiscrete && isCritical && clean.Imaginary == 0 ? Math.Sign(value.Real) : clean, isCritical);
    }
}
