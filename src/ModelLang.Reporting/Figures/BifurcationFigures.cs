using ModelLang.Analysis.Bifurcation;
using ModelLang.Engine.Bifurcation;
using ModelLang.Reporting.Plots;

namespace ModelLang.Reporting.Figures;

/// <summary>A bifurcation diagram: stable branches solid, unstable ones dashed, over a map's orbit diagram.</summary>
internal static class BifurcationFigures
{
    private const int MostPanels = 3;

    /// <summary>One panel for each of the states at these positions; by default for the first few.</summary>
    public static Figure Of(BifurcationResult result, IReadOnlyList<int>? states = null) => new(
        $"{result.Model}: bifurcation diagram",
        [.. (states ?? [.. Enumerable.Range(0, Math.Min(result.States.Length, MostPanels))])
            .Select(state => Panel(result, state))]);

    private static Panel Panel(BifurcationResult result, int state)
    {
        IEnumerable<Mark> branches =
            from branch in result.Branches
            from stretch in branch.Stretches()
            from phase in Enumerable.Range(0, branch.Period)
            orderby stretch.IsStable
            select new Line([.. stretch.Samples.Select(one => one.Value)],
                [.. stretch.Samples.Select(one => one.Orbit[phase][state])])
            {
                Label = stretch.IsStable switch { true => "stable", false => "unstable", null => "neutral" },
                Dash = stretch.IsStable switch { true => Dash.Solid, false => Dash.Dashed, null => Dash.Dotted },
                Colour = Colour.Series(stretch.IsStable == true ? 0 : 1),
                Width = stretch.IsStable == true ? 2 : branch.Period > 1 ? 0.8 : 1.4,
            };
        IEnumerable<Mark> points = result.Points.GroupBy(point => point.Kind).Select(kind =>
            new Points([.. kind.Select(point => point.Value)], [.. kind.Select(point => point.State[state])])
            {
                Label = kind.First().KindName,
                Colour = Colour.Ink,
                IsHollow = kind.Key
                    is BifurcationKind.Pitchfork or BifurcationKind.PeriodDoubling or BifurcationKind.BorderCollision,
                Shape = kind.Key switch
                {
                    BifurcationKind.Fold => Shape.Circle,
                    BifurcationKind.Transcritical or BifurcationKind.Pitchfork => Shape.Square,
                    BifurcationKind.Hopf or BifurcationKind.NeimarkSacker => Shape.Triangle,
                    BifurcationKind.PeriodDoubling => Shape.Diamond,
                    _ => Shape.Cross,
                },
            });
        return new(
            new(result.Varied.Name, result.Varied.Low, result.Varied.High),
            Heights(result, state),
            [.. Orbits(result, state), .. branches, .. points]);
    }

    // A branch that runs off to infinity must not flatten the rest, so the axis ends where it is still slow.
    private static Scale Heights(BifurcationResult result, int state)
    {
        double[] common = [.. Sizes(result, state)];
        double[] all = [.. result.Branches.SelectMany(branch => branch.Samples).SelectMany(one => one.Orbit)
            .Select(point => point[state])];
        double reach = 10 * common.DefaultIfEmpty().Max();
        return reach > 0
            ? new(result.States[state], all.Min() < -reach ? -reach : null, all.Max() > reach ? reach : null)
            : new(result.States[state]);
    }

    private static IEnumerable<double> Sizes(BifurcationResult result, int state) =>
        result.Points.Select(point => Math.Abs(point.State[state])).Concat(result.Branches.Select(branch =>
        {
            double middle = (branch.Samples.Min(one => one.Value) + branch.Samples.Max(one => one.Value)) / 2;
            return branch.Samples.MinBy(one => Math.Abs(one.Value - middle))!.Orbit.Max(
                point => Math.Abs(point[state]));
        }));

    private static IEnumerable<Mark> Orbits(BifurcationResult result, int state)
    {
        double reach = Sizes(result, state).DefaultIfEmpty().Max() is > 0 and double size
            ? 100 * size
            : double.MaxValue;
        (double X, double Y)[] dots = [.. result.Orbits.SelectMany(column => column.Orbit.Select(point => point[state])
            .Where(y => Math.Abs(y) < reach).DistinctBy(y => (float)y).Select(y => (column.Value, y)))];
        return dots.Length == 0 ? [] :
        [
            new Points([.. dots.Select(dot => dot.X)], [.. dots.Select(dot => dot.Y)])
                { Label = "long-run orbit", Colour = Colour.Faint, Size = 0.5 },
        ];
    }
}
