namespace ModelLang.Runtime.Stepping;

/// <summary>The numerical limits of step control, each with its reason.</summary>
internal static class Limits
{
    // The length of a step.

    /// <summary>The next step aims this far below the length that would just meet the tolerance.</summary>
    public const double Safety = 0.87;

    /// <summary>The most by which one step may be longer, or shorter, than the last.</summary>
    public const double MostGrowth = 8, MostShrinking = 0.2;

    /// <summary>An estimate that dips as its leading term changes sign counts as this part of the last.</summary>
    public const double RatioDamping = 0.6;

    /// <summary>A step below this part of the proposal was cut short, and says little about a longer one.</summary>
    public const double CutShort = 0.9;

    /// <summary>A step that wrongly crossed zero or a pole is tried again over this part of the way there.</summary>
    public const double ShortOfBar = 0.75;

    /// <summary>After this many rejected steps that showed a switch never reached, they were simply too long.</summary>
    public const double MissesOfSwitch = 6;

    /// <summary>The shortest step where time is 0. Its square does not underflow in a product with a state.</summary>
    public const double ShortestStep = 1e-200;

    /// <summary>A step of a map is so cheap that it may take this many times <c>MaxSteps</c>.</summary>
    public const long MapStepsPerStep = 50;

    // Values near zero.

    /// <summary>A state within this many absolute tolerances of zero has no sign.</summary>
    public const double ZeroBand = 10;

    /// <summary>This part of the largest state is lost in that state's rounding.</summary>
    public const double Negligible = 1e-14;

    /// <summary>Attempts that are not finite before the edges of the rates' domain are treated with care.</summary>
    public const double FaultsBeforeCare = 4;

    // Rounding noise.

    /// <summary>Rejections before rounding noise is suspected.</summary>
    public const double RejectionsBeforeNoise = 10;

    /// <summary>With fewer steps than this left to take, a bound on the noise would cost more than it saves.</summary>
    public const double StepsBeforeNoise = 2000;

    /// <summary>An error below this part of a state's change is truncation error, and not worth a bound.</summary>
    public const double LeastNoisyError = 1e-5;

    /// <summary>The weights of an error estimate amplify noise, and a step grows only well within tolerance.</summary>
    public const double ExplicitNoiseGain = 8, StiffNoiseGain = 64;

    /// <summary>Noise matters from this part of a state's tolerance on.</summary>
    public const double NoticeableNoise = 0.1;

    /// <summary>Through how many states noise is followed: no method has more stages that count.</summary>
    public const int NoiseRounds = 8;

    /// <summary>A bound cannot see fast rates cancel, so a stiff step gets at most this part of the largest.</summary>
    public const double MostStiffNoise = 1e-11;

    /// <summary>Within this many shortest steps, the rounding of time is no excuse: a pole looks the same.</summary>
    public const double StepsForTimeNoise = 20;

    /// <summary>A state may leave zero without error control in up to this many shortest steps.</summary>
    public const double StepsForDeparture = 1e5;

    // Steps below the resolution of time.

    /// <summary>A local clock is given up once a step is this many times the shortest that time resolves.</summary>
    public const double StepsToResume = 8;

    /// <summary>Each restart of the local clock gains 15 orders of magnitude. A singularity uses them all.</summary>
    public const int MostRestarts = 3;

    /// <summary>The attempts on one local clock: enough to follow a decay down to the smallest tolerance.</summary>
    public const int MostLocalTries = 20_000;

    /// <summary>
    /// A state has emptied if it is this many shortest steps from zero, and has fallen by this factor.
    /// </summary>
    public const double StepsToEmpty = 1000, FallToEmpty = 1e-10;
}
