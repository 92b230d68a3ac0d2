using System.Runtime.CompilerServices;
using ModelLang.Runtime.Numbers;

namespace ModelLang.Runtime.Solving;

/// <summary>What an integrator knows about each lane. It lies in aligned memory, where vectors load fastest.</summary>
internal struct StepControl<V>
    where V : unmanaged, ILanes<V>
{
    /// <summary>The lanes whose run has neither ended nor failed.</summary>
    public V Active;

    /// <summary>The lanes whose rates must be computed before their next step.</summary>
    public V Stale;

    /// <summary>The lanes whose last attempt was accepted, and those of them that a switch cut short.</summary>
    public V Accepted, Crossed;

    /// <summary>The lanes in which a state has just been set to the zero that it was about to reach.</summary>
    public V Emptied;

    /// <summary>The end of the run, and the next time before it that no step may pass.</summary>
    public V Limit, Stop;

    /// <summary>The step that accuracy allows; 0 while there is none to go by.</summary>
    public V Proposal;

    /// <summary>A bound on the next attempt alone, to come up to a switch.</summary>
    public V Aim;

    /// <summary>The most by which the step may grow: not at all just after a rejection.</summary>
    public V Growth;

    /// <summary>The ratio of error to tolerance by which the last accepted step chose the next.</summary>
    public V LastRatio;

    /// <summary>Accepted steps, and all attempts.</summary>
    public V Steps, Tries;

    /// <summary>Rejections since rounding noise was last ruled out as their cause.</summary>
    public V Rejections;

    /// <summary>The lanes whose tolerances allow for rounding noise.</summary>
    public V Noisy;

    /// <summary>Attempts that were not finite.</summary>
    public V Faults;

    /// <summary>Rejected attempts that showed a switch, since one was last reached.</summary>
    public V Misses;

    /// <summary>The lanes that hold a row of a sweep.</summary>
    public V Loaded;

    /// <summary>The lanes that use the stiff method.</summary>
    public V Stiff;

    /// <summary>The step count at which stiffness is next tested.</summary>
    public V NextTest;

    /// <summary>How many tests have favoured the other method, and how many must before it is used.</summary>
    public V Evidence, Patience;

    /// <summary>Forgets the earlier runs of these lanes. The choice of method has its own start.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Begin(in V lanes)
    {
        (Active, Stale) = (V.Or(Active, lanes), V.Or(Stale, lanes));
        (Accepted, Crossed) = (V.AndNot(Accepted, lanes), V.AndNot(Crossed, lanes));
        (Emptied, Proposal) = (V.AndNot(Emptied, lanes), V.AndNot(Proposal, lanes));
        (Steps, Tries) = (V.AndNot(Steps, lanes), V.AndNot(Tries, lanes));
        (Rejections, Noisy) = (V.AndNot(Rejections, lanes), V.AndNot(Noisy, lanes));
        (Faults, Misses) = (V.AndNot(Faults, lanes), V.AndNot(Misses, lanes));
    }
}
