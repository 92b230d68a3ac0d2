using ModelLang.Runtime.LinearAlgebra;
using ModelLang.Tests;

namespace ModelLang.Runtime.Tests.LinearAlgebra;

public class SparseLuTests
{
    [Fact]
    public void Random_matrices_without_a_diagonal_are_solved_as_their_values_change()
    {
        var random = new Random(3);
        for (int trial = 0; trial < 200; trial++)
        {
            int n = random.Next(1, 40);
            SparsePattern pattern = Pattern(n, row => [(row + 1) % n, random.Next(n), random.Next(n)]);
            var factors = new SparseLu(pattern);
            for (int again = 0; again < 3; again++)
            {
                double[] values =
                    [.. pattern.Columns.Select(_ => Math.ScaleB(random.NextDouble() - 0.5, random.Next(-9, 9)))];
                AssertSolves(factors, pattern, values);
            }
        }
    }

    [Fact]
    public void A_pivot_that_has_become_tiny_is_replaced()
    {
        SparsePattern pattern = Pattern(2, _ => [0, 1]);
        var factors = new SparseLu(pattern);
        AssertSolves(factors, pattern, [4, 1, 1, 4]);
        AssertSolves(factors, pattern, [1e-17, 1, 1, 1]);
    }

    [Theory]
    [InlineData(4)]
    [InlineData(double.NaN)]
    public void A_singular_matrix_gives_no_numbers_and_spoils_nothing(double corner)
    {
        SparsePattern pattern = Pattern(2, _ => [0, 1]);
        var factors = new SparseLu(pattern);
        double[] vector = [1, 1];
        Assert.False(factors.Factor([1, 2, 2, corner]));
        factors.Solve(vector);
        Assert.All(vector, x => Assert.True(double.IsNaN(x)));
        AssertSolves(factors, pattern, [1, 2, 2, 5]);
    }

    [Theory]
    [InlineData("chain", 3)]
    [InlineData("arrow", 5)]
    [InlineData("grid", 45)]
    public void Factors_stay_sparse(string shape, int entriesPerRow)
    {
        const int Side = 100, Size = Side * Side;
        SparsePattern pattern = Pattern(Size, i => shape switch
        {
            "chain" => [i, i - 1, i + 1],
            "arrow" => i == 0 ? Enumerable.Range(0, Size) : [i, i - 1, i + 1, 0],
            _ => [i, i % Side == 0 ? i : i - 1, (i + 1) % Side == 0 ? i : i + 1, i - Side, i + Side],
        });
        double[] values =
            [.. Enumerable.Range(0, Size).SelectMany(i => pattern.Row(i).ToArray().Select(j => i == j ? 4.5 : -1))];
        var factors = new SparseLu(pattern);
        AssertSolves(factors, pattern, values);
        Assert.InRange(factors.StoredEntries, Size, entriesPerRow * Size);
        Close.To(factors.StoredEntries, factors.Entries, 0.01);
    }

    private static SparsePattern Pattern(int size, Func<int, IEnumerable<int>> row)
    {
        List<int> starts = [0], columns = [];
        for (int i = 0; i < size; i++)
        {
            columns.AddRange(row(i).Where(j => j >= 0 && j < size).Distinct());
            starts.Add(columns.Count);
        }

        return new SparsePattern([.. starts], [.. columns]);
    }

    private static void AssertSolves(SparseLu factors, SparsePattern pattern, double[] values)
    {
        double[] x = [.. Enumerable.Range(0, pattern.Size).Select(i => Math.Cos(i))];
        Assert.True(factors.Factor(values));
        factors.Solve(x);
        double largest = x.Max(Math.Abs);
        for (int i = 0; i < x.Length; i++)
        {
            int[] entries = [.. Enumerable.Range(pattern.Starts[i], pattern.Row(i).Length)];
            double size = largest * entries.Sum(e => Math.Abs(values[e]));
            Close.To(Math.Cos(i), entries.Sum(e => values[e] * x[pattern.Columns[e]]), 0, 1e-12 * size);
        }
    }
}
