namespace ModelLang.Runtime.Stochastic;

/// <summary>
/// Gillespie's (1977) exact method. A small model with constant rates runs in its compiled burst; any other
/// recomputes only the rates that a jump affects.
/// </summary>
internal sealed class DirectMethod : IJumpMethod
{
    private readonly Population population;
    private readonly FlowRates rates;
    private readonly JumpEvents? timedConditions;
    private readonly Jump[] jumps;
    private readonly SumTree tree;
    private readonly Dependents dependents;
    private readonly Thinning? thinning;
    private readonly bool bursts;

    public DirectMethod(Population population, FlowRates rates, JumpEvents? events)
    {
        JumpNetwork network = population.Model.Network;
        (this.population, this.rates, jumps) = (population, rates, network.Jumps);
        timedConditions = network.HasTimedConditions ? events : null;
        tree = new SumTree(jumps.Length);
        dependents = new Dependents(network, rates);
        thinning = rates.Timed.Length > 0 ? new Thinning(population, rates, tree) : null;
        bursts = network.HasBurst && timedConditions is null;
    }

    public void Start(double end) => thinning?.Start(end);

    public void Advance(double stop, long most)
    {
        ref JumpClock clock = ref population.Clock;
        if (bursts)
        {
            (clock.Stop, clock.Left) = (stop, most);
            rates.Burst();
            population.IsStale = true;
            population.Steps += most - clock.Left;
            population.Spend(most - clock.Left);

            // If a rate has stopped the burst, one careful step tells what is wrong with it.
            most = Math.Min(clock.Left, 1);
        }

        for (; most > 0 && clock.Time < stop; most--)
        {
            Step(stop);
            stop = Math.Min(stop, population.Stays?.Next ?? stop);
        }
    }

    private void Step(double stop)
    {
        ref JumpClock clock = ref population.Clock;
        UpdateRates();
        double total = tree.Total < double.PositiveInfinity ? tree.Total
            : throw population.TooMany(population.Largest());
        clock.Stop = thinning is null ? stop : Math.Min(stop, thinning.End);
        if (timedConditions is not null)
        {
            double due = total > 0 ? clock.Time + (clock.Hazard / total) : clock.Stop;
            clock.Stop = Math.Min(clock.Stop, timedConditions.FirstChange(Math.Min(due, clock.Stop)));
        }

        if (clock.Wait(total, out double pick))
        {
            int jump = tree.Find(ref pick);
            if (!jumps[jump].IsTimed || thinning!.Keeps(jump, pick))
            {
                population.Apply(jumps[jump].Changes);
                population.Steps++;
            }

            population.Spend(1);
        }
        else if (clock.Time >= thinning?.End)
        {
            thinning.Check();
        }
    }

    private void UpdateRates()
    {
        if (population.IsStale)
        {
            thinning?.Close();
            rates.Refresh(population.Clock.Time);
            for (int jump = 0; jump < jumps.Length; jump++)
            {
                Update(jump);
            }

            tree.Resum();
            population.IsStale = false;
        }
        else
        {
            ReadOnlySpan<int> changed = dependents.Of(population.Touched);
            foreach (int jump in changed)
            {
                Update(jump);
            }

            tree.Resum(changed);
        }

        population.Touched.Clear();
        if (population.Clock.Time >= thinning?.End)
        {
            thinning.Open();
        }
    }

    private void Update(int jump)
    {
        if (jumps[jump].IsTimed)
        {
            thinning!.Update(jump);
        }
        else
        {
            tree[jump] = rates.Rate(jump);
        }
    }
}
