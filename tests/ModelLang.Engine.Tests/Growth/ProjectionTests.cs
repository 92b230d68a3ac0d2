using CsCheck;
using MathNet.Numerics.LinearAlgebra;
using ModelLang.Analysis.Growth;
using ModelLang.Analysis.Nonnegative;
using ModelLang.Tests;

namespace ModelLang.Engine.Tests.Growth;

public class ProjectionTests
{
    private const int Cases = 300;

    // Half of the entries are 0, so reducible and imprimitive life cycles and absent stages all turn up.
    private static readonly Gen<(double[][,] Births, double[][,] Transitions)> LifeCycles =
        from stages in Gen.Int[1, 5]
        from period in Gen.Int[1, 4]
        from births in Sparse(stages, 3).Array[period]
        from transitions in Sparse(stages, 0.95 / stages).Array[period]
        select (births, transitions);

    [Fact]
    public void Lambda_and_R0_are_the_spectral_radii_of_the_block_matrices() => LifeCycles.Check(
        Cases,
        life =>
        {
            Matrix<double> births = Cyclic(life.Births), transitions = Cyclic(life.Transitions);
            Matrix<double> lifetime = (Matrix<double>.Build.DenseIdentity(births.RowCount) - transitions).Inverse();
            Close.To(Radius(births + transitions), Sum(life).Growth.Value, 1e-9);

            // Rounding in the inverse can link stages that are not linked, and lift a radius of 0.
            Matrix<double> next = (births * lifetime).Map(entry => entry < 1e-14 ? 0 : entry);
            Close.To(Radius(next), NetReproduction.Of(life.Births, life.Transitions), 1e-8);
        });

    [Fact]
    public void Lambda_lies_between_one_and_R0() => LifeCycles.Check(
        Cases,
        life =>
        {
            double r0 = NetReproduction.Of(life.Births, life.Transitions);
            Assert.InRange(Sum(life).Growth.Value, Math.Min(1, r0) - 1e-12, Math.Max(1, r0) + 1e-12);
        });

    [Fact]
    public void Log_lambda_is_entropy_plus_potential_and_elasticities_sum_to_one() =>
        LifeCycles.Select(Sum).Where(projection => projection.Flow is not null).Check(
            Cases,
            projection =>
            {
                (double entropy, double potential) = projection.Flow!.Entropy();
                Close.To(projection.LogGrowth, entropy + potential, 0, 1e-11);
                Close.To(1, projection.Flow.ElasticityOf(projection.Seasons), 1e-11);
            });

    [Fact]
    public void The_vectors_satisfy_the_eigenvalue_equations_in_every_season() =>
        LifeCycles.Select(Sum).Where(projection => projection.Flow is not null).Check(
            Cases,
            p => Assert.All(Enumerable.Range(0, p.Seasons.Count), t =>
            {
                int next = (t + 1) % p.Seasons.Count;
                Same(p.Seasons[t].Times(p.Stable![t]), p.Stable[next], p.Growth);
                Magnitude[][] values = p.ReproductiveValues!;
                Same(p.Seasons[t].Times(values[next], transposed: true), values[t], p.Growth);
            }));

    [Fact]
    public void Sensitivities_are_the_slopes_of_lambda()
    {
        double[][,] seasons = [new[,] { { 0.2, 3 }, { 0.4, 0.7 } }, new[,] { { 0, 0.5 }, { 0.1, 0.6 } }];
        double[,] sensitivity = new Projection(seasons).Flow!.Sensitivity(1);
        double At(double entry) => new Projection([seasons[0], new[,] { { 0, 0.5 }, { entry, 0.6 } }]).Growth.Value;
        Close.To((At(0.1 + 1e-6) - At(0.1 - 1e-6)) / 2e-6, sensitivity[1, 0], 1e-8);
    }

    [Fact]
    public void A_stage_that_nearly_vanishes_and_recovers_is_not_lost_to_underflow()
    {
        // The first stage falls to 1e-600 of the second, and then wins.
        double[][,] seasons =
            [.. Enumerable.Range(0, 400).Select(t => new[,] { { t < 200 ? 1e-3 : 4e3, 0 }, { 0, 1 } })];
        Close.To(2, new Projection(seasons).Growth.Value, 1e-13);
    }

    [Theory]
    [InlineData(1e-30)]
    [InlineData(0.5)]
    [InlineData(1e30)]
    public void A_long_life_with_one_brood_has_the_root_of_its_offspring(double brood)
    {
        const int Ages = 120;
        double[,] births = new double[Ages, Ages], ageing = new double[Ages, Ages];
        births[0, Ages - 1] = brood;
        for (int age = 1; age < Ages; age++)
        {
            ageing[age, age - 1] = age % 2 == 0 ? 1 : 0.5;
        }

        Projection projection = Sum(([births], [ageing]));
        double r0 = brood * Math.Pow(0.5, Ages / 2);
        Close.To(Math.Pow(r0, 1.0 / Ages), projection.Growth.Value, 1e-12);
        Close.To(r0, NetReproduction.Of([births], [ageing]), 1e-10);
        Assert.Equal(Ages, projection.Imprimitivity);
    }

    [Fact]
    public void Classes_that_tie_have_no_sensitivities_and_a_structure_only_if_one_feeds_the_other()
    {
        var apart = new Projection([new[,] { { 2.0, 0 }, { 0, 2 } }]);
        Assert.Equal((null, null, null), (apart.Flow, apart.Stable, apart.ReproductiveValues));

        var chained = new Projection([new[,] { { 2.0, 0 }, { 1, 2 } }]);
        Assert.Null(chained.Flow);
        Assert.Equal([0, 1], Magnitude.Shares(chained.Stable![0]));
        Assert.Equal([1, 0], Magnitude.Shares(chained.ReproductiveValues![0]));
    }

    [Fact]
    public void R0_is_infinite_for_immortals() =>
        Assert.Equal(double.PositiveInfinity, NetReproduction.Of([new[,] { { 0.1 } }], [new[,] { { 1.0 } }]));

    private static Gen<double[,]> Sparse(int size, double most) =>
        Gen.Int[-999, 1000].Select(k => Math.Max(0, k) * most / 1000).Array2D[size, size];

    private static Projection Sum((double[][,] Births, double[][,] Transitions) life) =>
        new(NetReproduction.Balanced(life.Births, life.Transitions, 1));

    private static void Same(Magnitude[] image, Magnitude[] vector, Magnitude growth) =>
        Assert.All(image.Zip(vector), pair => Close.To((pair.Second * growth).Value, pair.First.Value, 1e-11));

    // Bacaër's matrix (5).
    private static Matrix<double> Cyclic(double[][,] seasons)
    {
        int n = seasons[0].GetLength(0), m = seasons.Length;
        return Matrix<double>.Build.Dense(
            n * m, n * m, (i, j) => i / n == ((j / n) + 1) % m ? seasons[j / n][i % n, j % n] : 0);
    }

    // Gelfand's formula, at the power 2^60. Unlike a general eigenvalue solver it is exact on repeated roots.
    private static double Radius(Matrix<double> matrix)
    {
        double log = 0;
        for (double weight = 1; weight > 1e-18; weight /= 2)
        {
            double norm = matrix.L1Norm();
            if (norm == 0)
            {
                return 0;
            }

            log += weight * Math.Log(norm);
            matrix = matrix / norm * (matrix / norm);
        }

        return Math.Exp(log);
    }
}
