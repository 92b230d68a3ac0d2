namespace ModelLang.Runtime.Delays;

/// <summary>
/// Tells one integral at a time where the past that it reads is not smooth. It learns which times those are from
/// the lookups at two trial points, a quarter and three quarters of the way along the range.
/// </summary>
internal interface IPastCutter
{
    /// <summary>Before the first trial point.</summary>
    void Open();

    /// <summary>Between the trial points.</summary>
    void NoteFirstPoint();

    /// <summary>After the second trial point.</summary>
    void AddCuts(int lane, Cuts cuts, double from, double to);

    void Close();
}
