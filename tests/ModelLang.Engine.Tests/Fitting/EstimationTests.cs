using ModelLang.Engine.Fitting;
using ModelLang.Tests;

namespace ModelLang.Engine.Tests.Fitting;

public class EstimationTests
{
    [Theory]
    [InlineData("b1 = 100, b2 = 1, b3 = 0.1")]
    [InlineData("b1 = 1e4, b2 = 0.01, b3 = 3")]
    public void The_certified_values_of_NIST_Rat42_are_found_through_its_ODE(string start)
    {
        FitResult fit = Fits.Of("b1,b2,b3").To(
            $"parameter {start}\nstate y = b1/(1 + exp(b2))\ny' = b3*y*(1 - y/b1)\nsimulate from 0",
            "t,y\n9,8.93\n14,10.8\n21,18.59\n28,22.33\n42,39.35\n57,56.11\n63,61.73\n70,64.62\n79,67.08");
        fit.AssertEstimates(1e-8, 72.462237576, 2.6180768402, 0.067359200066);
        Assert.All(
            fit.Estimates.Zip([1.7340283401, 0.088295217536, 0.0034465663377]),
            pair => Close.To(pair.Second, pair.First.StandardError, 1e-7));
        Close.To(8.0565229338, fit.Rss, 1e-8);
        Assert.False(fit.UsedDifferences);
        Assert.Empty(fit.Warnings);
    }

    // Each model is fitted to its solution in closed form, disturbed a little, and so is that closed form itself.
    [Theory]
    [InlineData("state y = a\ny' = -b*y\nat 4.5 : y = y + a", "a*exp(-b*t) + (t > 4.5)*a*exp(-b*(t - 4.5))", false)]
    [InlineData(
        "state y = 1\ny' = if t < 3.5 then a else -b*y",
        "if t < 3.5 then 1 + a*t else (1 + 3.5*a)*exp(-b*(t - 3.5))",
        false)]
    [InlineData("state y = a\ny(t+1) = (1 - b)*y", "a*(1 - b)^t", false)]
    [InlineData("state x = a\nx' = -b*x\noutput y = x^2 + b", "a^2*exp(-2*b*t) + b", false)]
    [InlineData(
        "state x = 1, y = 0\nx' = -1e5*(x - a)\ny' = x - b*y",
        "a/b*(1 - exp(-b*t)) + (1 - a)/(1e5 - b)*(exp(-b*t) - exp(-1e5*t))",
        false)]
    [InlineData("state y = 1\ny' = if t < a then 0 else -b*y", "exp(-b*max(t - a, 0))", true)]
    [InlineData("state y = 1\ny' = if y < a then 1 else b", "min(1 + t, a + b*(t - a + 1))", true)]
    [InlineData("state x = 1, y = 0\nx' = -b*x\ny' = x(t - a)", "min(t, a) + (1 - exp(-b*max(t - a, 0)))/b", true)]
    public void Dynamics_give_the_estimates_and_errors_of_their_closed_form(
        string model, string form, bool byDifferences)
    {
        const string Start = "parameter a = 2.2, b = 0.2\n";
        Workspace truth = TestModel.Open($"parameter a = 2.6, b = 0.3\noutput y = {form} + 0.01*sin(t^2)");
        string data = Fits.Column(truth.Column("y", [.. Enumerable.Range(0, 12).Select(t => (double)t)]));
        FitRequest request = Fits.Of("a,b") with { Restarts = 0 };
        FitResult fit = request.To(Start + model, data), expected = request.To($"{Start}output y = {form}", data);
        fit.AssertEstimates(1e-7, [.. expected.Estimates.Select(estimate => estimate.Value)]);
        Assert.All(
            expected.Estimates.Zip(fit.Estimates),
            e => Close.To(e.First.StandardError, e.Second.StandardError, 1e-5));
        Assert.Equal(byDifferences, fit.UsedDifferences);
    }

    [Theory]
    [InlineData("state x = a\nx' = -b*x", "integral(x)")]
    [InlineData("state x = a\nx' = -b*x\nlet loss = b*x\nlet scaled = loss/b", "integral(scaled)")]
    [InlineData("state x = a, total = 7\nx' = -b*x\ntotal' = x", "change(total)")]
    [InlineData("state x = a*(1 - exp(-b))/b\nx(t+1) = exp(-b)*x", "integral(x)")]
    public void A_column_can_count_what_happened_since_the_row_before(string model, string target)
    {
        string data = Fits.Column(8, t => t == 0 ? 999 : 50 / 0.4 * (Math.Exp(-0.4 * (t - 1)) - Math.Exp(-0.4 * t)));
        FitResult fit = (Fits.Of("a,b") with { Observe = [("y", target)] })
            .To($"parameter a = 1, b = 1\n{model}", data);
        fit.AssertEstimates(1e-8, 50, 0.4);
        Assert.Contains(fit.Remarks, remark => remark.Contains("left out", StringComparison.Ordinal));
    }

    [Fact]
    public void Columns_are_pooled_by_weight_with_gaps_and_repeated_times()
    {
        FitResult fit = (Fits.Of("a") with { Weights = [("z", 4)] }).To(
            "parameter a = 0\noutput y = a\noutput z = a", "t,Y,z,note\n2,1,,dry\n1,2,7,\n1,3,NA,wet");
        fit.AssertEstimates(1e-12, (1 + 2 + 3 + (4 * 7)) / 7.0);
        Assert.Equal(4, fit.ObservationCount);
    }

    [Fact]
    public void Restarts_find_a_frequency_that_one_search_misses()
    {
        const string Model = "parameter w = 0.4\noutput y = sin(w*t)";
        string data = Fits.Column(60, t => Math.Sin(1.1 * t));
        FitRequest request = Fits.Of("w") with { Bounds = [("w", 0, 3)] };
        Assert.True((request with { Restarts = 0 }).To(Model, data).Rss > 10);
        request.To(Model, data).AssertEstimates(1e-9, 1.1);
    }

    [Fact]
    public void Values_at_which_the_run_blows_up_are_only_bad_points() => Fits.Of("a")
        .To("parameter a = 0.5\nstate y = 1\ny' = a*y^2", Fits.Column(10, t => 1 / (1 - (0.11 * t))))
        .AssertEstimates(1e-8, 0.11);

    [Fact]
    public void The_day_of_a_change_is_found_in_discrete_time_although_it_has_no_slope()
    {
        FitResult fit = Fits.Of("day,a").To(
            "parameter day = 10, a = 0.5\nstate y = 1\ny(t+1) = y*(if t < day then 1.1 else a)",
            Fits.Column(40, t => Math.Pow(1.1, Math.Min(t, 23)) * Math.Pow(0.8, Math.Max(t - 23, 0))));
        Assert.InRange(fit.Estimates[0].Value, 22, 23);
        Close.To(0.8, fit.Estimates[1].Value, 1e-9);
    }
}
