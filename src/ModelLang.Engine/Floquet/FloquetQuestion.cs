using System.Numerics;
using ModelLang.Analysis.Floquet;
using ModelLang.Analysis.Periodic;
using ModelLang.Analysis.Reproduction;
using ModelLang.Compiler.Diagnostics;
using ModelLang.Engine.Reproduction;

namespace ModelLang.Engine.Floquet;

/// <summary>The Floquet multipliers of the infected states at the disease-free solution, or of a cycle.</summary>
internal static class FloquetQuestion
{
    /// <summary>The largest Floquet matrix for an answer, and for a check of the other route's.</summary>
    private const int MostRows = 640, MostRowsToCheck = 200;

    /// <summary>How closely the logarithms of multipliers must agree, or hold still, to be trusted.</summary>
    private const double Trusted = 1e-6;

    /// <exception cref="ModelException">An assumption fails.</exception>
    /// <exception cref="ArithmeticException">The computation does.</exception>
    public static FloquetResult Answer(
        Workspace workspace, FloquetRequest request, CancellationToken cancellation = default)
    {
        if (workspace.Staged.States.IsEmpty)
        {
            throw new ArithmeticException("the model has no state, so it has no multipliers");
        }

        if (request.OfCycle)
        {
            return request.Method == FloquetMethod.Monodromy
                ? CycleQuestion.Answer(workspace, cancellation)
                : throw new UsageException(
                    "the multipliers of a cycle come from its monodromy matrix; leave out the method");
        }

        var invasion = new Invasion(workspace, needsPeriod: true);
        PeriodicSystem system = invasion.Ask(
            workspace.Settings,
            solution => new InfectionSlopes(solution, checkSigns: false).Sample(cancellation),
            cancellation);
        bool byFourier = request.Method == FloquetMethod.Fourier;
        Complex[] direct = Exponents.ByMonodromy(system, cancellation);
        FourierSpectrum? fourier = system.HasEvents
            ? null
            : FloquetMatrix.Of(system, byFourier ? MostRows : MostRowsToCheck, cancellation);
        double fastest = direct.Select(e => Math.Abs(e.Real)).Where(double.IsFinite).DefaultIfEmpty().Max();
        double allowed = Trusted * (1 + (1e-2 * system.Period * fastest));
        bool isConverged = fourier?.Change <= allowed;
        bool agree = isConverged
            && Exponents.Distance(Visible(direct, system), fourier!.Exponents, system.Period) <= 10 * allowed;
        if (byFourier ? !agree : isConverged && !agree)
        {
            throw new ArithmeticException(isConverged
                ? $"the monodromy and Fourier routes disagree, with the growth rates {direct[0].Real.Show()} and "
                    + $"{fourier!.Exponents[0].Real.Show()}; the multipliers are too sensitive to rounding to be "
                    + "trusted"
                : $"the Fourier route {Shortfall(fourier)}; use the monodromy route, which has no such limit");
        }

        Complex[] exponents = byFourier ? fourier!.Exponents : direct;
        string subject = workspace.Staged.Infected.IsEmpty ? "A small population" : "A rare infection";
        string size = fourier?.Harmonics > 1 && !system.IsDiscrete ? $", with {fourier.Harmonics} harmonics" : "";
        return new FloquetResult
        {
            Period = system.Period,
            Method = request.Method,
            States = [.. invasion.Model.Infected.Select(state => invasion.Names[state])],
            Exponents = [.. exponents],
            OtherGrowthRate = !agree ? double.NaN : (byFourier ? direct : fourier!.Exponents)[0].Real,
            Approximations = [.. Approximations.Of(system, cancellation)],
            Remarks =
            [
                Verdict(exponents[0].Real * system.Period, subject),
                agree
                    ? $"The monodromy and Fourier routes agree{size}."
                    : $"The Fourier route does not check this result: it {Shortfall(fourier)}.",
            ],
            Warnings = [.. ReproductionRemarks.LeftOut(invasion)],
        };
    }

    // The Floquet matrix of a map cannot tell a multiplier far below the largest from 0.
    private static IEnumerable<Complex> Visible(Complex[] exponents, PeriodicSystem system) =>
        exponents.Where(exponent => !system.IsDiscrete || (exponent.Real - exponents[0].Real) * system.Period > -15);

    private static string Shortfall(FourierSpectrum? fourier) =>
        fourier is null ? "cannot take events that change the infected states"
        : fourier.Harmonics == 0 ? "would need too large a matrix"
        : $"has not converged with {fourier.Harmonics} harmonics, as happens with abrupt seasons or wide swings";

    private static string Verdict(double logRatio, string subject) =>
        Math.Abs(logRatio) < 1e-9 ? $"{subject} neither grows nor shrinks from one period to the next."
        : logRatio > 0 ? $"{subject} grows from one period to the next."
        : $"{subject} dies out.";
}
