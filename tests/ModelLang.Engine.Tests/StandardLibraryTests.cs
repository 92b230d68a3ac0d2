using System.Text.RegularExpressions;
using ModelLang.Tests;

namespace ModelLang.Engine.Tests;

public class StandardLibraryTests
{
    private const string Imports = "import incidence\nimport growth\nimport uptake\nimport forcing\n";

    private static readonly (string Call, double Value)[] Cases =
    [
        ("mass_action(0.5, 30, 4)", 60),
        ("standard(0.5, 30, 4, 40)", 1.5),
        ("refuge(0.5, 4, 40, 0.25)", 48),
        ("refuge(0.5, 11, 40, 0.25)", 0),
        ("saturating(0.5, 30, 4, 0.25)", 30),
        ("logistic(25, 2, 100)", 37.5),
        ("allee(5, 2, 100, 10)", -4.75),
        ("allee(50, 2, 100, 10)", 200),
        ("ricker(50, 2, 100)", 50 * Math.E),
        ("hassell(4, 9, 0.5, 2)", 4),
        ("beverton_holt(50, 3, 100)", 75),
        ("monod(2, 6, 2)", 3),
        ("holling1(2, 3, 10)", 6),
        ("holling1(5, 3, 10)", 10),
        ("holling2(2, 3, 0.5)", 1.5),
        ("holling3(2, 3, 0.25)", 3),
        ("hill(4, 9, 2, 3)", 8),
        ("sinusoid(3, 10, 0.2, 12, 3)", 12),
        ("sinusoid(21, 10, 0.2, 12, 3)", 8),
        ("pulse(12, 2, 1, 5)", 1),
        ("pulse(13, 2, 1, 5)", 0),
        ("pulse(-2.5, 2, 1, 5)", 1),
        ("in_school(5.5)", 0),
        ("in_school(6.5)", 1),
        ("sum(in_school(day) for day in 0..364)", 273),
        ("sum(school_terms(day, 2, 0.3) for day in 0..364)", 730),
        ("school_terms(50, 2, 0.25) / school_terms(220, 2, 0.25)", 5.0 / 3),
    ];

    [Fact]
    public void Each_function_has_the_value_worked_out_by_hand()
    {
        Workspace model = TestModel.Open(
            Imports + string.Concat(Cases.Select((one, i) => $"output y{i} = {one.Call}\n")));
        Assert.All(Cases.Index(), one => Close.To(one.Item.Value, model.At($"y{one.Index}", 0), 1e-13));
    }

    [Theory]
    [InlineData("hill(#, 3, 2000, 150)", 2000, 1.5)]
    [InlineData("hill(#, 3, 2, 5000)", 1e6, 3)]
    [InlineData("hill(#, 3, 1e-200, 2)", 2e-200, 2.4)]
    [InlineData("hill(#, 3, 1e-200, 2)", 0, 0)]
    [InlineData("hill(#, 3, 0, 2)", 1, 3)]
    [InlineData("monod(#, 100, 1)", 1e308, 100)]
    [InlineData("holling2(#, 1e10, 0.5)", 1e300, 2)]
    [InlineData("holling2(#, 3, 0)", 5, 15)]
    [InlineData("holling3(#, 3, 0.25)", 1e200, 4)]
    [InlineData("standard(2, #, #, 4 * #)", 1e200, 5e199)]
    [InlineData("standard(2, #, #, 4 * #)", 1e-200, 5e-201)]
    [InlineData("saturating(2, #, #, 0.5)", 1e200, 4e200)]
    [InlineData("hassell(#, 1, 1e-20, 1e20)", 1, 1 / Math.E)]
    [InlineData("beverton_holt(#, 3, #)", 1e200, 1e200)]
    public void Extreme_arguments_neither_overflow_nor_cancel(string call, double x, double expected)
    {
        string number = FormattableString.Invariant($"{x:R}");
        Workspace model = TestModel.Open($"{Imports}state x = {number}\nx' = 0\n"
            + $"output folded = {call.Replace("#", number)}, computed = {call.Replace("#", "x")}");
        Assert.All(["folded", "computed"], name => Assert.Equal(expected, model.At(name, 0), 1e-14 * expected));
    }

    [Theory]
    [InlineData("hill(S, 3, 10, 200) * I", 3)]
    [InlineData("hill(I, 3, 10, n) * S", 3000)]
    [InlineData("(hill(I, 3, 10, 2.5) + I) * S", 1e4)]
    [InlineData("saturating(0.5, S, I, 7)", 5000)]
    [InlineData("holling3(S, 2, 0.5) * I", 2e8 / (1 + 1e8))]
    public void R0_has_the_slope_at_the_disease_free_state(string incidence, double expected) => Close.To(
        expected,
        Reproduction.Answers.R0Of(
            $"{Imports}parameter n = 1;state S = 1e4, I = 0;infected I;S -> I : {incidence};I -> : I").R0,
        1e-12);

    [Fact]
    public void The_solver_finds_every_school_holiday() =>
        Close.To(730, TestModel.Open(Imports + "state x = 0\nx' = school_terms(t, 1, 0.9)").At("x", 730), 1e-9);

    [Fact]
    public void Each_function_has_a_description_a_test_and_a_line_in_the_manual()
    {
        string manual = File.ReadAllText(Repository.PathOf("docs/stdlib.md"));
        Match[] functions = [.. Directory.GetFiles(Repository.PathOf("stdlib"))
            .SelectMany(file =>
                Regex.Matches(File.ReadAllText(file), @"(?<above>.*)\nfunction (?<head>(?<name>\w+)\()"))];
        Assert.NotEmpty(functions);
        Assert.All(functions, function =>
        {
            string head = function.Groups["head"].Value;
            Assert.StartsWith("# ", function.Groups["above"].Value, StringComparison.Ordinal);
            Assert.Contains(Cases, one => one.Call.StartsWith(head, StringComparison.Ordinal));
            Assert.Contains($"`{head}", manual, StringComparison.Ordinal);
        });
    }
}
