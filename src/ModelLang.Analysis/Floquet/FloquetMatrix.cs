using System.Numerics;
using ModelLang.Analysis.Numerics;
using ModelLang.Analysis.Periodic;

namespace ModelLang.Analysis.Floquet;

/// <summary>Exponents from a truncated Floquet matrix.</summary>
/// <param name="Exponents">Empty when no truncation gave the right number of them.</param>
/// <param name="Harmonics">How many were kept, beside the mean.</param>
/// <param name="Change">How far the last growth of the truncation moved the logarithm of a multiplier.</param>
internal sealed record FourierSpectrum(Complex[] Exponents, int Harmonics, double Change);

/// <summary>
/// The Fourier-block matrix (9) of Boender et al. (2012), in sines and cosines so that it is real. Its eigenvalues
/// are the exponents plus every multiple of iω. Those of one strip of height ω are the exponents; the truncation
/// spoils those far from the real axis, which are dropped.
/// </summary>
internal static class FloquetMatrix
{
    /// <summary>
    /// Changes in the logarithm of a multiplier: one that ends the search, and one that is too large.
    /// </summary>
    private const double Converged = 1e-9, Unsteady = 1e-7;

    private const int FewStates = 6, LevelledHarmonics = 72;

    /// <summary>The strip ends a little above ω/2, where the exponents of negative multipliers lie.</summary>
    private const double Edge = 0.5 + 1e-3;

    /// <summary>
    /// Grows the truncation of each block until its exponents hold still, or its matrix has this many rows.
    /// </summary>
    public static FourierSpectrum Of(PeriodicSystem system, int mostRows, CancellationToken cancellation)
    {
        FourierSpectrum[] parts = [.. system.Blocks().Select(system.Within).Select(block =>
            block.IsDiscrete ? OfMap(block, mostRows) : OfFlow(block, mostRows, cancellation))];
        return new(
            Exponents.Sorted(parts.SelectMany(part => part.Exponents), 1),
            parts.Max(part => part.Harmonics),
            parts.Max(part => part.Change));
    }

    private static FourierSpectrum OfFlow(PeriodicSystem system, int mostRows, CancellationToken cancellation)
    {
        int most = ((mostRows / system.Size) - 1) / 2;
        var result = new FourierSpectrum([], 0, double.PositiveInfinity);
        if (system.Size == 1 || most < 6)
        {
            // Numbers commute, so the exponent of one state is its mean rate (equation 35 of the paper).
            return system.Size > 1 ? result : new([system.Means().New[0, 0] + system.Means().Remainder[0, 0]], 0, 0);
        }

        var harmonics = new Harmonics(system, Math.Clamp(3 * system.Pieces.Count / 2, 2 * most, 8192), cancellation);
        double omega = Math.Tau / system.Period;
        int[] ranked = [.. Ranked(harmonics, omega).Take(most)];
        bool mayLevel = system.Size <= FewStates;
        for (int kept = 4; ; kept = (3 * kept / 2) + 2)
        {
            cancellation.ThrowIfCancellationRequested();

            // A last step that adds only a few harmonics would pass for convergence.
            int[] orders = ranked[..(5 * kept > 4 * ranked.Length ? ranked.Length : kept)];
            Complex[] strip = InStrip(Eigenvalues.Of(Build(harmonics, orders, omega, [])), omega);
            bool isWhole = strip.Length == system.Size;
            bool isExact = orders.Length == ranked.Length && ranked.Length < most;
            double change = !isWhole ? double.PositiveInfinity
                : isExact ? 0
                : Exponents.Distance(strip, result.Exponents, system.Period);
            result = new FourierSpectrum(isWhole ? strip : [], orders.Length, change);
            if (change < Converged * (1 + (1e-3 * system.Period * Matrices.Largest(harmonics.Mean))))
            {
                break;
            }

            bool isLast = orders.Length == ranked.Length;
            if (mayLevel && change > Unsteady && (isLast || orders.Length > LevelledHarmonics / 2))
            {
                mayLevel = false;
                if (ModeByMode(system, harmonics, ranked, cancellation) is FourierSpectrum levelled)
                {
                    return levelled;
                }
            }

            if (isLast)
            {
                break;
            }
        }

        return result;
    }

    // A mode that swings through many orders of magnitude in a period has an eigenvalue that rounding destroys.
    // Taking a rate of mean 0 from the whole diagonal changes no exponent, and can level one mode at a time.
    private static FourierSpectrum? ModeByMode(
        PeriodicSystem system, Harmonics harmonics, int[] ranked, CancellationToken cancellation)
    {
        double omega = Math.Tau / system.Period, worst = 0;
        int[] many = [.. ranked.Take(LevelledHarmonics)], fewer = many[..(2 * many.Length / 3)];
        var found = new List<Complex>();
        foreach (Complex[] level in FrozenRates(system))
        {
            cancellation.ThrowIfCancellationRequested();
            Complex[] Strip(int[] orders) => InStrip(Eigenvalues.Of(Build(harmonics, orders, omega, level)), omega);
            Complex[] before = Strip(fewer);
            foreach (Complex exponent in Strip(many))
            {
                double change = Exponents.Distance([exponent], before, system.Period);
                if (change < Unsteady && Exponents.Distance([exponent], found, system.Period) > 100 * Unsteady)
                {
                    found.Add(exponent);
                    worst = Math.Max(worst, change);
                }
            }
        }

        return found.Count == system.Size ? new FourierSpectrum([.. found], many.Length, worst) : null;
    }

    // For each mode, the first harmonics of the growth rate that it would have if time stood still.
    private static IEnumerable<Complex[]> FrozenRates(PeriodicSystem system)
    {
        const int Samples = 64, Kept = 6;
        Complex[][] frozen = [.. Enumerable.Range(0, Samples).Select(k =>
        {
            double time = system.Pieces[0].From + (system.Period * k / Samples);
            Piece piece = system.Pieces.Last(one => one.From <= time);
            return Eigenvalues.Of(system.Matrix(piece, entry => entry.At((time - piece.From) / piece.Width)));
        })];
        Complex Component(int mode, int l) => frozen
            .Select((rates, k) => Complex.FromPolarCoordinates(rates[mode].Real / Samples, -Math.Tau * l * k / Samples))
            .Aggregate(Complex.Add);
        return Enumerable.Range(0, system.Size)
            .Select(mode => Enumerable.Range(0, Kept).Select(l => l == 0 ? 0 : Component(mode, l)).ToArray());
    }

    // The harmonics in order of the amplitude that they can reach in a solution: K_l carries harmonic n to n + l,
    // damped by that frequency. So a daily rhythm brings in those near 365 without all the ones between.
    private static IEnumerable<int> Ranked(Harmonics harmonics, double omega)
    {
        double noise = 1e-12 * Math.Max(harmonics.Sizes.Max(), Matrices.Largest(harmonics.Mean));
        int[] present = [.. Enumerable.Range(1, harmonics.Highest).Where(l => harmonics.Sizes[l] > noise)];
        double turning = Eigenvalues.Of(harmonics.Mean).Max(value => value.Imaginary) / omega;
        var queue = new PriorityQueue<int, double>(
            Enumerable.Range(0, (int)Math.Min(turning + 2, 10_000) + (present.FirstOrDefault() % 64))
                .Select(n => (n, 1e-6 * n)));
        var taken = new HashSet<int>();
        while (queue.TryDequeue(out int n, out double cost))
        {
            if (!taken.Add(n))
            {
                continue;
            }

            if (n > 0)
            {
                yield return n;
            }

            foreach (int l in present)
            {
                foreach (int next in new[] { n + l, Math.Abs(n - l) }.Where(next => !taken.Contains(next)))
                {
                    queue.Enqueue(next, cost + Math.Log(1 + (next * omega / harmonics.Sizes[l])));
                }
            }
        }
    }

    // Basis function 0 is 1; then come √2·cos(nωt) and √2·sin(nωt) for each order n.
    private static double[,] Build(Harmonics harmonics, int[] orders, double omega, Complex[] level)
    {
        int size = harmonics.Mean.GetLength(0), rows = size * ((2 * orders.Length) + 1);
        return Matrices.Build(rows, rows, (row, column) =>
        {
            ((int a, int i), (int b, int j)) = (Math.DivRem(row, size), Math.DivRem(column, size));
            ((int p, bool sineP), (int q, bool sineQ)) = (Basis(a), Basis(b));
            Complex sum = Component(p + q, i, j), difference = Component(p - q, i, j);
            double mean = (sineP, sineQ) switch
            {
                (false, false) => difference.Real + sum.Real,
                (true, true) => difference.Real - sum.Real,
                (true, false) => -sum.Imaginary - difference.Imaginary,
                _ => difference.Imaginary - sum.Imaginary,
            };
            double derivative = i == j && p == q && sineP != sineQ ? (sineQ ? p : -p) * omega : 0;
            return (mean * (a == 0 ? Math.Sqrt(0.5) : 1) * (b == 0 ? Math.Sqrt(0.5) : 1)) - derivative;
        });

        Complex Component(int l, int i, int j) => harmonics[l, i, j]
            - (i != j || Math.Abs(l) >= level.Length ? 0 : l > 0 ? level[l] : Complex.Conjugate(level[-l]));

        (int Order, bool IsSine) Basis(int index) =>
            index == 0 ? (0, false) : (orders[(index - 1) / 2], index % 2 == 0);
    }

    private static Complex[] InStrip(IEnumerable<Complex> values, double omega) =>
    [
        .. values.Where(value => value.Imaginary / omega is > Edge - 1 and <= Edge).Select(value =>
            Math.Abs((value.Imaginary / omega) - 0.5) < 1e-7
                ? new Complex(value.Real, omega / 2)
                : new Complex(value.Real, Math.IEEERemainder(value.Imaginary, omega))),
    ];

    // A map of period p has p harmonics and no more, so nothing is truncated. The eigenvalues are all the p-th
    // roots of the multipliers. Hartley's basis, cos + sin, is orthogonal and real.
    private static FourierSpectrum OfMap(PeriodicSystem system, int mostRows)
    {
        int size = system.Size, period = system.Pieces.Count;
        if (size * period > mostRows)
        {
            return new([], 0, double.PositiveInfinity);
        }

        double[][,] seasons = [.. system.Pieces.Select(piece => system.Matrix(piece, entry => entry.At(0)))];
        double[] wave = [.. Enumerable.Range(0, period)
            .Select(k => double.CosPi(2.0 * k / period) + double.SinPi(2.0 * k / period))];
        double[,] matrix = Matrices.Build(size * period, size * period, (row, column) =>
        {
            ((int a, int i), (int b, int j)) = (Math.DivRem(row, size), Math.DivRem(column, size));
            return Enumerable.Range(0, period)
                .Sum(t => wave[a * (t + 1) % period] * seasons[t][i, j] * wave[b * t % period]) / period;
        });
        Complex[] roots = Eigenvalues.Of(matrix);
        double noise = Matrices.Largest(matrix) * Math.Pow(1e-13, 1.0 / period);
        IEnumerable<Complex> logarithms = roots.Where(root => root.Magnitude > noise)
            .Select(root => new Complex(Math.Log(root.Magnitude), Math.Atan2(root.Imaginary + 0.0, root.Real)));
        return new(
            [.. InStrip(logarithms, Math.Tau / period).Concat(Enumerable.Repeat<Complex>(double.NegativeInfinity, size))
                .Take(size)],
            period / 2,
            0);
    }
}
