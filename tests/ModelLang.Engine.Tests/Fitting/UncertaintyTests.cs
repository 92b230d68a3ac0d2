using MathNet.Numerics.Distributions;
using ModelLang.Engine.Fitting;
using ModelLang.Tests;

namespace ModelLang.Engine.Tests.Fitting;

public class UncertaintyTests
{
    private const string Level = "parameter a = 1\noutput y = a", Line = "parameter a = 1, b = 1\noutput y = a + b*t";

    private static readonly double[] Counts = [0, 3, 14, 2, 7, 1, 25, 4];

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_straight_line_has_the_textbook_errors_and_intervals(bool profile)
    {
        FitResult fit = (Fits.Of("a,b") with { Profile = profile }).To(Line, Fits.Column(1, 3, 2, 5, 4));
        double error = Math.Sqrt(3.6 / 3 / 10), half = 3.182446305284 * error;
        fit.AssertEstimates(1e-10, 1.4, 0.8);
        Close.To(error, fit.Estimates[1].StandardError, 1e-10);
        Close.To(0.8 - half, fit.Estimates[1].Low, 1e-6);
        Close.To(0.8 + half, fit.Estimates[1].High, 1e-6);
        Close.To(-2 / Math.Sqrt(6), fit.Correlations[0][1], 1e-10);
        Close.To((5 * (Math.Log(Math.Tau * 3.6 / 5) + 1)) + 6, fit.Aic, 1e-10);
    }

    [Fact]
    public void A_Poisson_mean_has_its_known_error_and_likelihood_ratio_interval()
    {
        FitResult fit = (Fits.Of("a") with { Likelihood = Likelihood.Poisson, Profile = true })
            .To(Level, Fits.Column(Counts));
        Estimate mean = fit.Estimates[0];
        fit.AssertEstimates(1e-8, 7);
        Close.To(Math.Sqrt(7.0 / 8), mean.StandardError, 1e-8);
        Close.To(LogLikelihood(7), fit.LogLikelihood, 1e-12);
        Assert.All(
            [mean.Low, mean.High], end => Close.To(3.841458821 / 2, LogLikelihood(7) - LogLikelihood(end), 1e-5));
        Assert.Contains("negative-binomial", Assert.Single(fit.Warnings), StringComparison.Ordinal);

        static double LogLikelihood(double mean) => Counts.Sum(count => Poisson.PMFLn(mean, (int)count));
    }

    [Fact]
    public void The_negative_binomial_dispersion_is_the_most_likely_one()
    {
        FitResult fit = (Fits.Of("a") with { Likelihood = Likelihood.NegativeBinomial }).To(Level, Fits.Column(Counts));
        double k = fit.Dispersion!.Value;
        fit.AssertEstimates(1e-8, 7);
        Close.To(LogLikelihood(k), fit.LogLikelihood, 1e-12);
        Assert.All([0.9999, 1.0001], factor => Assert.True(LogLikelihood(k * factor) < LogLikelihood(k)));
        Close.To(Math.Sqrt((7 + (49 / k)) / 8), fit.Estimates[0].StandardError, 1e-7);
        Close.To(4 - (2 * LogLikelihood(k)), fit.Aic, 1e-12);

        static double LogLikelihood(double k) =>
            Counts.Sum(count => NegativeBinomial.PMFLn(k, k / (k + 7), (int)count));
    }

    [Fact]
    public void Counts_that_scatter_little_have_an_infinite_dispersion() => Assert.Equal(
        double.PositiveInfinity,
        (Fits.Of("a") with { Likelihood = Likelihood.NegativeBinomial }).To(Level, Fits.Column(9, 10, 11)).Dispersion);

    [Theory]
    [InlineData("y' = -a*b*y")]
    [InlineData("y' = -(a + b)*y(t - 0.1)")]
    public void Parameters_that_act_only_together_are_named_and_the_rest_keep_their_errors(string equation)
    {
        string model = $"parameter a = 0.4, b = 0.2, idle = 1\nstate y = 5\n{equation}\noutput z = idle";
        string data = Fits.Column(9, t => (4 * Math.Exp(-0.3 * t)) + (0.05 * Math.Sin(t * t)));
        FitResult fit = (Fits.Of("a,b,idle,y") with { Restarts = 0 }).To(model, data);
        Assert.Equal(["a", "b", "idle"], fit.Unidentifiable.AsEnumerable());
        Assert.All(fit.Estimates[..3], estimate => Assert.True(double.IsNaN(estimate.StandardError)));
        Close.To(Fits.Of("a,y").To(model, data).Estimates[1].StandardError, fit.Estimates[3].StandardError, 1e-5);
    }

    [Fact]
    public void An_estimate_on_its_bound_has_no_error_and_a_one_sided_profile()
    {
        FitRequest request = Fits.Of("a,b") with { Bounds = [("b", 1, 9)], Profile = true };
        FitResult fit = request.To(Line, Fits.Column(1, 3, 2, 5, 4));
        fit.AssertEstimates(1e-10, 1, 1);
        Assert.Equal((double.NaN, 1), (fit.Estimates[1].StandardError, fit.Estimates[1].Low));
        Assert.InRange(fit.Estimates[1].High, 1.5, 2);
    }

    [Fact]
    public void A_profile_stays_open_where_the_data_set_no_limit()
    {
        FitResult fit = (Fits.Of("a,K") with { Profile = true }).To(
            "parameter a = 1, K = 20\noutput y = a*t/(1 + t/K)", Fits.Column(0, 1.1, 1.8, 3.1, 3.7, 4.9));
        Assert.Equal(double.PositiveInfinity, fit.Estimates[1].High);
        Assert.InRange(fit.Estimates[1].Low, 1, fit.Estimates[1].Value);
    }

    [Fact]
    public void R0_has_the_error_it_would_have_as_a_parameter_even_if_its_factors_have_none()
    {
        const string Rest = "state S = 990, I = 10\ninfected I\nS -> I : beta*S*I/1e3\nI -> : gamma*I\noutput y = I";
        string data = Fits.Column(10, 22, 58, 120, 220, 290, 301, 240, 195, 140);
        FitResult factors = (Fits.Of("a,b,gamma") with { Restarts = 0 })
            .To($"parameter a = 1, b = 1, gamma = 0.3\nlet beta = a*b\n{Rest}", data);
        Estimate direct = Fits.Of("r,gamma")
            .To($"parameter r = 2, gamma = 0.3\nlet beta = r*gamma\n{Rest}", data).Estimates[0];
        Assert.Equal(["a", "b"], factors.Unidentifiable.AsEnumerable());
        Close.To(direct.Value, factors.R0!.Value, 1e-7);
        Close.To(direct.StandardError, factors.R0.StandardError, 1e-6);
        Assert.InRange(direct.Value, factors.R0.Low, factors.R0.High);
    }

    [Fact]
    public void A_second_solution_is_reported()
    {
        FitResult fit = (Fits.Of("a") with { Bounds = [("a", -5, 5)], Restarts = 10 }).To(
            "parameter a = 1\noutput y = a^2", Fits.Column(3.9, 4, 4.1));
        fit.AssertEstimates(1e-9, 2);
        Assert.Contains("a = -2", Assert.Single(fit.Warnings), StringComparison.Ordinal);
    }
}
