using ModelLang.Runtime.Numbers;

namespace ModelLang.Runtime.Stepping;

internal static class TurningPoints
{
    /// <summary>Writes the up to three values of θ between 0 and 1 where a piece turns, in order.</summary>
    /// <returns>Their number.</returns>
    public static int Of(in Quartic<Scalar> piece, Span<double> found)
    {
        double a = piece.A.Value, b = piece.B.Value, c = piece.C.Value, change = piece.To.Value - piece.From.Value;
        double size = Math.Abs(a) + Math.Abs(b) + Math.Abs(c) + Math.Abs(change);
        double s0 = (change + a) / size, s1 = 2 * (b - a) / size, s2 = 3 * (c - b) / size, s3 = -4 * c / size;

        // The slope is monotone between the roots of its own derivative.
        double q = -(s2 + Math.CopySign(Math.Sqrt((s2 * s2) - (3 * s3 * s1)), s2));
        double one = Inside(q / (3 * s3)), other = Inside(s1 / q);
        ReadOnlySpan<double> ends = [0, Math.Min(one, other), Math.Max(one, other), 1];
        int count = 0;
        for (int part = 0; part < 3; part++)
        {
            double low = ends[part], high = ends[part + 1];
            bool rises = Slope(low) > 0;
            if (rises != Slope(high) > 0)
            {
                double x = (low + high) / 2, move = 1;
                for (int turn = 0; turn < 60 && Math.Abs(move) > 1e-14 * x; turn++)
                {
                    double slope = Slope(x), newton = x - (slope / (s1 + (x * ((2 * s2) + (3 * s3 * x)))));
                    (low, high) = slope > 0 == rises ? (x, high) : (low, x);
                    move = (newton >= low && newton <= high ? newton : (low + high) / 2) - x;
                    x += move;
                }

                found[count++] = x;
            }
        }

        return count;

        double Slope(double x) => s0 + (x * (s1 + (x * (s2 + (x * s3)))));

        static double Inside(double x) => x > 0 && x < 1 ? x : 1;
    }
}
