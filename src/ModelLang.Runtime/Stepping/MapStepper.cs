using System.Runtime.CompilerServices;
using ModelLang.Runtime.Numbers;

namespace ModelLang.Runtime.Stepping;

/// <summary>Iterates a model in discrete time, whose rates are its next state.</summary>
internal sealed unsafe class MapStepper<V>(Workspace<V> work) : Stepper<V>(work, givesNextRate: false)
    where V : unmanaged, ILanes<V>
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override V Attempt()
    {
        (PiecesAreCurrent, MayBeNegative) = (false, false);
        Work.Copy(Work.Rate, Work.Next);
        return Ratio<V>(Work.Error);
    }

    public override Quartic<V> Piece(int state) => Quartic<V>.Line(Work.State[state], Work.State[state]);

    public override V Stiffness() => default;
}
