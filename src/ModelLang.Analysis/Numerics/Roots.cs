namespace ModelLang.Analysis.Numerics;

/// <summary>
/// Zeros of a function of one variable that is costly to evaluate and may be infinite far from its zero.
/// </summary>
internal static class Roots
{
    private const int MaxIterations = 300;

    /// <summary>A zero between two points at which the function has opposite signs.</summary>
    public static double Between(Func<double, double> f, double a, double b, double tolerance = 0) =>
        Between(f, (a, f(a)), (b, f(b)), tolerance);

    /// <summary>
    /// The same where both values are known, by Chandrupatla's method (1997): inverse quadratic interpolation where
    /// it is safe, else bisection. The result is within <paramref name="tolerance"/> plus rounding.
    /// </summary>
    /// <exception cref="ArithmeticException">The signs do not differ, or the function is NaN.</exception>
    public static double Between(
        Func<double, double> f, (double X, double F) a, (double X, double F) b, double tolerance = 0)
    {
        if (!((a.F <= 0 && b.F >= 0) || (a.F >= 0 && b.F <= 0)))
        {
            throw new ArithmeticException("a search for a zero began without a change of sign");
        }

        double share = a.F / (a.F - b.F) is > 0 and < 1 and double secant ? secant : 0.5;
        for (int iteration = 0; iteration < MaxIterations; iteration++)
        {
            (double X, double F) best = Math.Abs(a.F) < Math.Abs(b.F) ? a : b;
            double margin = ((4e-16 * Math.Abs(best.X)) + (tolerance / 2) + double.Epsilon) / Math.Abs(b.X - a.X);
            if (best.F == 0 || margin > 0.5)
            {
                return best.X;
            }

            double x = a.X + (Math.Clamp(share, margin, 1 - margin) * (b.X - a.X)), value = Defined(f(x));
            (double X, double F) c = value < 0 == a.F < 0 ? a : b;
            (a, b) = ((x, value), value < 0 == a.F < 0 ? b : a);
            double place = (a.X - b.X) / (c.X - b.X), height = (a.F - b.F) / (c.F - b.F);
            share = height * height < place && (1 - height) * (1 - height) < 1 - place
                ? (a.F / (b.F - a.F) * c.F / (b.F - c.F))
                    + ((c.X - a.X) / (b.X - a.X) * a.F / (c.F - a.F) * b.F / (c.F - b.F))
                : 0.5;
        }

        return Math.Abs(a.F) < Math.Abs(b.F) ? a.X : b.X;
    }

    /// <summary>
    /// The zero of a function that is positive to its left and negative to its right. The search goes out from a
    /// guess in growing steps, and gives ±∞ when the sign has not changed within <paramref name="reach"/> of it.
    /// </summary>
    public static double OfFalling(
        Func<double, double> f, double guess, double step, double reach, double tolerance = 0)
    {
        (double X, double F) near = (guess, Defined(f(guess)));
        int direction = Math.Sign(near.F);
        while (direction != 0)
        {
            if (Math.Abs(near.X - guess) >= reach)
            {
                return direction * double.PositiveInfinity;
            }

            double x = near.X + (direction * step);
            (double X, double F) far = (x, Defined(f(x)));
            if (Math.Sign(far.F) != direction)
            {
                return Between(f, near, far, tolerance);
            }

            (near, step) = (far, step * 2);
        }

        return guess;
    }

    private static double Defined(double value) =>
        double.IsNaN(value)
            ? throw new ArithmeticException("a search for a zero met a value that is not a number")
            : value;
}
