using System.Collections.Immutable;

namespace ModelLang.Engine.Equilibria;

/// <summary>The dynamics of one or two free states, as numbers to draw. Points have one entry per axis.</summary>
/// <param name="Axes">The states' names.</param>
/// <param name="Grid">The values along each axis, rising.</param>
/// <param name="Changes">
/// For each state its rate, or its change in one step, over the grid; with one axis the second index is 0.
/// </param>
/// <param name="IsFeasible">Whether each point of the grid leaves the states that totals fix in their region.</param>
/// <param name="Path">The trajectory from the initial state.</param>
/// <param name="Equilibria">In the order of the result's.</param>
/// <param name="Cycles">Likewise.</param>
internal sealed record Portrait(
    ImmutableArray<string> Axes,
    ImmutableArray<double[]> Grid,
    ImmutableArray<double[,]> Changes,
    bool[,] IsFeasible,
    ImmutableArray<double[]> Path,
    ImmutableArray<double[]> Equilibria,
    ImmutableArray<double[][]> Cycles);
