namespace ModelLang.Runtime.Timing;

/// <summary>Stops that are found on demand and kept, so that a later run can read them again.</summary>
internal sealed class Replay(IEnumerator<Stop> source)
{
    private const int Capacity = 1 << 16;

    private readonly List<Stop> kept = [];
    private int position;

    /// <summary>False once there were too many stops to keep.</summary>
    public bool IsWhole { get; private set; } = true;

    public void Rewind() => position = 0;

    public Stop Next()
    {
        if (position < kept.Count)
        {
            return kept[position++];
        }

        if (!source.MoveNext())
        {
            return Stop.None;
        }

        IsWhole = kept.Count < Capacity;
        if (IsWhole)
        {
            kept.Add(source.Current);
            position++;
        }

        return source.Current;
    }
}
