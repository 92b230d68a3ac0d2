using ModelLang.Compiler.Diagnostics;
using ModelLang.Engine.Reproduction;

namespace ModelLang.Engine.Tests.Reproduction;

/// <summary>Shorthand for the tests of R0. In a model's text a semicolon ends a line.</summary>
internal static class Answers
{
    public static Workspace Model(string text, params (string Name, double Value)[] settings) =>
        TestModel.Open(text.Replace(';', '\n'), settings);

    public static ReproductionResult R0Of(string text, params (string Name, double Value)[] settings) =>
        ReproductionQuestion.Answer(Model(text, settings));

    public static Diagnostic Refusal(string text) =>
        Assert.Throws<ModelException>(() => R0Of(text)).Diagnostics.Single();

    public static double Elasticity(this ReproductionResult result, string name) =>
        result.Elasticities.Single(one => one.Name == name).Value;

    public static double Level(this ReproductionResult result, string name) =>
        result.DiseaseFree.Single(one => one.Name == name).Value;

    public static double At(this R0Measure measure, Workspace workspace, params (string Name, double Value)[] values) =>
        measure.At(values.Aggregate(workspace.Settings, (settings, set) =>
            settings.With(workspace.Names.Settable(set.Name).Single().Slot, set.Value)));

    public static void Says(this IEnumerable<string> sentences, string fragment) =>
        Assert.Contains(sentences, sentence => sentence.Contains(fragment, StringComparison.Ordinal));
}
