namespace ModelLang.Analysis.Periodic;

/// <summary>
/// The two parts of a linearisation at a time and state; in continuous time without a jump, of the rates.
/// </summary>
internal delegate (double[,]? New, double[,] Remainder) Slopes(double time, double[] state, Jump? jump);

/// <summary>
/// Turns the linearisation along an orbit into polynomials, halving each piece until they hold 13 digits.
/// </summary>
internal sealed class SystemSampler
{
    private const int Size = Chebyshev.Size;
    private const long MaxEntries = 4_000_000;

    /// <summary>
    /// An entry that is still unresolved after so many halvings may be the rounding error of the others.
    /// </summary>
    private const int SuspiciousDepth = 8;

    private readonly Orbit orbit;
    private readonly Slopes slopes;
    private readonly int count;
    private readonly double[] state;
    private readonly List<Piece> pieces = [];

    // By place in the matrix and part: the values at the nodes (null while all are 0), and the largest seen.
    private readonly double[]?[] samples;
    private readonly double[] largest;
    private long stored;

    private SystemSampler(Orbit orbit, int count, Slopes slopes)
    {
        (this.orbit, this.count, this.slopes) = (orbit, count, slopes);
        state = [.. orbit.Start];
        samples = new double[]?[2 * count * count];
        largest = new double[samples.Length];
    }

    /// <exception cref="ArithmeticException">An entry is not finite, or varies too fast.</exception>
    public static PeriodicSystem Sample(
        Orbit orbit, int count, double period, bool isDiscrete, Slopes slopes, CancellationToken cancellation)
    {
        var sampler = new SystemSampler(orbit, count, slopes);
        foreach (Leg leg in orbit.Legs)
        {
            if (leg is Jump jump)
            {
                sampler.AddJump(jump);
                continue;
            }

            var pending = new Stack<(double From, double To, int Depth)>([(leg.From, leg.To, 0)]);
            while (pending.TryPop(out (double From, double To, int Depth) part))
            {
                cancellation.ThrowIfCancellationRequested();
                double middle = (part.From + part.To) / 2;
                sampler.Fill((Arc)leg, part.From, part.To);
                if (middle == part.From || middle == part.To
                    || sampler.IsResolved((part.To - part.From) / period, part.Depth))
                {
                    sampler.Add(part.From, part.To, isJump: false);
                    continue;
                }

                pending.Push((middle, part.To, part.Depth + 1));
                pending.Push((part.From, middle, part.Depth + 1));
            }
        }

        return new PeriodicSystem(count, period, isDiscrete, sampler.pieces);
    }

    private void AddJump(Jump jump)
    {
        Array.Clear(samples);
        Store(slopes(jump.From, jump.Before, jump), jump.From, node: 0);
        Add(jump.From, jump.To, isJump: true);
        Entry[] entries = pieces[^1].Entries;
        if (jump.Event != Jump.MapStep && entries.Length == count
            && Array.TrueForAll(entries, entry => entry is { New: [], Rest: [1] } && entry.Row == entry.Column))
        {
            pieces.RemoveAt(pieces.Count - 1);
        }

        Array.Clear(largest);
    }

    private void Fill(Arc arc, double from, double to)
    {
        Array.Clear(samples);
        for (int node = 0; node < Size; node++)
        {
            double time = Chebyshev.Time(from, to, node);
            orbit.Read(arc, time, state);
            Store(slopes(time, state, null), time, node);
        }
    }

    private void Store((double[,]? New, double[,] Remainder) parts, double time, int node)
    {
        for (int i = 0, place = 0; i < count; i++)
        {
            for (int j = 0; j < count; j++)
            {
                Keep(place++, parts.New?[i, j] ?? 0);
                Keep(place++, parts.Remainder[i, j]);
            }
        }

        void Keep(int place, double value)
        {
            if (value != 0)
            {
                (samples[place] ??= new double[Size])[node] = double.IsFinite(value)
                    ? value
                    : throw new ArithmeticException(
                        FormattableString.Invariant($"the rates have no finite derivative at t = {time:G6}"));
                largest[place] = Math.Max(largest[place], Math.Abs(value));
            }
        }
    }

    // A short piece matters little, so a kink that no switch announces is passed after some fifty halvings.
    private bool IsResolved(double share, int depth)
    {
        double noise = depth < SuspiciousDepth ? 0 : 1e-15 * largest.Max();
        for (int place = 0; place < samples.Length; place++)
        {
            if (samples[place] is double[] values
                && Chebyshev.Tail(values) > noise + (largest[place] * Math.Max(1e-13, 1e-14 / share)))
            {
                return false;
            }
        }

        return true;
    }

    private void Add(double from, double to, bool isJump)
    {
        var entries = new List<Entry>();
        for (int place = 0; place < samples.Length; place += 2)
        {
            if (samples[place] is not null || samples[place + 1] is not null)
            {
                (int row, int column) = Math.DivRem(place / 2, count);
                entries.Add(new Entry(row, column, Fit(samples[place], isJump), Fit(samples[place + 1], isJump)));
            }
        }

        stored += entries.Count + 4;
        pieces.Add(stored < MaxEntries
            ? new Piece(from, to, isJump, [.. entries])
            : throw new ArithmeticException(
                "the rates vary too fast within one period to be resolved; average the fastest rhythm"));
    }

    private static double[] Fit(double[]? values, bool isConstant)
    {
        if (values is null || isConstant || !values.AsSpan().ContainsAnyExcept(values[0]))
        {
            return values is null ? [] : [values[0]];
        }

        Span<double> coefficients = stackalloc double[Size];
        Chebyshev.Coefficients(values, coefficients);
        double negligible = 1e-15 * Math.Max(values.Max(), -values.Min());
        int length = Size;
        while (length > 1 && Math.Abs(coefficients[length - 1]) <= negligible)
        {
            length--;
        }

        return Chebyshev.Powers(coefficients[..length]);
    }
}
