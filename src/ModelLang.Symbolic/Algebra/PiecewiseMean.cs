using System.Numerics;

namespace ModelLang.Symbolic.Algebra;

/// <summary>
/// The mean of an expression that switches within a cycle. The cycle is cut at each switch, in the order that the
/// present values give, and that order is added to the conditions.
/// </summary>
internal sealed class PiecewiseMean(RationalForm form, Evaluator values, bool isDiscrete, List<Condition> conditions)
{
    private const int MaxDepth = 200, MostSteps = 1000;
    private const double Rounding = 1e-11;

    private readonly FractionField field = form.Field;
    private readonly ExprPool pool = form.Pool;
    private Fraction cycle = null!;

    /// <exception cref="NoClosedFormException">It has no one cycle, or a piece has no known integral.</exception>
    public Fraction Of(Expr expression)
    {
        List<Expr> nodes = Dag.PostOrder([expression], node => node.Has(Traits.Time) && Repeat(node) is null);
        (Fraction Length, Fraction Origin)[] repeats =
            [.. nodes.OrderBy(node => node.Op != Op.Mod).Select(Repeat).OfType<(Fraction, Fraction)>()];
        if (repeats.Length == 0 || nodes.Contains(pool.Time) || expression.Has(Traits.Series))
        {
            throw new NoClosedFormException();
        }

        (cycle, Fraction origin) = repeats.MaxBy(repeat => Value(repeat.Length));
        foreach ((Fraction length, _) in repeats)
        {
            RequireMultiple(length);
        }

        if (isDiscrete)
        {
            origin = field.Zero;
            Expr length = form.Write(cycle);
            conditions.AddRange(!double.IsInteger(Value(cycle)) ? throw new NoClosedFormException()
                : cycle.IsNumber ? [] : [new(length, "=", pool.Apply(Op.Floor, length))]);
        }

        return Total(expression, origin, origin + cycle, 0) / cycle;
    }

    private static bool IsSwitch(Expr node) =>
        node.Has(Traits.Time) && node.Op is >= Op.Abs and <= Op.NotEqual and not Op.Atan2;

    private double Value(Fraction fraction) =>
        form.ValueOf(fraction, values) is var value && double.IsFinite(value)
            ? value
            : throw new NoClosedFormException();

    private (Fraction Length, Fraction Origin)? Repeat(Expr node)
    {
        if (!node.Has(Traits.Time) || node.Op is not (Op.Mod or Op.Sin or Op.Cos)
            || (node.Op == Op.Mod && node.Args[1].Has(Traits.Varying))
            || Wave.Line(form, form.Read(node.Args[0])) is not ({ IsZero: false } slope, var offset))
        {
            return null;
        }

        Fraction length = (node.Op == Op.Mod ? form.Read(node.Args[1]) : 4 * Wave.Quarter(form)) / slope;
        return (Value(length) < 0 ? -length : length, -offset / slope);
    }

    private void RequireMultiple(Fraction length)
    {
        double count = Value(cycle / length);
        Fraction gap = count <= MostSteps ? cycle - ((int)Math.Round(count) * length) : cycle;
        if (!gap.IsZero)
        {
            Factor zero = form.Vanishing(gap, values) ?? throw new NoClosedFormException();
            conditions.Add(Condition.Of(form, field.Of(zero), "="));
        }
    }

    // The integral, or the sum over whole times, from low up to high.
    private Fraction Total(Expr expression, Fraction low, Fraction high, int depth)
    {
        (double from, double to, double slack) = (Value(low), Value(high), Rounding * Value(cycle));
        while (Dag.PostOrder([expression], node => node.Has(Traits.Time)) is var nodes
            && nodes.Find(IsSwitch) is { } step)
        {
            field.Budget.Spend(depth > MaxDepth ? throw new NoClosedFormException() : nodes.Count);
            (Expr branch, Fraction[] edges) = Resolve(step, isDiscrete ? from : (from + to) / 2);
            if (Array.Find(edges, edge => Value(edge) > from + slack && Value(edge) < to - slack) is { } cut)
            {
                RequireOrder(low, cut);
                RequireOrder(cut, high);
                return Total(expression, low, cut, depth + 1) + Total(expression, cut, high, depth + 1);
            }

            foreach (Fraction edge in edges)
            {
                (Fraction first, Fraction second) = Value(edge) <= from + slack ? (edge, low) : (high, edge);
                RequireOrder(first, second);
            }

            expression = Dag.Substitute(expression, new Dictionary<Expr, Expr> { [step] = branch });
        }

        return TimeMean.Linear(form, form.Read(expression), part => Smooth(part, low, high));
    }

    private Fraction Smooth(Fraction part, Fraction low, Fraction high)
    {
        if (part.IsNumber)
        {
            return high - low;
        }

        if (part.Atoms.Any(atom => form.Atoms[atom].Has(Traits.State)))
        {
            throw new NoClosedFormException();
        }

        if (isDiscrete)
        {
            return low.IsNumber && high.IsNumber && Value(high) <= MostSteps
                ? field.Sum(Enumerable.Range((int)Value(low), (int)Value(high - low)).Select(time =>
                    form.Substitute(part, pool.Time, field.Number(time)) ?? throw new NoClosedFormException()))
                : throw new NoClosedFormException();
        }

        if (part is { Powers: [({ Atom: int only }, > 0 and int power)] } && form.Atoms[only] == pool.Time)
        {
            return new Ratio(1, power + 1) * (high.Power(power + 1) - low.Power(power + 1));
        }

        return field.Sum(Wave.Expand(form, TimeMean.Whole(part)).Select(wave => wave.Frequency.IsZero
            ? wave.At(form, low) * (high - low)
            : form.Vanishing(wave.Frequency, values) is not null ? throw new NoClosedFormException()
            : wave.Integral(form).At(form, high) - wave.Integral(form).At(form, low)));
    }

    // What a switch is around a time, and the nearest times at which it becomes something else.
    private (Expr Branch, Fraction[] Edges) Resolve(Expr step, double time)
    {
        (Expr a, Expr b) = (step.Args[0], step.Args[^1]);
        values[pool.Time.Symbol!] = time;
        if (step.Op is Op.Mod or Op.Floor)
        {
            Expr unit = step.Op == Op.Mod ? b : pool.One;
            double count = Math.Floor(values.Evaluate(a / unit));
            return (step.Op == Op.Mod ? a - (count * b) : pool.Number(count),
                Crossings(form.Read(a / unit), Op.Less, count, count + 1));
        }

        Expr gap = step.Args.Length == 1 ? a : a - b;
        bool isBelow = values.Evaluate(gap) < 0;
        Expr branch = step.Op switch
        {
            Op.Ceil => throw new NoClosedFormException(),
            Op.Abs => isBelow ? -a : a,
            Op.Min or Op.Max => isBelow == (step.Op == Op.Min) ? a : b,
            _ => pool.Number(values.Evaluate(step)),
        };
        Fraction level = form.Read(gap);
        return (branch, !isDiscrete && Wave.Swing(form, level) is var (wave, middle)
            ? Crossings(wave, middle)
            : Crossings(level, step.Op, 0));
    }

    private Fraction[] Crossings(Wave wave, Fraction middle)
    {
        Fraction ratio = -middle / wave.Size, pi = form.Read(pool.Pi);
        if (Math.Abs(Value(middle)) >= Math.Abs(Value(wave.Size)))
        {
            // One that touches 0 in the middle of a piece would pass for the other branch.
            Fraction margin = Math.Abs(Value(middle)) > Math.Abs(Value(wave.Size))
                ? Math.Sign(Value(middle)) * middle
                : throw new NoClosedFormException();
            conditions.AddRange(((Fraction[])[margin - wave.Size, margin + wave.Size]).Where(HasSettings)
                .Select(room => Condition.Of(form, room, ">=")));
            return [];
        }

        Fraction size = Math.Sign(Value(wave.Size)) * wave.Size;
        conditions.AddRange(((Fraction[])[size - middle, size + middle]).Where(HasSettings)
            .Select(room => Condition.Of(form, room, ">")));
        Fraction angle = ratio.IsZero ? Wave.Quarter(form) : form.Read(pool.Apply(Op.Acos, form.Write(ratio)));
        return [.. ((Fraction[])[angle, -angle]).SelectMany(zero =>
        {
            Fraction turns = ((wave.Frequency * form.Read(pool.Time)) + wave.Phase - zero) / (2 * pi);
            double count = Math.Floor(Value(turns));
            return Crossings(turns, Op.Less, count, count + 1);
        })];
    }

    private Fraction[] Crossings(Fraction line, Op test, params double[] levels)
    {
        if (Wave.Line(form, line) is not ({ IsZero: false } slope, var offset))
        {
            throw new NoClosedFormException();
        }

        RequireSign(slope);
        IEnumerable<Fraction> times = levels.Select(level => (form.Read(pool.Number(level)) - offset) / slope);
        if (!isDiscrete)
        {
            return [.. times];
        }

        // The first whole time on the far side, which depends on the side that equality counts for.
        bool isBoth = test is Op.Equal or Op.NotEqual or Op.Sign;
        bool isLate = test is Op.LessOrEqual or Op.Greater == Value(slope) > 0;
        return [.. times.SelectMany(time => (Fraction[])[
            .. isBoth || !isLate ? [Rounded(time, Op.Ceil)] : (Fraction[])[],
            .. isBoth || isLate ? [Rounded(time, Op.Floor) + field.One] : (Fraction[])[]])];
    }

    private Fraction Rounded(Fraction time, Op op)
    {
        if (!time.IsNumber)
        {
            return time.Equals(cycle) ? time : form.Read(pool.Apply(op, form.Write(time)));
        }

        (BigInteger whole, BigInteger rest) = BigInteger.DivRem(time.Coefficient.Top, time.Coefficient.Bottom);
        return field.Number(whole + (op == Op.Ceil ? Math.Max(rest.Sign, 0) : Math.Min(rest.Sign, 0)));
    }

    private void RequireSign(Fraction value)
    {
        if (HasSettings(value) && HasSettings(value * cycle))
        {
            conditions.Add(Value(value) != 0
                ? Condition.Of(form, Math.Sign(Value(value)) * value, ">")
                : throw new NoClosedFormException());
        }
    }

    private void RequireOrder(Fraction first, Fraction second)
    {
        Fraction gap = second - first, share = gap / cycle;
        if (HasSettings(gap) && HasSettings(share) && !FollowsFromRange(share))
        {
            conditions.Add(Condition.Of(form, share.Length < gap.Length ? share : gap, ">="));
        }
    }

    // An arc cosine lies between 0 and pi, and the times of a switch are linear in it.
    private bool FollowsFromRange(Fraction share) =>
        share.Atoms.Select(atom => form.Atoms[atom]).FirstOrDefault(atom => atom.Op == Op.Acos) is { } angle
        && ((Fraction[])[field.Zero, form.Read(pool.Pi)]).All(end =>
            form.Substitute(share, angle, end) is { IsNumber: true, Coefficient.Sign: >= 0 });

    private bool HasSettings(Fraction value) => value.Atoms.Any(atom => form.Atoms[atom].Has(Traits.Setting));
}
