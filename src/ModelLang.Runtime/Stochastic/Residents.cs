namespace ModelLang.Runtime.Stochastic;

/// <summary>Who is in each compartment with a fixed stay, and when they leave.</summary>
internal sealed class Residents
{
    private readonly Population population;
    private readonly FixedExit[] exits;
    private readonly StayQueue[] queues;
    private readonly double[] durations;
    private readonly int[] exitOfState;

    // One entry at most for each compartment. It comes too early if its first occupant has taken another exit.
    private readonly PriorityQueue<int, double> due = new();
    private readonly bool[] isListed;

    public Residents(Population population)
    {
        this.population = population;
        exits = population.Model.Network.Exits;
        queues = Array.ConvertAll(exits, _ => new StayQueue());
        durations = new double[exits.Length];
        isListed = new bool[exits.Length];
        exitOfState = [.. Enumerable.Repeat(-1, population.Model.Layout.StateCount)];
        for (int exit = 0; exit < exits.Length; exit++)
        {
            exitOfState[exits[exit].State] = exit;
        }
    }

    public double Next => due.TryPeek(out _, out double time) ? time : double.PositiveInfinity;

    public bool Tracks(int state) => exitOfState[state] >= 0;

    /// <summary>The initial occupants entered at the start.</summary>
    public void Start(FlowRates rates)
    {
        due.Clear();
        Array.Clear(isListed);
        double now = population.Clock.Time;
        for (int exit = 0; exit < exits.Length; exit++)
        {
            int state = exits[exit].State;
            double duration = rates.Evaluate(exits[exit].Duration);
            durations[exit] = duration >= 0
                ? duration
                : throw JumpFailures.BadDuration(population.Model.NameOf(state), duration, now);
            queues[exit].Start(population.Counts[state], now + duration);
            List(exit);
        }
    }

    /// <summary>Records arrivals, or the loss by another exit of occupants who are chosen at random.</summary>
    public void Note(int state, double change)
    {
        int exit = exitOfState[state];
        if (exit < 0)
        {
            return;
        }

        StayQueue queue = queues[exit];
        for (double lost = 0; lost > change; lost--)
        {
            queue.RemoveAny(ref population.Clock.Random);
        }

        if (change > 0 && !queue.TryAdd(change, population.Clock.Time + durations[exit]))
        {
            throw JumpFailures.Crowded(population.Model.NameOf(state), population.Clock.Time);
        }

        List(exit);
    }

    /// <summary>Moves on those whose stay ends by a time.</summary>
    public void Release(double time)
    {
        while (Next <= time)
        {
            int exit = due.Dequeue();
            isListed[exit] = false;
            double leaving = queues[exit].RemoveUntil(time);
            population.Add(exits[exit].State, -leaving);
            population.Apply(exits[exit].Products, leaving);
            population.Steps += (long)Math.Min(leaving, 1);
            population.Spend(1);
            List(exit);
        }
    }

    private void List(int exit)
    {
        if (!isListed[exit] && queues[exit].First is < double.PositiveInfinity and double first)
        {
            due.Enqueue(exit, first);
            isListed[exit] = true;
        }
    }
}
