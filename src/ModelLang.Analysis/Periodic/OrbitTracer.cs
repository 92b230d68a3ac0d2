using ModelLang.Runtime.Kernels;

namespace ModelLang.Analysis.Periodic;

/// <summary>
/// Follows some states of a model as polynomials in time, by Picard iteration at Chebyshev points (Clenshaw and
/// Norton, 1963). Unlike a solver's dense output they are smooth to rounding, so that a linearisation along them
/// can be differentiated again. The work grows with the fastest rate. For one thread.
/// </summary>
internal sealed class OrbitTracer(
    Linearization model, int[] moving, Prescription? prescribe, CancellationToken cancellation)
{
    private const int Size = Chebyshev.Size;
    private const int MaxIterations = 30;
    private const double Converged = 2e-15;
    private const double Resolved = 1e-13;

    private readonly double[] rates = new double[model.Layout.StateCount];
    private readonly double[] slopes = new double[moving.Length * Size];
    private readonly double[] gross = new double[moving.Length];
    private readonly int maxArcs = Math.Min(400_000, 2_000_000 / Math.Max(1, moving.Length));

    /// <summary>How many steps and arcs have been tried, for callers with a budget.</summary>
    public long Work { get; private set; }

    /// <exception cref="ArithmeticException">A state stops being finite, or the rates are too fast.</exception>
    public Orbit Trace(double[] start, IReadOnlyList<Stretch> timeline)
    {
        double[] state = [.. start];
        var legs = new List<Leg>();
        foreach (Stretch stretch in timeline)
        {
            cancellation.ThrowIfCancellationRequested();
            if (model.Layout.IsDiscrete)
            {
                legs.Add(Leap(stretch.From, stretch.To, Jump.MapStep, state));
            }
            else
            {
                foreach (Arc arc in Arcs(state, stretch.From, stretch.To))
                {
                    legs.Add(legs.Count < maxArcs ? arc : throw TooFast());
                }
            }

            legs.AddRange(stretch.Events.Select(index => Leap(stretch.To, stretch.To, index, state)));
        }

        prescribe?.Invoke(timeline[^1].To, state);
        return new Orbit(start, moving, legs, state, prescribe);
    }

    /// <summary>
    /// The arcs of a smooth stretch, as they are asked for. The state moves along to the end of each.
    /// </summary>
    public IEnumerable<Arc> Arcs(double[] state, double from, double to)
    {
        double width = to - from, least = 1e-14 * Math.Max(Math.Abs(from), Math.Abs(to));
        for (int count = 0; from < to; count++)
        {
            cancellation.ThrowIfCancellationRequested();
            MeasureTerms(from, state);
            double[] nodes = new double[slopes.Length];
            double end;
            int iterations;
            while ((iterations = Iterate(state, from, end = from + (1.1 * width) >= to ? to : from + width, nodes)) < 0
                && end - from > least)
            {
                width = (end - from) / 2;
            }

            if (count > maxArcs || !Array.TrueForAll(nodes, double.IsFinite))
            {
                throw count > maxArcs
                    ? TooFast()
                    : NotFinite(Array.FindIndex(nodes, x => !double.IsFinite(x)) / Size, from);
            }

            for (int i = 0; i < moving.Length; i++)
            {
                state[moving[i]] = nodes[(i * Size) + Size - 1];
            }

            yield return new Arc(from, end, nodes);
            (from, width) = (end, (end - from) * (iterations < 14 ? 2 : iterations < 22 ? 1.2 : 1));
        }
    }

    private static ArithmeticException TooFast() => new(
        "the rates are too fast, or switch too often, to follow for a whole period; replace the fastest process "
        + "by its steady state");

    private ArithmeticException NotFinite(int index, double time) => new(model.Fault ?? FormattableString.Invariant(
        $"'{Quantity.OfState(model.Layout, moving[index]).Name}' stops being finite at t = {time:G6}"));

    private Jump Leap(double from, double to, int index, double[] state)
    {
        prescribe?.Invoke(from, state);
        var jump = new Jump(from, to, index, [.. state]);
        (model.Event, Work) = (index, Work + 10);
        model.Evaluate(index == Jump.MapStep ? KernelMethod.Rates : KernelMethod.Fire, from, state, rates);
        for (int i = 0; i < moving.Length; i++)
        {
            state[moving[i]] = double.IsFinite(rates[moving[i]]) ? rates[moving[i]] : throw NotFinite(i, from);
        }

        return jump;
    }

    // A rate is no more exact than the terms that cancel in it, whose size shows when the states move out of step.
    private void MeasureTerms(double time, double[] state)
    {
        model.Derivative(KernelMethod.Rates, time, state, [.. state.Select((x, i) => x * Math.Cos(2.4 * i))], rates);
        for (int i = 0; i < moving.Length; i++)
        {
            gross[i] = double.IsFinite(rates[moving[i]]) ? Math.Abs(rates[moving[i]]) : 0;
        }
    }

    /// <summary>The number of iterations, or −1 when the arc is too long.</summary>
    private int Iterate(double[] start, double from, double to, double[] nodes)
    {
        Work += 100;
        double[] state = [.. start];
        for (int i = 0; i < moving.Length; i++)
        {
            nodes.AsSpan(i * Size, Size).Fill(start[moving[i]]);
        }

        for (int iteration = 1; iteration <= MaxIterations && moving.Length > 0; iteration++)
        {
            for (int j = iteration == 1 ? 0 : 1; j < Size; j++)
            {
                for (int i = 0; i < moving.Length; i++)
                {
                    state[moving[i]] = nodes[(i * Size) + j];
                }

                double time = Chebyshev.Time(from, to, j);
                prescribe?.Invoke(time, state);
                model.Evaluate(KernelMethod.Rates, time, state, rates);
                for (int i = 0; i < moving.Length; i++)
                {
                    slopes[(i * Size) + j] = rates[moving[i]];
                }
            }

            (double change, double tail) = Integrate(to - from, nodes);
            if (!(change > Converged) || (change < 1e-3 * tail && tail > Resolved))
            {
                return tail <= Resolved ? iteration : -1;
            }
        }

        return moving.Length == 0 ? 0 : -1;
    }

    // Returns the largest relative change of a state, and the largest relative error of its polynomial.
    private (double Change, double Tail) Integrate(double width, double[] nodes)
    {
        double change = 0, tail = 0;
        for (int i = 0; i < moving.Length; i++)
        {
            Span<double> values = nodes.AsSpan(i * Size, Size), slope = slopes.AsSpan(i * Size, Size);
            double moved = 0, size = Math.Abs(values[0]);
            for (int j = 1; j < Size; j++)
            {
                double sum = 0;
                for (int k = 0; k < Size; k++)
                {
                    sum += Chebyshev.Integral[j, k] * slope[k];
                }

                double next = values[0] + (width * sum);
                (moved, size) = (Math.Max(moved, Math.Abs(next - values[j])), Math.Max(size, Math.Abs(next)));
                values[j] = next;
            }

            size += (width * gross[i]) + 1e-280;
            (change, tail) = (Math.Max(change, moved / size), Math.Max(tail, width * Chebyshev.Tail(slope) / size));
        }

        return (change, tail);
    }
}
