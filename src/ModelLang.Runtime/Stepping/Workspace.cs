using System.Runtime.CompilerServices;
using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Numbers;

namespace ModelLang.Runtime.Stepping;

/// <summary>What the steppers and their driver share: one trajectory per lane, and the step being tried.</summary>
internal sealed unsafe class Workspace<V>
    where V : unmanaged, ILanes<V>
{
    public readonly Kernel<V> Kernel;
    public readonly int Count;
    public readonly V* Frame;

    /// <summary>The state at <see cref="Time"/>, and its rates.</summary>
    public readonly V* State, Rate;

    /// <summary>The state at <see cref="End"/>, and its rates where the method gives them.</summary>
    public readonly V* Next, NextRate;

    /// <summary>The estimated error of <see cref="Next"/>, and the absolute part of its tolerance.</summary>
    public readonly V* Error, Floor;

    /// <summary>In use only while a single trajectory changes faster than its time can resolve.</summary>
    public LocalClock LocalClock;

    private readonly V* clock;

    public Workspace(CompiledModel model, double relativeTolerance)
    {
        Model = model;
        Layout = model.Layout;
        Motion = Field = Kernel = model.CreateKernel<V>();
        Count = Layout.StateCount;
        RelativeTolerance = relativeTolerance;
        Frame = Memory.Take<V>(Layout.FrameLength);
        Given = Memory.Take<bool>(Layout.FrameLength);
        clock = Memory.Take<V>(4);
        State = NewVector();
        Rate = NewVector();
        Next = NewVector();
        NextRate = NewVector();
        Error = NewVector();
        Floor = NewVector();

        // Vector loops also divide by the tolerance of the padding.
        new Span<double>(Floor, ((Count * V.Count) + 7) / 8 * 8).Fill(1);
    }

    public CompiledModel Model { get; }

    public ModelLayout Layout { get; }

    /// <summary>The model's rates: the kernel, or its <see cref="DomainEdges{V}"/> once they are needed.</summary>
    public Kernel<V> Field { get; set; }

    /// <summary>Where rates and switches come from: the field, unless the state slides along a threshold.</summary>
    public Kernel<V> Motion { get; set; }

    public bool IsSliding
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => V.Count == 1 && Motion != Field;
    }

    public bool IsOnLocalClock
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => V.Count == 1 && LocalClock.IsRunning;
    }

    /// <summary>The time since the start of the run, or of the local clock.</summary>
    public V Elapsed => IsOnLocalClock ? V.Of(LocalClock.Elapsed) : Time - Frame[ModelLayout.StartSlot];

    /// <summary>The shortest step that the clock in use resolves.</summary>
    public V LeastStep
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => V.Count > 1 ? StepSize.Least(Time) : StepSize.Least(IsOnLocalClock ? V.Of(LocalClock.Elapsed) : Time);
    }

    public V* Initial => Frame + ModelLayout.FirstInitialSlot;

    public Block Memory { get; } = new();

    /// <summary>Which slots of the frame were given rather than computed.</summary>
    public bool* Given { get; }

    public double RelativeTolerance { get; }

    public long RhsCalls { get; set; }

    public ref V Time => ref clock[0];

    public ref V Step => ref clock[1];

    /// <summary>
    /// Where the step ends: before Time + Step if a switch cut it short, and at Time on a local clock.
    /// </summary>
    public ref V End => ref clock[2];

    /// <summary>The fraction of <see cref="Step"/> at which <see cref="End"/> lies.</summary>
    public ref V Reach => ref clock[3];

    /// <summary>Room for a state vector, padded for loops that take four vectors at a time.</summary>
    public V* NewVector() => Memory.Take<V>(V.Count == 1 && Count >= 32 ? (Count + 31) & ~31 : (Count + 3) & ~3);

    public void Rates(in V time, V* state, V* result)
    {
        RhsCalls++;
        Motion.Rates(time, state, Frame, result);
    }

    /// <summary>Writes the frame of one lane as constants of another arithmetic.</summary>
    public void CopyFrame<W>(int lane, W* into)
        where W : unmanaged, IArithmetic<W>
    {
        for (int slot = 0; slot < Layout.FrameLength; slot++)
        {
            into[slot] = W.Of(Lanes.Get(Frame[slot], lane));
        }
    }

    public void Copy(V* from, V* to) => new Span<V>(from, Count).CopyTo(new Span<V>(to, Count));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Copy(V* from, V* to, in V lanes)
    {
        // A wide read of values that were just stored one by one would stall, so a few are copied one by one.
        V mask = lanes;
        if (V.Count == 1 && Count >= 32)
        {
            new Span<V>(from, Lanes.Any(mask) ? Count : 0).CopyTo(new Span<V>(to, Count));
            return;
        }

        for (V* end = from + Count; from < end; from++, to++)
        {
            *to = V.Select(mask, *from, *to);
        }
    }

    /// <summary>The size of the largest state of a single trajectory.</summary>
    public double Largest()
    {
        double largest = 0;
        for (int i = 0; i < Count; i++)
        {
            largest = Math.Max(largest, Math.Abs(Lanes.Get(State[i], 0)));
        }

        return largest;
    }

    /// <summary>The error allowed in one state over the step being tried.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public V Allowed(int i) =>
        V.MultiplyAdd(V.Of(RelativeTolerance), V.Larger(V.Abs(State[i]), V.Abs(Next[i])), Floor[i]);

    /// <summary>The time at a fraction of the step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public V TimeAt(V theta) => V.Smaller(V.MultiplyAdd(theta, Step, Time), End);
}
