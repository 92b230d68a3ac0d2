using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Numbers;
using ModelLang.Runtime.Stepping;

namespace ModelLang.Runtime.Delays;

internal static unsafe class LagBound
{
    /// <summary>
    /// How far back a lane's varying delays can look from now on, whatever its states, by interval arithmetic.
    /// Infinite where that shows no bound.
    /// </summary>
    public static double Of<V>(Workspace<V> work, int lane)
        where V : unmanaged, ILanes<V>
    {
        Kernel<Interval> kernel = work.Model.CreateKernel<Interval>();
        kernel.Past = new SteadyPast<Interval>();
        Interval[] frame = new Interval[work.Layout.FrameLength], state = new Interval[work.Count];
        var lags = new Interval[work.Layout.LagCount];
        Array.Fill(state, Interval.Whole);
        for (int slot = 0; slot < frame.Length; slot++)
        {
            frame[slot] = Interval.Of(Lanes.Get(work.Frame[slot], lane));
        }

        fixed (Interval* p = frame, y = state, result = lags)
        {
            kernel.Lags(new Interval(Lanes.Get(work.Time, lane), double.PositiveInfinity), y, p, result);
        }

        return lags.Max(lag => lag.IsEmpty ? double.PositiveInfinity : Math.Max(lag.High, 0));
    }
}
