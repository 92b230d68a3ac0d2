using System.Text;
using ModelLang.Data;
using ModelLang.Engine.Fitting;
using ModelLang.Tests;

namespace ModelLang.Engine.Tests.Fitting;

internal static class Fits
{
    public static FitRequest Of(string names) => new() { Estimate = [.. names.Split(',')] };

    public static FitResult To(this FitRequest request, string model, string csv) =>
        FitQuestion.Answer(TestModel.Open(model), Table.Read("data.csv", Encoding.UTF8.GetBytes(csv)), request);

    /// <summary>A column y at t = 0, 1, 2 and so on.</summary>
    public static string Column(params IEnumerable<double> values) =>
        "t,y\n" + string.Concat(values.Select((value, t) => FormattableString.Invariant($"{t},{value:R}\n")));

    public static string Column(int rows, Func<double, double> at) =>
        Column(Enumerable.Range(0, rows).Select(t => at(t)));

    public static void AssertEstimates(this FitResult fit, double relative, params double[] expected)
    {
        Assert.True(fit.Converged);
        Assert.Equal(expected.Length, fit.Estimates.Length);
        Assert.All(expected.Zip(fit.Estimates), pair => Close.To(pair.First, pair.Second.Value, relative));
    }
}
