using CsCheck;

namespace ModelLang.Tests;

internal static class Seeded
{
    public static Gen<T> OneOf<T>(params T[] choices) => Gen.Int[0, choices.Length - 1].Select(i => choices[i]);

    /// <summary>Checks the same cases on every run. CsCheck's own seed fixes only the first of a sample.</summary>
    public static void Check<T>(this Gen<T> cases, int count, Action<T> assert, Func<T, string>? print = null)
    {
        for (int i = 1; i <= count; i++)
        {
            cases.Sample(assert, seed: new PCG((uint)i, (ulong)i).ToString(), iter: 1, threads: 1, print: print);
        }
    }
}
