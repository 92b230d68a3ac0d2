using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Numbers;

namespace ModelLang.Runtime.Stochastic;

/// <summary>A kernel and its frame, for single numbers and, where time must be bounded, for intervals too.</summary>
internal sealed unsafe class LoadedKernel(CompiledModel model, bool hasIntervals)
{
    private readonly AlignedArray<double> frame = new(model.Layout.FrameLength);
    private readonly AlignedArray<bool> given = new(model.Layout.FrameLength);
    private readonly AlignedArray<Interval> wideFrame = new(hasIntervals ? model.Layout.FrameLength : 0);
    private readonly AlignedArray<Interval> wideState = new(hasIntervals ? model.Layout.StateCount : 0);

    public Kernel<Scalar> Kernel { get; } = model.CreateKernel<Scalar>();

    public Kernel<Interval>? Wide { get; } = hasIntervals ? model.CreateKernel<Interval>() : null;

    public Scalar* Frame => (Scalar*)frame.Pointer;

    public Interval* WideFrame => wideFrame.Pointer;

    public Interval* WideState => wideState.Pointer;

    public void Load(Settings settings)
    {
        given.Span.Clear();
        settings.WriteTo(Frame, given.Pointer);
        Kernel.Prepare(Frame, given.Pointer);
        Widen(frame.Span, wideFrame.Span);
    }

    public void WidenState(ReadOnlySpan<double> state) => Widen(state, wideState.Span);

    private static void Widen(ReadOnlySpan<double> values, Span<Interval> points)
    {
        for (int i = 0; i < points.Length; i++)
        {
            points[i] = Interval.Of(values[i]);
        }
    }
}
