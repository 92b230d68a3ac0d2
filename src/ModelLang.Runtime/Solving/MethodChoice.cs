using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using ModelLang.Runtime.Numbers;
using ModelLang.Runtime.Stepping;

namespace ModelLang.Runtime.Solving;

/// <summary>Moves each lane between the explicit and the stiff method, and picks the method of the next step.</summary>
internal sealed unsafe class MethodChoice<V>
    where V : unmanaged, ILanes<V>
{
    /// <summary>Up to this many states, a dense factorisation is the faster.</summary>
    public const int DenseLimit = 40;

    private const int TestInterval = 8;
    private readonly Workspace<V> work;
    private readonly StepControl<V>* control;
    private readonly SolverMethod method;
    private readonly bool needsDenseOutput;
    private readonly Stepper<V> explicitStepper;
    private Stepper<V>? stiffStepper;
    private LinearSystem<V>? system;
    private bool usedStiff;

    public MethodChoice(Workspace<V> work, StepControl<V>* control, SolverMethod method, bool needsDenseOutput)
    {
        this.work = work;
        this.control = control;
        this.needsDenseOutput = needsDenseOutput;
        bool isExplicit = work.Layout.IsDiscrete || work.Count == 0;
        this.method = isExplicit ? SolverMethod.Explicit : method;
        explicitStepper = work.Layout.IsDiscrete ? new MapStepper<V>(work)
            : !SpansVectors ? (needsDenseOutput ? new Tsitouras<V, V>(work) : new DormandPrince<V>(work))
            : Vector512.IsHardwareAccelerated ? new Tsitouras<V, Lanes512>(work)
            : new Tsitouras<V, Lanes256>(work);
    }

    public string Name => work.Layout.IsDiscrete ? "map"
        : method == SolverMethod.Stiff ? "rodas5p"
        : usedStiff ? "tsit5+rodas5p" : "tsit5";

    public bool IsAutomatic => method == SolverMethod.Auto;

    /// <summary>The lanes that need a sparse factorisation, which only a single trajectory has.</summary>
    public V Unserved => V.Count > 1 && work.Count > DenseLimit ? control->Stiff : default;

    private bool SpansVectors => V.Count == 1 && work.Count >= 32 && Vector256.IsHardwareAccelerated;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Start(in V lanes)
    {
        StepControl<V>* c = control;
        usedStiff = false;
        system?.Forget();
        c->Stiff = method == SolverMethod.Stiff ? V.Or(c->Stiff, lanes) : V.AndNot(c->Stiff, lanes);
        c->NextTest = V.Select(lanes, V.Of(IsAutomatic ? 2 * TestInterval : double.PositiveInfinity), c->NextTest);
        c->Evidence = V.AndNot(c->Evidence, lanes);
        c->Patience = V.Select(lanes, V.Of(3), c->Patience);
    }

    /// <summary>
    /// The method that advances the most lanes for its cost, and those lanes. The others wait, which changes nothing
    /// in their results.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Stepper<V> Choose(out V lanes)
    {
        lanes = V.AndNot(control->Active, control->Stiff);
        uint stiff = V.Bits(V.And(control->Active, control->Stiff));
        if (stiff == 0 || !StiffPays(stiff, V.Bits(lanes)))
        {
            return explicitStepper;
        }

        lanes = V.And(control->Active, control->Stiff);
        return stiffStepper!;
    }

    /// <summary>Tests the step just accepted in the lanes that are due.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Review(Stepper<V> stepper, in V due)
    {
        StepControl<V>* c = control;
        V stiffness = stepper.Stiffness(), favoursOther, needed;
        if (stepper == explicitStepper)
        {
            // Stability ends near 3.5. At a tight tolerance a fast mode limits the step well before that.
            V threshold = V.Select(V.Below(c->Steps, V.Of(500)), V.Of(1.2), V.Of(0.3));
            V isLong = V.Below(V.Of(200), c->Steps + ((c->Limit - work.Time) / c->Proposal));
            (favoursOther, needed) = (V.Below(threshold, stiffness) & isLong, c->Patience);
        }
        else
        {
            V byProposal = stiffness * V.Larger(c->Proposal / work.Step, V.Of(1));
            (favoursOther, needed) = (V.Below(byProposal, V.Of(0.7 * system!.RelativeCost)), V.Of(10));
        }

        V evidence = V.Select(favoursOther, c->Evidence + V.Of(1), V.Floor(c->Evidence * V.Of(0.5)));
        V changes = due & V.AtMost(needed, evidence);
        c->Evidence = V.AndNot(V.Select(due, evidence, c->Evidence), changes);
        c->NextTest = V.Select(due, c->Steps + V.Select(favoursOther, V.Of(1), V.Of(TestInterval)), c->NextTest);

        // A stiff spell that ends at once was a mistake, so the next needs more evidence; a long one wins trust back.
        V returns = changes & c->Stiff, paid = V.AndNot(due & c->Stiff, favoursOther);
        c->Patience = V.Select(returns, c->Patience * V.Of(3), c->Patience);
        c->Patience = V.Select(paid, V.Larger(c->Patience * V.Of(0.5), V.Of(3)), c->Patience);
        c->Stiff = V.Xor(c->Stiff, changes);
    }

    private bool StiffPays(uint stiff, uint others)
    {
        if (stiffStepper is null)
        {
            bool hasDelays = work.Layout.LagCount > 0, checks = needsDenseOutput;
            system = work.Count > DenseLimit && work is Workspace<Scalar> single
                ? (LinearSystem<V>)(object)new SparseSystem(single)
                : new DenseSystem<V>(work, byDifferences: hasDelays);
            stiffStepper = !SpansVectors ? new Rodas<V, V>(work, system, checks)
                : Vector512.IsHardwareAccelerated ? new Rodas<V, Lanes512>(work, system, checks)
                : new Rodas<V, Lanes256>(work, system, checks);
        }

        usedStiff = true;
        return BitOperations.PopCount(stiff) >= BitOperations.PopCount(others) * system!.RelativeCost;
    }
}
