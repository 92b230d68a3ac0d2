namespace ModelLang.Symbolic;

/// <summary>The rewrites applied as a node is made. None changes a value where the original is defined.</summary>
internal static class Identities
{
    /// <summary>A simpler equal expression, or null when the node must be made as it stands.</summary>
    public static Expr? Fold(ExprPool pool, Op op, ReadOnlySpan<Expr> args)
    {
        if (op is Op.List or Op.New)
        {
            return null;
        }

        Expr a = args[0], b = args[^1];
        if (op == Op.If)
        {
            return a.IsNumber ? args[a.IsZero ? 2 : 1] : args[1] == b ? b : null;
        }

        if (op == Op.Pick)
        {
            // An unrolled branch that is never taken may look past the end.
            return !b.IsNumber ? null
                : b.Value >= 0 && b.Value < a.Args.Length ? a.Args[(int)b.Value] : pool.Number(double.NaN);
        }

        if (a.IsNumber && b.IsNumber)
        {
            return pool.Number(Arithmetic.Apply(op, a.Value, b.Value));
        }

        return op switch
        {
            Op.Add when a.IsZero => b,
            Op.Add or Op.Subtract when b.IsZero => a,
            Op.Add when b.Op == Op.Negate => a - b.Args[0],
            Op.Subtract when a.IsZero => -b,
            Op.Subtract when a == b => pool.Zero,
            Op.Subtract when b.Op == Op.Negate => a + b.Args[0],
            Op.Multiply or Op.And when a.IsZero || b.IsZero => pool.Zero,
            Op.Multiply when a.IsOne => b,
            Op.Multiply or Op.Divide or Op.Power when b.IsOne => a,
            Op.Multiply when a is { IsNumber: true, Value: -1 } => -b,
            Op.Multiply when b is { IsNumber: true, Value: -1 } => -a,
            Op.Divide when a.IsZero => a,
            Op.Saturate when a.IsZero || b.IsZero => a,
            Op.Power when b.IsZero => pool.One,
            Op.Negate when a.Op == Op.Negate => a.Args[0],
            Op.Or when (a.IsNumber && !a.IsZero) || (b.IsNumber && !b.IsZero) => pool.One,
            _ => null,
        };
    }
}
