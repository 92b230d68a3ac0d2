using System.Runtime.CompilerServices;
using ModelLang.Runtime.Numbers;
using ModelLang.Runtime.Stepping;

namespace ModelLang.Runtime.Solving;

/// <summary>Deals with attempts that a shorter step would not mend.</summary>
internal sealed unsafe class Recovery<V>(
    Workspace<V> work, StepControl<V>* control, Floors<V> floors, Outcomes<V> outcomes, Agenda<V>? agenda)
    where V : unmanaged, ILanes<V>
{
    // Made when first needed, which for most runs is never.
    private RoundingNoise<V>? noise;
    private DomainEdges<V>? edges;
    private Impasse<V>? impasse;
    private Diagnosis<V>? diagnosis;

    private bool IsMap => work.Layout.IsDiscrete;

    /// <summary>Whether the rates come from <see cref="DomainEdges{V}"/>.</summary>
    private bool IsExtended
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => V.Count == 1 && work.Field != work.Kernel;
    }

    /// <summary>Whether the last attempt needs a <see cref="Review"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsDue(V ratio, V least, V lanes) =>
        IsExtended || Lanes.Any(lanes & (MayBeNoise(ratio, least) | V.Not(V.Same(ratio, ratio))));

    /// <summary>The ratio of error to tolerance, allowing for the edges of the rates' domain and for noise.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public V Review(Stepper<V> stepper, V ratio, V lanes)
    {
        if (IsExtended)
        {
            ratio = edges!.Settle() ? ratio : V.Of(double.NaN);
        }
        else if (Lanes.Any(V.AndNot(lanes, V.Same(ratio, ratio))))
        {
            CountFaults(V.AndNot(lanes, V.Same(ratio, ratio)));
        }

        lanes &= MayBeNoise(ratio, work.LeastStep);
        return Lanes.Any(lanes) ? BoundNoise(stepper, ratio, lanes) : ratio;
    }

    /// <summary>A lane that keeps meeting the edge of the domain is run again on its own.</summary>
    private void CountFaults(V lanes)
    {
        control->Faults += lanes & V.Of(1);
        lanes &= V.Below(V.Of(Limits.FaultsBeforeCare), control->Faults);
        if (V.Count > 1)
        {
            outcomes.HandOver(lanes);
        }
        else if (Lanes.Any(lanes) && !IsMap)
        {
            ExtendDomain();
        }
    }

    private void ExtendDomain()
    {
        (edges ??= new DomainEdges<V>(work, floors)).Forget();
        work.Motion = work.IsSliding ? work.Motion : edges;
        work.Field = edges;
        control->Stale = Masks.Every<V>();
    }

    /// <summary>Noise is suspected when many rejections have made the step short, and near the shortest step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private V MayBeNoise(V ratio, V least)
    {
        V struggles = V.Below(V.Of(Limits.RejectionsBeforeNoise), control->Rejections)
            & V.Below(work.Step * V.Of(Limits.StepsBeforeNoise), control->Limit - work.Time);
        V isShortest = V.Below(work.Step, least * V.Of(Limits.StepsForDeparture));
        return control->Noisy | (V.Below(V.Of(1), ratio) & (struggles | isShortest));
    }

    private V BoundNoise(Stepper<V> stepper, V ratio, V lanes)
    {
        StepControl<V>* c = control;
        noise ??= new RoundingNoise<V>(work, floors);
        lanes &= Lanes.IsFinite(ratio);
        V suspect = noise.Suspect(lanes) | (lanes & c->Noisy), matters = default;
        if (Lanes.Any(suspect))
        {
            ratio = noise.Allow(stepper, suspect, c->Stiff, ratio, out matters);
        }

        c->Noisy = V.Select(lanes, matters, c->Noisy);
        c->Rejections = V.AndNot(c->Rejections, V.AndNot(lanes, matters));
        return ratio;
    }

    /// <summary>Ends the runs that have used up their steps, and those that are stuck with no way on.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Resolve(Stepper<V> stepper, V stuck, V exhausted, long maxTries)
    {
        StepControl<V>* c = control;
        impasse ??= new Impasse<V>(work, c, floors);
        diagnosis ??= new Diagnosis<V>(work, c, outcomes);
        foreach (int lane in Masks.Each(exhausted & c->Active))
        {
            outcomes.Fail(lane, diagnosis.OfExhaustion(lane, maxTries, stepper, agenda?.Busiest(lane)));
        }

        if (V.Count > 1)
        {
            outcomes.HandOver(stuck & c->Active);
        }
        else if (Lanes.Any(c->Active) && !IsMap && !IsExtended && Lanes.Any(V.Below(default, c->Faults)))
        {
            ExtendDomain();
        }
        else if (Lanes.Any(c->Active) && (IsMap || !impasse.TryEscape()))
        {
            outcomes.Fail(0, diagnosis.OfImpasse(IsExtended ? edges!.LastFailure : null));
        }

        c->Accepted &= c->Active;
    }
}
