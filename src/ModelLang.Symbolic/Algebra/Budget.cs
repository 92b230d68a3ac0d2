namespace ModelLang.Symbolic.Algebra;

/// <summary>
/// Ends a piece of algebra that is too costly, or that divides by zero. See <see cref="Budget.Try"/>.
/// </summary>
internal sealed class NoClosedFormException : Exception;

/// <summary>
/// Bounds symbolic work by counting operations on terms, so that whether a formula is found does not depend on
/// the machine. For one thread.
/// </summary>
internal sealed class Budget(long steps, CancellationToken cancellation = default)
{
    /// <summary>What one question may cost.</summary>
    public const long Default = 3_000_000;

    private long left = steps;

    public bool IsSpent => left < 0;

    /// <summary>The result of the work, or null when it finds no closed form.</summary>
    public static T? Try<T>(Func<T?> work)
        where T : class
    {
        try
        {
            return work();
        }
        catch (NoClosedFormException)
        {
            return null;
        }
    }

    /// <summary>
    /// Like <see cref="Try"/>, on a part of this budget, so that one hard item leaves some for the rest.
    /// </summary>
    public T? TryPart<T>(long most, Func<Budget, T?> work)
        where T : class
    {
        if (IsSpent)
        {
            return null;
        }

        long granted = Math.Min(most, left);
        var part = new Budget(granted, cancellation);
        T? result = Try(() => work(part));
        left -= granted - Math.Max(part.left, -1);
        return result;
    }

    public void Spend(long cost)
    {
        cancellation.ThrowIfCancellationRequested();
        left -= cost;
        if (IsSpent)
        {
            throw new NoClosedFormException();
        }
    }
}
