using System.Collections.Immutable;
using ModelLang.Symbolic;

namespace ModelLang.Compiler.Lowering;

/// <summary>
/// A flow as it was written with <c>per_volume</c> or <c>reversible</c>. Only a stochastic run needs it whole.
/// </summary>
/// <param name="Whole">Its rate is an amount.</param>
/// <param name="Volumes">One for each source, then one for each product.</param>
/// <param name="IsReversible">The rate is the difference of two directions.</param>
internal sealed record Reaction(Flow Whole, ImmutableArray<Expr> Volumes, bool IsReversible)
{
    /// <summary>The ordinary flows that change the states alike: one for each volume.</summary>
    public IEnumerable<Flow> Parts() => Volumes.Distinct().Select(volume => Whole with
    {
        Sources = [.. Whole.Sources.Where((_, i) => Volumes[i] == volume)],
        Products = [.. Whole.Products.Where((_, i) => Volumes[Whole.Sources.Length + i] == volume)],
        Rate = Scale(volume).Factor * Whole.Rate / Scale(volume).Size,
        Reaction = this,
    });

    /// <summary>In the volume <c>size / factor</c>, the factor multiplies a state's count, and may be 0.</summary>
    public static (Expr Size, Expr Factor) Scale(Expr volume) =>
        volume.Op == Op.Divide ? (volume.Args[0], volume.Args[1]) : (volume, volume.Pool.One);
}
