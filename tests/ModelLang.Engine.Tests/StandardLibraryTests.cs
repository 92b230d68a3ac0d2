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
