using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Numbers;
using ModelLang.Runtime.Stepping;

namespace ModelLang.Runtime.Solving;

/// <summary>
/// Bounds the switching functions over a part of a step by interval arithmetic, which finds a narrow pulse that falls
/// between all samples. Bounds on a difference of like terms never tighten, so each step has a ration of doubts.
/// </summary>
internal sealed unsafe class SwitchBounds<V>
    where V : unmanaged, ILanes<V>
{
    /// <summary>The ration: enough to close in on a pulse of the narrowest part.</summary>
    private const int MostDoubts = 48, FewestDoubts = 2;

    /// <summary>Bounds this many times as wide as the samples leave room for something unseen.</summary>
    private const double Unexplained = 1.5;

    private readonly Workspace<V> work;
    private readonly Kernel<Interval> kernel;
    private readonly Interval* frames, box, ranges;
    private readonly int[] ration = new int[V.Count], doubts = new int[V.Count];

    public SwitchBounds(Workspace<V> work)
    {
        this.work = work;
        kernel = work.Model.CreateKernel<Interval>();
        kernel.Past = new SteadyPast<Interval>();
        frames = work.Memory.Take<Interval>(V.Count * work.Layout.FrameLength);
        box = work.Memory.Take<Interval>(work.Count);
        ranges = work.Memory.Take<Interval>(work.Layout.StateSwitches.Total);
    }

    public void Start(V lanes)
    {
        foreach (int lane in Masks.Each(lanes))
        {
            (ration[lane], doubts[lane]) = (MostDoubts, 0);
            work.CopyFrame(lane, FrameOf(lane));
        }
    }

    /// <summary>Those lanes in which five samples of each function account for its bounds over a part.</summary>
    public V Confirm(Stepper<V> stepper, V lanes, V from, V to, V* samples, V isNarrowest)
    {
        foreach (int lane in Masks.Each(V.AndNot(lanes, isNarrowest)))
        {
            if (doubts[lane] < ration[lane] && HasRoom(stepper, lane, from, to, samples))
            {
                doubts[lane]++;
                Masks.Put(ref lanes, lane, false);
            }
        }

        return lanes;
    }

    /// <summary>A step that used its whole ration halves the next one's.</summary>
    public void EndStep(V lanes)
    {
        foreach (int lane in Masks.Each(lanes))
        {
            int next = doubts[lane] < ration[lane] ? MostDoubts : ration[lane] / 2;
            (ration[lane], doubts[lane]) = (Math.Max(next, FewestDoubts), 0);
        }
    }

    private static Interval Range(in Quartic<Scalar> piece, double from, double to)
    {
        double first = piece.At(new(from)).Value, last = piece.At(new(to)).Value;
        double curvature =
            (2 * Math.Abs(piece.A.Value)) + (4 * Math.Abs(piece.B.Value)) + (6 * Math.Abs(piece.C.Value));
        double bulge = Lanes.Any(piece.MayTurn()) ? curvature * (to - from) * (to - from) / 8 : 0;
        return new(Math.Min(first, last) - bulge, Math.Max(first, last) + bulge);
    }

    private Interval* FrameOf(int lane) => frames + (lane * work.Layout.FrameLength);

    private bool HasRoom(Stepper<V> stepper, int lane, V from, V to, V* samples)
    {
        Quartic<V>* pieces = stepper.Pieces;
        for (int i = 0; i < work.Count; i++)
        {
            box[i] = Range(pieces[i].InLane(lane), Lanes.Get(from, lane), Lanes.Get(to, lane));
        }

        var time = new Interval(Lanes.Get(work.TimeAt(from), lane), Lanes.Get(work.TimeAt(to), lane));
        kernel.StateSwitches(time, box, FrameOf(lane), ranges);
        (int atZero, int count) = (work.Layout.StateSwitches.AtZero, work.Layout.StateSwitches.Total);
        for (int j = 0; j < count; j++)
        {
            Interval range = ranges[j], seen = Interval.Empty;
            if (j < atZero ? range.Contains(0) : Math.Floor(range.Low) < Math.Floor(range.High))
            {
                for (int k = 0; k < 5; k++)
                {
                    seen = Interval.Hull(seen, Interval.Of(Lanes.Get(samples[(k * count) + j], lane)));
                }

                if (range.Width > Unexplained * seen.Width)
                {
                    return true;
                }
            }
        }

        return false;
    }
}
