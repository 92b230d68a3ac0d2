using System.Xml.Linq;
using ModelLang.Analysis.Equilibria;
using ModelLang.Engine;
using ModelLang.Engine.Bifurcation;
using ModelLang.Engine.Equilibria;
using ModelLang.Engine.Response;
using ModelLang.Reporting.Figures;
using static ModelLang.Reporting.Html.Markup;

namespace ModelLang.Reporting.Html;

/// <summary>The parts of a report on what a model does in time.</summary>
internal static class DynamicsSections
{
    private const int MostEquilibria = 12, MostEigenvalues = 8;

    public static object?[] Run(Workspace workspace, Trajectory run, IEnumerable<string> warnings) =>
    [
        Warnings(warnings),
        Picture(
            RunFigures.Of(workspace, run, isLog: false),
            $"From t = {run.Times[0].Show()} to {run.Times[^1].Show()}, "
            + $"in {run.Statistics.Steps} steps of the method {run.Statistics.Method}."),
    ];

    public static object?[] Equilibria(EquilibriaResult result) =>
    [
        Paragraphs([string.Join(' ', result.Remarks)]),
        result.Equilibria.IsEmpty ? Tag("p", "No equilibrium was found.") : null,
        result.Equilibria.Take(MostEquilibria).Select((one, i) => Describe(result, one, i + 1)),
        result.Equilibria.Length > MostEquilibria ? Tag("p", $"There are {result.Equilibria.Length} in all.") : null,
        result.Equilibria.IsEmpty ? null : Picture(EquilibriaFigures.Of(result), "The equilibria and their stability."),
    ];

    public static object?[] Bifurcations(BifurcationResult result) =>
    [
        Warnings(result.Warnings),
        Table(
            null,
            ["Kind", "Value", "Direction", "State"],
            result.Points.Select(point => new object?[]
            {
                point.KindName,
                point.Value,
                point.Direction,
                Sentences.List([.. result.States.Zip(point.State, (name, value) => $"{name} = {value.Show(5)}")]),
            })) ?? Tag("p", "No bifurcation was found in this range."),
        Paragraphs(result.Remarks),
        Picture(BifurcationFigures.Of(result), "Stable branches are solid, and unstable ones dashed."),
    ];

    public static object?[] Response(ResponseResult result) =>
    [
        result.Formula is not { } transfer ? null
            : Typeset.Line(
                Typeset.Name("H"), Tag("mi", $"({transfer.Variable})"), Typeset.Sign("="), Typeset.Of(transfer.Value)),
        Numbers(
            $"A filter of the kind {result.Filter}", [("Maximum gain", result.MaxGain), ("Cut-off", result.Cutoff)]),
        Paragraphs(result.Remarks),
        Picture(ResponseFigures.Of(result), $"How {result.Output} follows a small sinusoid in {result.Input}."),
    ];

    private static XElement Describe(EquilibriaResult result, Equilibrium one, int number)
    {
        var formulas =
            one.Formulas.Where(state => state.Value.Text != state.Name && state.Value.Text.Any(char.IsLetter))
            .ToDictionary(state => state.Name, state => Typeset.Inline(Typeset.Of(state.Value)));
        Verdict verdict = one.Verdict;
        string eigenvalues = string.Join("; ", verdict.Eigenvalues.Take(MostEigenvalues).Select(value => value.Show()));
        return Tag(
            "div",
            Tag("h3", $"Equilibrium {number}: {Stability.Summary(verdict)}"),
            one.Varying.IsEmpty ? null
                : Tag("p", $"One of a continuum, along which {Sentences.List(one.Varying)} can change."),
            Table(null, [], result.States.Zip(
                one.State, (name, value) => new object?[] { name, value, formulas.GetValueOrDefault(name) })),
            eigenvalues.Length == 0 ? null
                : Tag("p", $"{(result.HasDelays ? "Rightmost roots" : "Leading eigenvalues")}: {eigenvalues}."),
            verdict.Reason is null ? null : Tag("p", verdict.Reason),
            one.Conditions is not { Conditions.IsEmpty: false } test ? null : Tag(
                "details",
                Tag("summary", $"The {test.Criterion} conditions for stability"),
                Table(null, ["Must be positive", "Value"], test.Conditions.Select(condition =>
                    new object[] { Typeset.Inline(Typeset.Of(condition.Positive)), condition.Value }))));
    }
}
