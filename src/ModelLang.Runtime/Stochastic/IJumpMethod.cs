namespace ModelLang.Runtime.Stochastic;

/// <summary>A way to move a <see cref="Population"/> on in time.</summary>
internal interface IJumpMethod
{
    /// <summary>Whether the last advance stood for many jumps spread over its time.</summary>
    bool HasLeapt => false;

    /// <summary>Forgets the last run.</summary>
    void Start(double end);

    /// <summary>Goes towards a stop in at most so many steps. It may return earlier.</summary>
    void Advance(double stop, long most);
}
