using System.Collections.Immutable;
using System.Numerics;
using ModelLang.Analysis.Equilibria;
using ModelLang.Engine;
using ModelLang.Engine.Equilibria;
using ModelLang.Reporting.Plots;

namespace ModelLang.Reporting.Figures;

/// <summary>
/// The picture that suits a model's equilibria: by its number of states, and whether time goes in steps.
/// </summary>
internal static class EquilibriaFigures
{
    private const int ArrowSpacing = 8;

    public static Figure Of(EquilibriaResult result) => result.Portrait switch
    {
        null => new($"{result.Model}: {(result.HasDelays ? "characteristic roots" : "eigenvalues")}", Spectrum(result)),
        { Axes.Length: 2 } plane => new($"{result.Model}: phase plane", Plane(result, plane)),
        { } line when result.IsDiscrete => new($"{result.Model}: cobweb", Cobweb(result, line)),
        { } line => new($"{result.Model}: phase line", PhaseLine(result, line)),
    };

    private static Panel Plane(EquilibriaResult result, Portrait plane)
    {
        (double[] xs, double[] ys) = (plane.Grid[0], plane.Grid[1]);
        IEnumerable<int> Spaced(double[] axis) =>
            Enumerable.Range(1, (axis.Length - 2) / ArrowSpacing).Select(k => k * ArrowSpacing);
        (double[] pathX, double[] pathY) =
            ([.. plane.Path.Select(point => point[0])], [.. plane.Path.Select(point => point[1])]);
        ImmutableArray<Mark> marks =
        [
            new Arrows([.. from i in Spaced(xs)
                           from j in Spaced(ys)
                           where plane.IsFeasible[i, j]
                           select (xs[i], ys[j], plane.Changes[0][i, j], plane.Changes[1][i, j])])
                { Colour = Colour.Faint },
            .. plane.Axes.Select((name, k) => new Contour(xs, ys, plane.Changes[k], 0)
            {
                Label = result.IsDiscrete ? $"{name} unchanged" : $"{name}′ = 0",
                Colour = Colour.Series(k),
                Dash = k == 0 ? Dash.Solid : Dash.Dashed,
            }),
            result.IsDiscrete
                ? new Points(pathX, pathY) { Label = "trajectory", Colour = Colour.Series(2), Size = 1.8 }
                : new Line(pathX, pathY) { Label = "trajectory", Colour = Colour.Series(2), Width = 1.3 },
            new Points([.. pathX.Take(1)], [.. pathY.Take(1)])
                { Label = "start", Colour = Colour.Series(2), Shape = Shape.Triangle },
            .. Rests(result, plane, point => point[1]),
        ];
        return new(new(plane.Axes[0], xs[0], xs[^1]), new(plane.Axes[1], ys[0], ys[^1]), marks) { IsSquare = true };
    }

    private static Panel Cobweb(EquilibriaResult result, Portrait line)
    {
        double[] xs = line.Grid[0], path = [.. line.Path.Select(point => point[0])];
        double[] next = [.. xs.Select((x, i) => x + line.Changes[0][i, 0])];
        (double X, double Y)[] web =
            [.. path.Zip(path.Skip(1))
                .SelectMany((step, i) => (IEnumerable<(double, double)>)[(step.First, i == 0 ? 0 : step.First), step])];
        string name = line.Axes[0];
        ImmutableArray<Mark> marks =
        [
            new Line(xs, xs) { Label = "no change", Colour = Colour.Faint, Width = 1.2 },
            new Line(xs, next) { Label = "the map" },
            new Line([.. web.Select(corner => corner.X)], [.. web.Select(corner => corner.Y)])
                { Label = "trajectory", Colour = Colour.Series(1), Width = 0.9 },
            .. Rests(result, line, point => point[0]),
        ];
        double top =
            Math.Clamp(1.04 * next.Where(double.IsFinite).DefaultIfEmpty().Max(), xs[^1], xs[^1] + (xs[^1] - xs[0]));
        return new(new($"{name}(t)", xs[0], xs[^1]), new($"{name}(t+1)", xs[0], top), marks) { IsSquare = true };
    }

    private static Panel PhaseLine(EquilibriaResult result, Portrait line)
    {
        double[] xs = line.Grid[0], rates = [.. xs.Select((_, i) => line.Changes[0][i, 0])];
        ImmutableArray<Mark> marks =
        [
            new Guide(0) { Colour = Colour.Faint },
            new Line(xs, rates) { Label = "rate of change" },
            new Arrows(
                [.. Enumerable.Range(1, 14).Select(k => k * xs.Length / 15).Select(i => (xs[i], 0.0, rates[i], 0.0))])
                { Colour = Colour.Ink },
            .. Rests(result, line, _ => 0),
        ];
        return new(new(line.Axes[0], xs[0], xs[^1]), new($"{line.Axes[0]}′"), marks);
    }

    // Filled where stable and hollow where not, as in the textbooks.
    private static IEnumerable<Mark> Rests(EquilibriaResult result, Portrait portrait, Func<double[], double> height)
    {
        Points Dots(double[][] points, Verdict verdict, string noun) =>
            new([.. points.Select(point => point[0])], [.. points.Select(height)])
            {
                Label =
                    $"{verdict.IsStable switch { true => "stable", false => "unstable", null => "undecided" }} {noun}",
                Colour = verdict.IsStable is null ? Colour.Faint : Colour.Ink,
                IsHollow = verdict.IsStable == false,
                Size = 5,
            };
        return
        [
            .. result.Cycles.Zip(portrait.Cycles, (cycle, points) =>
                Dots(points, cycle.Verdict, "cycle") with { Shape = Shape.Diamond, Colour = Colour.Series(3) }),
            .. result.Equilibria.Zip(portrait.Equilibria, (one, point) => one.Varying.IsEmpty
                ? Dots([point], one.Verdict, "equilibrium")
                : Dots([point], one.Verdict, "") with { Label = "one of a continuum" }),
        ];
    }

    private static Panel Spectrum(EquilibriaResult result)
    {
        Complex[] circle = [.. Enumerable.Range(0, 181).Select(k => Complex.FromPolarCoordinates(1, k * Math.PI / 90))];
        Mark edge = result.IsDiscrete
            ? new Line([.. circle.Select(z => z.Real)], [.. circle.Select(z => z.Imaginary)]) { Width = 1 }
            : new Guide(0, IsVertical: true);
        IEnumerable<Points> roots = result.Equilibria.Select((one, i) =>
            new Points(
                [.. one.Verdict.Eigenvalues.Select(z => z.Real)], [.. one.Verdict.Eigenvalues.Select(z => z.Imaginary)])
            {
                Label = i >= Colour.SeriesCount ? null : string.Join(", ", result.States.Zip(one.State).Take(3)
                    .Select(state => $"{state.First} = {state.Second.Show(3)}"))
                        + (result.States.Length > 3 ? ", …" : ""),
                Colour = i < Colour.SeriesCount ? Colour.Series(i) : Colour.Faint,
                Shape = (Shape)(i % 4),
                Size = one.Verdict.IsStable == true ? 3.5 : 5,
                IsHollow = one.Verdict.IsStable != true,
            });
        roots = roots.OrderBy(mark => !mark.IsHollow);
        return new(new("real part"), new("imaginary part"), [edge with { Colour = Colour.Faint }, .. roots])
        {
            IsSquare = result.IsDiscrete,
        };
    }
}
