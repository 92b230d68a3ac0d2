using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using ModelLang.Analysis.Equilibria;

namespace ModelLang.Analysis.Bifurcation;

/// <summary>The curves on which a residual is 0, in the space of the states and one parameter.</summary>
/// <param name="model">The model.</param>
/// <param name="sweep">The parameter.</param>
/// <param name="period">1 for equilibria.</param>
/// <param name="floors">The size below which each state's steps stop shrinking with it.</param>
internal sealed class BranchEquations(SteadyModel model, Sweep sweep, int period, double[] floors)
{
    public SteadyModel Model => model;

    public Sweep Sweep => sweep;

    public int Period => period;

    public SteadySystem At(double[] place) => new(model.With(sweep.Slot, place[^1]), period);

    /// <summary>
    /// What a step is measured against. A range of positive values is followed more finely where it is low.
    /// </summary>
    public double[] Scale(double[] place) =>
    [
        .. floors.Select((floor, i) => Math.Max(Math.Abs(place[i]), floor)),
        sweep.Low < 0
            ? sweep.Width / 2
            : Math.Min(sweep.Width / 2, 2 * Math.Max(Math.Abs(place[^1]), sweep.Low > 0 ? 0 : sweep.Width / 100)),
    ];

    /// <summary>The scalar product of two moves, in the scales at a place.</summary>
    public double Dot(double[] place, double[] a, double[] b) =>
        Scale(place).Select((size, i) => a[i] / size * b[i] / size).Sum();

    public double Length(double[] place, double[] move) => Math.Sqrt(Dot(place, move, move));

    public double Distance(double[] from, double[] to) => Length(from, Step(to, -1, from));

    public double[] Unit(double[] place, double[] move) => Step(new double[move.Length], 1 / Length(place, move), move);

    public static double[] Step(double[] from, double length, double[] direction) =>
        [.. from.Zip(direction, (x, along) => x + (length * along))];

    public double[] Residual(double[] place) => At(place).Residual(place[..^1]);

    /// <summary>The derivatives by the states, and in the last column by the parameter.</summary>
    public Matrix<double> Jacobian(double[] place)
    {
        SteadySystem system = At(place);
        return system.Jacobian(place[..^1])
            .InsertColumn(floors.Length, CreateVector.Dense(system.BySetting(place[..^1], sweep.Slot, place[^1])));
    }

    /// <summary>The point of a curve on the plane through a guess that is at right angles to a direction.</summary>
    public double[]? Correct(double[] guess, double[] direction)
    {
        double[] place = guess, scale = Scale(guess);
        double last = double.PositiveInfinity;
        for (int iteration = 0; iteration < 12; iteration++)
        {
            model.Cancellation.ThrowIfCancellationRequested();
            double[] residual = Residual(place);
            if (!residual.All(double.IsFinite))
            {
                return null;
            }

            // A state that is absent stays exactly so, where rounding would make it negative.
            double[] step = Bordered(place, direction).Solve([.. residual, 0]);
            place =
                [.. Step(place, -1, step).Select((x, i) => guess[i] == 0 && Math.Abs(x) < 1e-13 * scale[i] ? 0 : x)];
            double size = Length(guess, step);
            if (size < 1e-12 || !(size < last))
            {
                return size < 1e-8 && IsSolution(place) ? place : null;
            }

            last = size;
        }

        return null;
    }

    /// <summary>The point of the curve that lies a share of the way between two of its points.</summary>
    public double[]? Between(double[] from, double[] to, double share)
    {
        double[] chord = Step(to, -1, from);
        return Correct(Step(from, share, chord), chord);
    }

    /// <summary>
    /// A solution with its tangent, which points the way of a direction; null if it has no eigenvalues.
    /// </summary>
    public BranchPoint? Describe(double[]? place, double[] direction)
    {
        if (place is null || !Jacobian(place).ForAll(double.IsFinite, Zeros.Include))
        {
            return null;
        }

        double[] scale = Scale(place);
        double[] tangent = Unit(place, Bordered(place, direction).Solve([.. new double[floors.Length], 1]));
        Complex[] values = LocalSpectrum.Of(At(place), place[..^1], count: 2);
        double largest = values.Select(Complex.Abs).DefaultIfEmpty().Max();
        double Doubt(Complex value) => (1e-12 * value.Magnitude) + (1e-15 * largest);
        double Growth(Complex value) => LocalSpectrum.Growth(value, model.IsDiscrete);
        (Complex Value, double Excess)[] modes =
            [.. values.Select(value => (value, Growth(value) - Doubt(value))).OrderByDescending(mode => mode.Item2)];
        return !tangent.All(double.IsFinite) ? null : new BranchPoint(
            place,
            [.. tangent.Select((along, i) => Math.Abs(along) < 1e-13 * scale[i] ? 0 : along)],
            modes,
            modes.Any(mode => mode.Excess > 0) ? false
                : values.All(value => Growth(value) < -Doubt(value)) ? true : null);
    }

    /// <summary>Whether a place lies on the stretch of curve between two of its points.</summary>
    public bool Passes(double[] from, double[] to, double[] place)
    {
        double[] chord = Step(to, -1, from);
        double length = Length(from, chord), share = Dot(from, Step(place, -1, from), chord) / (length * length);
        return share is >= -0.05 and <= 1.05
            && Distance(place, Step(from, share, chord)) < (0.2 * length) + 1e-7
            && Correct(Step(from, share, chord), chord) is double[] found
            && Distance(place, found) < 1e-7 + (1e-3 * length);
    }

    /// <summary>The place of each point of the cycle through one.</summary>
    public IEnumerable<double[]> Orbit(double[] place) =>
        At(place).Orbit(place[..^1]).Select(state => (double[])[.. state, place[^1]]);

    /// <summary>The same place with the states that are 0 but for the error of a search made exactly 0.</summary>
    public double[] Cleaned(double[] place)
    {
        double[] scale = Scale(place);
        return [.. place.Select((x, i) => Math.Abs(x) < 1e-11 * scale[i] ? 0 : x)];
    }

    // The least-squares step of a singular system also vanishes where there is no solution.
    private bool IsSolution(double[] place)
    {
        Matrix<double> jacobian = Jacobian(place);
        double[] scale = Scale(place);
        return Residual(place).Index().All(row =>
            !(Math.Abs(row.Item) > 1e-7 * scale.Select((size, j) => size * Math.Abs(jacobian[row.Index, j])).Sum()));
    }

    private ScaledMatrix Bordered(double[] place, double[] direction)
    {
        double[] scale = Scale(place);
        return new(
            Jacobian(place)
                .InsertRow(floors.Length, CreateVector.Dense(scale.Length, i => direction[i] / scale[i] / scale[i])),
            scale);
    }
}
