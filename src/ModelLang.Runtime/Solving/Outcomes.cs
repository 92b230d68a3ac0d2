using System.Runtime.CompilerServices;
using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Numbers;
using ModelLang.Runtime.Stepping;

namespace ModelLang.Runtime.Solving;

/// <summary>Ends the runs that cannot go on, and keeps the reason.</summary>
internal sealed unsafe class Outcomes<V>(Workspace<V> work, StepControl<V>* control)
    where V : unmanaged, ILanes<V>
{
    private readonly SolverException?[] failures = new SolverException?[V.Count];
    private uint ended;

    public SolverException? Failure(int lane) => (ended >> lane) % 2 == 0 ? null : failures[lane];

    /// <summary>Whether a lane's run must be done again as a single trajectory.</summary>
    public bool IsHandedOver(int lane) => (ended >> lane) % 2 == 1 && failures[lane] is null;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Start(in V lanes)
    {
        ended &= ~V.Bits(lanes);
        V stays = V.Of(1);
        work.Kernel.CheckStays(work.Frame, &stays);
        V poison = work.Time * V.Of(0) * stays;
        for (int i = 0; i < work.Count; i++)
        {
            poison = V.MultiplyAdd(work.State[i], V.Of(0), poison);
        }

        foreach (int lane in Masks.Each(V.AndNot(lanes, V.Same(poison, default))))
        {
            FailToStart(lane);
        }
    }

    public void Fail(int lane, SolverException? failure)
    {
        ended |= 1u << lane;
        failures[lane] = failure;
        Masks.Put(ref control->Active, lane, false);
    }

    public void HandOver(in V lanes)
    {
        foreach (int lane in Masks.Each(lanes))
        {
            Fail(lane, null);
        }
    }

    /// <summary>Fails a single trajectory, and hands over a lane, which can neither slide nor trace a fault.</summary>
    public void FailAlone(int lane, SolverException failure) => Fail(lane, V.Count == 1 ? failure : null);

    public string NameOf(int state) =>
        work.Layout.Variables.Any(v => v.Kind == VariableKind.State && state >= v.Offset && state < v.Offset + v.Length)
            ? Quantity.OfState(work.Layout, state).Name
            : "the state";

    /// <summary>The first state whose entry is not finite, or −1.</summary>
    public int FirstNotFinite(V* vector, int lane)
    {
        int state = 0;
        while (state < work.Count && double.IsFinite(Lanes.Get(vector[state], lane)))
        {
            state++;
        }

        return state < work.Count ? state : -1;
    }

    private void FailToStart(int lane)
    {
        double time = Lanes.Get(work.Time, lane);
        int state = FirstNotFinite(work.State, lane);
        FailAlone(lane, !double.IsFinite(time) ? Failures.BadStart(time)
            : NegativeStay.Find(work.Kernel, work.Frame) is string stay ? NegativeStay.Failure(stay, time)
            : work.Kernel.Fault is string fault ? Failures.Unavailable(NameOf(state), time, fault)
            : Failures.BadInitialValue(NameOf(state), Lanes.Get(work.State[state], lane), time));
    }
}
