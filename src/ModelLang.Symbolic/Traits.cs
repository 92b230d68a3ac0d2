namespace ModelLang.Symbolic;

/// <summary>What occurs anywhere in an expression, also behind the <c>let</c>s that it names.</summary>
[Flags]
internal enum Traits
{
    None = 0,
    Time = 1,

    /// <summary>A state at the present time.</summary>
    State = 2,

    /// <summary>A state at an earlier time.</summary>
    Past = 4,

    /// <summary>A value that is fixed for a run: a parameter, an initial value, the start time.</summary>
    Setting = 8,
    Let = 16,

    /// <summary>A loop index or a variable of integration, free or bound. Not seen behind a <c>let</c>.</summary>
    Index = 32,
    Series = 64,
    New = 128,
    Integral = 256,

    /// <summary>What makes a value change during a run.</summary>
    Varying = Time | State | Past,
}
