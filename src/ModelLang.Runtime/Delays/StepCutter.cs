using ModelLang.Runtime.Numbers;

namespace ModelLang.Runtime.Delays;

/// <summary>Divides an integral at a solver's breakpoints, and where its steps show detail.</summary>
internal sealed class StepCutter<V>(History<V> history) : IPastCutter
    where V : unmanaged, ILanes<V>
{
    private const int StepsPerPanel = 24;
    private V firstLookup;

    public void Open()
    {
        history.OpenIntegrals++;
        history.LastLookup = V.Of(double.NaN);
    }

    public void NoteFirstPoint() => firstLookup = history.LastLookup;

    public void Close() => history.OpenIntegrals--;

    public void AddCuts(int lane, Cuts cuts, double from, double to)
    {
        double early = Lanes.Get(firstLookup, lane), change = 2 * (Lanes.Get(history.LastLookup, lane) - early);
        double origin = early - (change / 4);
        bool isOfTimeAlone = double.IsNaN(change);
        if (isOfTimeAlone)
        {
            // It reads no state, but may hold a pulse in time, such as a cull during a fixed stay.
            (origin, change) = (from, to - from);
        }

        double first = Math.Min(origin, origin + change), last = first + Math.Abs(change);
        if (last > first)
        {
            Breakpoints breakpoints = history.BreakpointsOf(lane);
            for (int k = breakpoints.CountBefore(first), end = breakpoints.CountBefore(last); k < end; k++)
            {
                cuts.Add((breakpoints.TimeOf(k) - origin) / change);
            }

            // Where the solver needed many steps, the integrand has detail that a wide panel could miss.
            Trail trail = history.TrailOf(lane);
            int lastStep = trail.Count == 0 ? 0 : trail.Find(last);
            int stride = isOfTimeAlone ? 1 : StepsPerPanel;
            double Length(int step) => trail.StartOf(step + 1) - trail.StartOf(step);
            for (int cut = lastStep == 0 ? 0 : trail.Find(first), k = cut + stride; k < lastStep; k += stride)
            {
                // The flank of a smooth pulse would hide at the end of a panel whose other steps are long.
                if (k - cut >= StepsPerPanel || Length(k) / Length(cut) is < 0.1 or > 10)
                {
                    cuts.Add((trail.StartOf(cut = k) - origin) / change);
                }
            }
        }
    }
}
