namespace ModelLang.Cli.Tests;

/// <summary>Small models that several tests share, so that each compiles once.</summary>
internal static class Models
{
    /// <summary>x = x₀ exp(−kt), and its integral has a closed form too.</summary>
    public const string Decay = """
        model Decay
        parameter k = 0.5, twice = 2*k
        state x = 1
        x' = -twice / 2 * x
        output half = x / 2
        simulate to 4 step 1
        """;

    /// <summary>x = 1/(1 − at), which ends at t = 1/a.</summary>
    public const string BlowUp = "model BlowUp\nparameter a = 1\nstate x = 1\nx' = a * x^2";

    public const string Sir = """
        model Sir
        parameter beta = 0.3 {1/day}, gamma = 0.1 {1/day}
        time continuous {day}
        state S = 990, I = 10, R = 0
        infected I
        S -> I : beta * S * I / (S + I + R)
        I -> R : gamma * I
        """;
}
