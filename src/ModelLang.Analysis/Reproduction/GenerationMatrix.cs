using ModelLang.Analysis.Nonnegative;
using ModelLang.Analysis.Numerics;

namespace ModelLang.Analysis.Reproduction;

/// <summary>The next-generation matrix of Diekmann, Heesterbeek and Metz, for constant F and V.</summary>
internal static class GenerationMatrix
{
    /// <summary>Up to this size all the eigenvalues cost less than an iteration for the dominant one.</summary>
    private const int Small = 30;

    /// <summary>V from the transitions' Jacobian: −J, or in discrete time I − T.</summary>
    public static double[,] Exits(double[,] rest, bool isDiscrete) =>
        Matrices.Build(rest.GetLength(0), rest.GetLength(0), (i, j) => (isDiscrete && i == j ? 1 : 0) - rest[i, j]);

    /// <summary>The spectral radius of F·V⁻¹, formed only for the states that new infections enter.</summary>
    public static double Radius(double[,] fresh, double[,] exits, CancellationToken cancellation)
    {
        int count = fresh.GetLength(0);
        int[] all = [.. Enumerable.Range(0, count)];
        int[] entered = Array.FindAll(all, i => Array.Exists(all, j => fresh[i, j] != 0));
        if (entered.Length == 0 || count == 1)
        {
            return entered.Length == 0 ? 0 : fresh[0, 0] / exits[0, 0];
        }

        double[,] times =
            Matrices.Solve(exits, Matrices.Build(count, entered.Length, (i, k) => i == entered[k] ? 1 : 0));
        return Abscissa(Matrices.Product(Matrices.Block(fresh, entered, all), times), cancellation);
    }

    /// <summary>The largest eigenvalue of a matrix with no negative entry off its diagonal. It is real.</summary>
    public static double Abscissa(double[,] matrix, CancellationToken cancellation)
    {
        int count = matrix.GetLength(0);
        if (count <= Small || !double.IsFinite(Matrices.Largest(matrix)))
        {
            return Eigenvalues.Abscissa(matrix);
        }

        double shift = Math.Max(0, -Enumerable.Range(0, count).Min(i => matrix[i, i]));
        var shifted = new PerronSystem(count, (i, j) => Math.Max(0, matrix[i, j] + (i == j ? shift : 0)), cancellation);
        return shifted.Radius.Value - shift;
    }
}
