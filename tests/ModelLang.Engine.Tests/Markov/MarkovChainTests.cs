using CsCheck;
using MathNet.Numerics.LinearAlgebra;
using ModelLang.Analysis.Markov;
using ModelLang.Tests;

namespace ModelLang.Engine.Tests.Markov;

public class MarkovChainTests
{
    private const int Cases = 300;

    private static readonly Gen<Matrix<double>> Chains =
        from size in Gen.Int[1, 7]
        from weights in Gen.Int[-12, 5].Select(k => Math.Max(0.0, k)).Array2D[size, size]
        let moves = Matrix<double>.Build.DenseOfArray(weights)
        let stays = moves.RowSums().Map(sum => sum == 0 ? 1.0 : 0)
        select (moves + Matrix<double>.Build.DenseOfDiagonalVector(stays)).NormalizeRows(1);

    [Fact]
    public void The_long_run_and_regularity_agree_with_high_powers_of_the_matrix() => Chains.Check(
        Cases,
        p =>
        {
            var chain = new MarkovChain(p.ToArray(), isDiscrete: true);
            int n = p.RowCount;
            Assert.Equal(p.Power(n * n).ForAll(entry => entry > 0, Zeros.Include), chain.IsRegular);

            // A chain that waits half of the time has the same long run, and no period.
            Matrix<double> limit = ((p + Matrix<double>.Build.DenseIdentity(n)) / 2).Power(1 << 20);
            double[] start = [.. Enumerable.Repeat(1.0 / n, n)];
            Assert.All(
                chain.LongRun(start).Zip(limit.ColumnSums() / n), pair => Close.To(pair.Second, pair.First, 0, 1e-8));
        });

    [Fact]
    public void Visits_are_the_inverse_of_I_minus_Q() => Chains.Check(
        Cases,
        p =>
        {
            var chain = new MarkovChain(p.ToArray(), isDiscrete: true);
            foreach ((int i, double[] visits) in chain.Visits.Index())
            {
                Close.To(1, chain.Absorption[i].Sum(), 1e-12);
                foreach ((int j, int state) in chain.Transient.Index())
                {
                    double returns = chain.Transient.Zip(visits).Sum(via => via.Second * p[via.First, state]);
                    Close.To((i == j ? 1 : 0) + returns, visits[j], 1e-12);
                }
            }
        });

    [Fact]
    public void A_gambler_against_the_odds_wins_with_the_tiny_chance_of_the_closed_form()
    {
        var chain = new MarkovChain(Walk(200, up: 0.25, down: 0.75, absorbing: true), isDiscrete: true);
        Close.To(2 / (Math.Pow(3, 200) - 1), chain.Absorption[0][1], 1e-12);
        Close.To(2, chain.Visits[0].Sum(), 1e-12);
    }

    [Fact]
    public void A_stationary_distribution_may_span_more_than_the_range_of_a_double()
    {
        double[] shares = new MarkovChain(Walk(500, up: 1, down: 10, absorbing: false), false).Classes[0].Stationary!;
        Close.To(0.9, shares[0], 1e-12);
        Close.To(0.9e-200, shares[200], 1e-12);
    }

    [Fact]
    public void A_wait_beyond_the_range_of_a_double_is_an_error()
    {
        double[,] moves = Walk(400, up: 10, down: 1, absorbing: false);
        moves[0, 1] = 0;
        Assert.Throws<ArithmeticException>(() => new MarkovChain(moves, isDiscrete: false));
    }

    private static double[,] Walk(int last, double up, double down, bool absorbing)
    {
        double[,] moves = new double[last + 1, last + 1];
        for (int i = 0; i < last; i++)
        {
            moves[i, i + 1] = absorbing && i == 0 ? 0 : up;
            moves[i + 1, i] = absorbing && i + 1 == last ? 0 : down;
        }

        return moves;
    }
}
