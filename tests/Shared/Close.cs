namespace ModelLang.Tests;

internal static class Close
{
    /// <summary>Asserts |actual − expected| ≤ absolute + relative·|expected|; NaN always fails.</summary>
    public static void To(double expected, double actual, double relative, double absolute = 0) =>
        Assert.True(
            Math.Abs(actual - expected) <= absolute + (relative * Math.Abs(expected)),
            FormattableString.Invariant($"Expected {expected:R}, got {actual:R}."));
}
