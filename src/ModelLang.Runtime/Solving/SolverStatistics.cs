namespace ModelLang;

/// <summary>The work that a run has taken so far.</summary>
/// <param name="Method">The methods used: <c>tsit5</c>, <c>rodas5p</c>, <c>tsit5+rodas5p</c> or <c>map</c>.</param>
/// <param name="Steps">The accepted steps.</param>
/// <param name="RhsCalls">The evaluations of the rates.</param>
public sealed record SolverStatistics(string Method, long Steps, long RhsCalls);
