namespace ModelLang.Runtime.Stochastic;

/// <summary>
/// Discrete time. Each occupant takes at most one exit in a step, with the chance rate/count, so a compartment's
/// exits are multinomial. A flow that uses nothing up is Poisson.
/// </summary>
internal sealed class MultinomialSteps(Population population, FlowRates rates) : IJumpMethod
{
    private const double Rounding = 1e-9;

    private readonly Jump[] jumps = population.Model.Network.Jumps;
    private readonly Amount[][] losses = Array.ConvertAll(
        population.Model.Network.Jumps, jump => Array.FindAll(jump.Changes, change => change.Count < 0));

    private readonly double[] means = new double[population.Model.Network.Jumps.Length];
    private readonly double[] drawn = new double[population.Model.Network.Jumps.Length];

    // For each state: who has not left yet, and how many that is on average.
    private readonly double[] left = new double[population.Counts.Length],
        expected = new double[population.Counts.Length];

    public void Start(double end)
    {
    }

    public void Advance(double stop, long most)
    {
        ref JumpClock clock = ref population.Clock;
        rates.Refresh(clock.Time);
        FindMeans();
        population.Counts.CopyTo(left);
        population.Counts.CopyTo(expected);
        for (int jump = 0; jump < jumps.Length; jump++)
        {
            drawn[jump] = means[jump] == 0 ? 0
                : losses[jump] is [{ Count: -1 } loss] ? DrawExit(loss.State, means[jump])
                : losses[jump] is [] ? clock.Random.Poisson(Math.Min(means[jump], 2 * Population.LargestCount))
                : double.NaN;
        }

        for (int jump = 0; jump < jumps.Length; jump++)
        {
            drawn[jump] = double.IsNaN(drawn[jump]) ? DrawReaction(jump) : drawn[jump];
        }

        foreach ((int to, int from) in population.Model.Network.Shifts)
        {
            population.Counts[to] = population.Counts[from];
        }

        clock.Time++;
        for (int jump = 0; jump < jumps.Length; jump++)
        {
            population.Apply(jumps[jump].Changes, drawn[jump]);
        }

        population.Touched.Clear();
        population.Steps++;
        population.Spend(1);
    }

    private void FindMeans()
    {
        Span<double> counts = population.Counts, taken = expected;
        taken.Clear();
        for (int jump = 0; jump < jumps.Length; jump++)
        {
            means[jump] = rates.Rate(jump);
            foreach ((int state, double count) in losses[jump])
            {
                taken[state] -= count * means[jump];
            }
        }

        for (int state = 0; state < counts.Length; state++)
        {
            if (taken[state] > 0 && taken[state] > counts[state] * (1 + Rounding))
            {
                throw JumpFailures.Overdrawn(
                    population.Model.NameOf(state), taken[state], counts[state], population.Clock.Time);
            }
        }
    }

    // A multinomial is a binomial for each exit in turn, among those who took none of the earlier ones.
    private double DrawExit(int state, double mean)
    {
        bool takesAll = expected[state] - mean <= 1e-15 * population.Counts[state];
        double count = takesAll ? left[state] : population.Clock.Random.Binomial(left[state], mean / expected[state]);
        left[state] -= count;
        expected[state] -= mean;
        return count;
    }

    // Several reactants: a binomial among the sets of them that are still there, with the mean kept as far as can be.
    private double DrawReaction(int jump)
    {
        double sets = double.PositiveInfinity;
        foreach ((int state, double count) in losses[jump])
        {
            sets = Math.Min(sets, Math.Floor(left[state] / -count));
        }

        double times = sets > 0 ? population.Clock.Random.Binomial(sets, means[jump] / sets) : 0;
        foreach ((int state, double count) in losses[jump])
        {
            left[state] += count * times;
        }

        return times;
    }
}
