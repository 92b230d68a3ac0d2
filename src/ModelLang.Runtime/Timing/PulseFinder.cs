using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Numbers;

namespace ModelLang.Runtime.Timing;

/// <summary>
/// Finds a time near each peak and trough of the forcings, from bounds on their slopes. Between such times a
/// forcing only rises or only falls, so a step's ends show all that it does and error control does the rest.
/// </summary>
internal sealed class PulseFinder(CompiledModel model)
{
    /// <summary>A change below this share of a forcing's size is no pulse.</summary>
    private const double Flat = 1e-9;

    /// <summary>A stop is near enough to a peak when within this share of the climb to it.</summary>
    private const double NearPeak = 0.2;

    private readonly TimeFunctions<Dual<Interval>> functions = new(model);
    private readonly Dual<Interval>[] here = new Dual<Interval>[model.Layout.ForcingCount];
    private readonly Dual<Interval>[] ahead = new Dual<Interval>[model.Layout.ForcingCount];
    private readonly Course[] courses = new Course[model.Layout.ForcingCount];

    private enum Shape
    {
        Flat,
        Rising,
        Falling,
        Turning,
        Unknown,
    }

    public void Load(ReadOnlySpan<double> frame) => functions.Load(frame);

    /// <summary>The stops inside a stretch that has no switch. The span is the length of the whole run.</summary>
    public IEnumerable<Stop> Find(double from, double to, double span)
    {
        Array.Clear(courses);
        var stride = new Stride(span, to - from);
        for (double start = from, end; start < to; start = end)
        {
            functions.Forcings(Dual<Interval>.Of(start), here);
            do
            {
                end = stride.End(start, to);
            }
            while (!IsDecided(start, end, ref stride));

            if (Follow(end - start) && start > from)
            {
                stride.Reset();
                yield return Stop.Smooth(start);
            }
        }
    }

    private bool IsDecided(double start, double end, ref Stride stride)
    {
        functions.Forcings(new Dual<Interval>(new Interval(start, end), Interval.Of(1)), ahead);
        for (int i = 0; i < ahead.Length; i++)
        {
            if (ShapeOf(i, end - start) == Shape.Unknown)
            {
                return !stride.Shorten(start, end);
            }
        }

        stride.Lengthen(start, end);
        return true;
    }

    private Shape ShapeOf(int i, double width)
    {
        Interval value = here[i].Value, slope = ahead[i].Tangent;
        double change = Math.Min(slope.Magnitude * width, ahead[i].Value.Width);
        double noise = value.IsEmpty ? 0 : (Flat * Interval.Abs(value).Low) + (4 * value.Width) + 1e-290;
        return !(change > noise) ? Shape.Flat
            : slope.Low >= 0 ? Shape.Rising
            : slope.High <= 0 ? Shape.Falling
            : slope.Magnitude * width <= NearPeak * courses[i].Climb(value.Middle) ? Shape.Turning
            : Shape.Unknown;
    }

    /// <summary>Takes the stretch just examined, and tells whether a forcing turns at its start.</summary>
    private bool Follow(double width)
    {
        bool turns = false;
        for (int i = 0; i < courses.Length; i++)
        {
            Shape shape = ShapeOf(i, width), before = courses[i].Shape;
            if (shape == Shape.Turning)
            {
                turns = true;
            }
            else if (shape is Shape.Rising or Shape.Falling && shape != before)
            {
                turns |= before != Shape.Flat;
                courses[i] = new Course(shape, here[i].Value.Middle);
            }
        }

        return turns;
    }

    /// <summary>Which way a forcing last went, and from what value.</summary>
    private readonly record struct Course(Shape Shape, double Origin)
    {
        public double Climb(double value) => Shape == Shape.Flat ? 0 : Math.Abs(value - Origin);
    }
}
