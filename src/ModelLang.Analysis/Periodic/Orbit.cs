namespace ModelLang.Analysis.Periodic;

/// <summary>A part of an orbit.</summary>
internal abstract record Leg(double From, double To);

/// <summary>A smooth part: the moving states one after another, each at the Chebyshev nodes.</summary>
internal sealed record Arc(double From, double To, double[] Nodes) : Leg(From, To)
{
    /// <summary>Writes the moving states at a time into a whole state vector.</summary>
    public void Read(double time, int[] moving, Span<double> state)
    {
        if (moving.Length == 0)
        {
            return;
        }

        Span<double> weights = stackalloc double[Chebyshev.Size];
        Chebyshev.Weights((time - From) / (To - From), weights);
        for (int i = 0; i < moving.Length; i++)
        {
            double first = Nodes[i * Chebyshev.Size], change = 0;
            for (int j = 1; j < Chebyshev.Size; j++)
            {
                change += weights[j] * (Nodes[(i * Chebyshev.Size) + j] - first);
            }

            state[moving[i]] = first + change;
        }
    }
}

/// <summary>An event or one step of a map, and the whole state before it.</summary>
internal sealed record Jump(double From, double To, int Event, double[] Before) : Leg(From, To)
{
    public const int MapStep = -1;
}

/// <summary>Writes the states that are given as functions of time into a whole state vector.</summary>
internal delegate void Prescription(double time, double[] state);

/// <summary>
/// A solution over a span of time. The states that are not moving keep their start or their prescription.
/// </summary>
internal sealed record Orbit(
    double[] Start, int[] Moving, IReadOnlyList<Leg> Legs, double[] End, Prescription? Prescribe)
{
    public double Duration => Legs[^1].To - Legs[0].From;

    /// <summary>Completes a copy of <see cref="Start"/> to the state at a time within an arc.</summary>
    public void Read(Arc arc, double time, double[] state)
    {
        arc.Read(time, Moving, state);
        Prescribe?.Invoke(time, state);
    }

    /// <summary>About so many points for a picture, with both sides of every event.</summary>
    public IEnumerable<(double Time, double[] State)> Points(int count)
    {
        int stride = Math.Max(1, Legs.Count / (4 * count));
        foreach (Leg leg in Legs.Where((leg, i) => i % stride == 0))
        {
            if (leg is Jump jump)
            {
                yield return (jump.From, jump.Before);
                continue;
            }

            int parts = (int)Math.Ceiling(count * Math.Max((leg.To - leg.From) / Duration, 1.0 / Legs.Count));
            for (int part = 0; part < parts; part++)
            {
                double time = leg.From + ((leg.To - leg.From) * part / parts);
                double[] state = [.. Start];
                Read((Arc)leg, time, state);
                yield return (time, state);
            }
        }

        yield return (Legs[^1].To, End);
    }
}
