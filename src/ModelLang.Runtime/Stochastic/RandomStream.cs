using System.Numerics;
using System.Runtime.CompilerServices;

namespace ModelLang.Runtime.Stochastic;

/// <summary>
/// The random numbers of one run: xoshiro256++ (Blackman and Vigna 2021). <see cref="Random"/> will not do, since
/// its seeded sequence is weak, slow, and may change between releases.
/// </summary>
internal struct RandomStream
{
    private const int Layers = 256;
    private const double Unit = 1.0 / (1L << 53);

    /// <summary>Where the tail of the exponential ziggurat starts (Marsaglia and Tsang 2000).</summary>
    private const double Tail = 7.69711747013104972;

    private static readonly double[] Edges = LayerEdges();

    private ulong a, b, c, d;

    /// <summary>Each run of each row of a sweep has a stream of its own, whichever thread computes it.</summary>
    public RandomStream(long seed, long row, long run)
    {
        ulong key = Mix(Mix(Mix((ulong)seed) ^ (ulong)row) ^ (ulong)run);
        a = Mix(key);
        b = Mix(a);
        c = Mix(b);
        d = Mix(c);
    }

    /// <summary>At least 0 and below 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Uniform() => (long)(Next() >> 11) * Unit;

    /// <summary>With mean 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Exponential()
    {
        ulong bits = Next();
        int layer = (int)bits & (Layers - 1);
        double x = (long)(bits >> 11) * Unit * Edges[layer];
        return x < Edges[layer + 1] ? x : AtEdge(layer, x);
    }

    // A step of SplitMix64.
    private static ulong Mix(ulong z)
    {
        z += 0x9E3779B97F4A7C15;
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }

    // Rectangles of equal area that cover exp(−x). The lowest is widened to stand for the tail too.
    private static double[] LayerEdges()
    {
        double[] edges = new double[Layers + 1];
        double area = (Tail + 1) * Math.Exp(-Tail);
        (edges[0], edges[1]) = (Tail + 1, Tail);
        for (int i = 2; i < Layers; i++)
        {
            edges[i] = -Math.Log((area / edges[i - 1]) + Math.Exp(-edges[i - 1]));
        }

        return edges;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private double AtEdge(int layer, double x)
    {
        if (layer == 0)
        {
            return Tail - Math.Log(1 - Uniform());
        }

        double bottom = Math.Exp(-Edges[layer]), top = Math.Exp(-Edges[layer + 1]);
        return bottom + ((top - bottom) * Uniform()) < Math.Exp(-x) ? x : Exponential();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong Next()
    {
        ulong s0 = a, s1 = b, s2 = c ^ s0, s3 = d ^ s1;
        ulong result = BitOperations.RotateLeft(s0 + d, 23) + s0;
        (a, b, c, d) = (s0 ^ s3, s1 ^ s2, s2 ^ (s1 << 17), BitOperations.RotateLeft(s3, 45));
        return result;
    }
}
