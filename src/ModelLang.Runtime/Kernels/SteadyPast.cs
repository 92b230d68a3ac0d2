using ModelLang.Runtime.Numbers;

namespace ModelLang.Runtime.Kernels;

/// <summary>A past in which every state has always had its present value, as at an equilibrium.</summary>
internal class SteadyPast<V> : Past<V>
    where V : unmanaged, IArithmetic<V>
{
    private readonly Stack<Rule> spare = new();

    /// <summary>
    /// The number of equal parts of an integral, each with 16 Gauss-Legendre points. A part is exact to rounding
    /// for e^(λs) while |λ| times its width is below about 16. A kink in the integrand costs accuracy.
    /// </summary>
    public int Panels { get; set; } = 16;

    public override V At(int state, in V time, in V now, in V present) => present;

    public override Quadrature<V> Integrate(in V low, in V high) =>
        (spare.TryPop(out Rule? rule) ? rule : new Rule(this)).Start(low, high);

    private sealed class Rule(SteadyPast<V> owner) : Quadrature<V>
    {
        private V start;
        private V width;
        private V sum;
        private int taken;

        public Rule Start(V low, V high)
        {
            (start, width, sum, taken) = (low, (high - low) / V.Of(owner.Panels), V.Of(0), 0);
            return this;
        }

        public override bool Next(out V point)
        {
            (int panel, int node) = Math.DivRem(taken, LegendreRule.Size);
            point = start + (width * V.Of(panel + LegendreRule.Points[node].Place));
            return panel < owner.Panels;
        }

        public override void Add(in V value) =>
            sum += value * V.Of(LegendreRule.Points[taken++ % LegendreRule.Size].Weight);

        public override V Finish()
        {
            owner.spare.Push(this);
            return sum * width;
        }
    }
}

/// <summary>Gauss-Legendre points from 0 to 1, by Newton's method on the three-term recurrence.</summary>
file static class LegendreRule
{
    public const int Size = 16;

    public static (double Place, double Weight)[] Points { get; } = [.. Enumerable.Range(0, Size).Select(Point)];

    private static (double, double) Point(int index)
    {
        double x = Math.Cos(Math.PI * (index + 0.75) / (Size + 0.5)), slope = 0;
        for (int iteration = 0; iteration < 6; iteration++)
        {
            double value = 1, before = 0;
            for (int n = 1; n <= Size; n++)
            {
                (value, before) = (((((2 * n) - 1) * x * value) - ((n - 1) * before)) / n, value);
            }

            slope = Size * ((x * value) - before) / ((x * x) - 1);
            x -= value / slope;
        }

        return ((1 - x) / 2, 1 / ((1 - (x * x)) * slope * slope));
    }
}
