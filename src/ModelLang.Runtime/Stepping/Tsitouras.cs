using System.Runtime.CompilerServices;
using ModelLang.Runtime.Numbers;

namespace ModelLang.Runtime.Stepping;

/// <summary>The explicit 5(4) pair of Tsitouras (2011), with its dense output.</summary>
internal sealed unsafe class Tsitouras<V, W>(Workspace<V> work) : RungeKutta<V, W>(work, Nodes, Weights, -0.07)
    where V : unmanaged, ILanes<V>
    where W : unmanaged, ILanes<W>
{
    private static ReadOnlySpan<double> Nodes => [0.161, 0.327, 0.9, 0.9800255409045097, 1, 1];

    private static ReadOnlySpan<double> Weights =>
    [
        0.161,
        -0.008480655492356989, 0.335480655492357,
        2.8971530571054935, -6.359448489975075, 4.3622954328695815,
        5.325864828439257, -11.748883564062828, 7.4955393428898365, -0.09249506636175525,
        5.86145544294642, -12.92096931784711, 8.159367898576159, -0.071584973281401, -0.028269050394068383,
        0.09646076681806523, 0.01, 0.4798896504144996, 1.379008574103742, -3.290069515436081, 2.324710524099774,
    ];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override V Attempt()
    {
        RunStages();
        Workspace<V> work = Work;
        W* k1 = (W*)work.Rate, k2 = (W*)RatesOf(1), k3 = (W*)RatesOf(2), k4 = (W*)RatesOf(3), k5 = (W*)RatesOf(4);
        W* k6 = (W*)RatesOf(5), k7 = (W*)work.NextRate, error = (W*)work.Error;
        W* from = (W*)work.State, to = (W*)work.Next, floor = (W*)work.Floor;
        W h = Spread<W>(work.Step), relative = W.Of(work.RelativeTolerance), worst = default, poison = default;
        W signs = default;
        for (nint i = 0, length = Length<W>(); i < length; i++)
        {
            W sum = W.Of(-0.00178001105222577714) * k1[i];
            sum = W.MultiplyAdd(W.Of(-0.0008164344596567469), k2[i], sum);
            sum = W.MultiplyAdd(W.Of(0.007880878010261995), k3[i], sum);
            sum = W.MultiplyAdd(W.Of(-0.1447110071732629), k4[i], sum);
            sum = W.MultiplyAdd(W.Of(0.5823571654525552), k5[i], sum);
            sum = W.MultiplyAdd(W.Of(-0.45808210592918697), k6[i], sum);
            sum = error[i] = h * W.MultiplyAdd(W.Of(0.015151515151515152), k7[i], sum);
            W allowed = W.MultiplyAdd(relative, W.Larger(W.Abs(from[i]), W.Abs(to[i])), floor[i]);

            // The reciprocal does not have to wait for the last stage.
            worst = W.Larger(worst, W.Abs(sum) * (W.Of(1) / allowed));
            signs = W.Or(signs, W.Or(from[i], to[i]));
            poison = W.MultiplyAdd(to[i] + sum, default, poison);
        }

        MayBeNegative = Lanes.Any(signs);
        return Largest(worst + poison);
    }

    // The published weights are b(θ) = θ·(r1 + r2·θ + r3·θ² + r4·θ³). Then C = −h·Σ r4·k, and the slopes at the
    // two ends give A and B.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Quartic<V> Piece(int state)
    {
        V from = Work.State[state], to = Work.Next[state], first = Work.Rate[state], last = Work.NextRate[state];
        V sum = (V.Of(1.0530884977290216) * first) - (V.Of(0.1017) * RatesOf(1)[state])
            - (V.Of(2.490627285651253) * RatesOf(2)[state]) + (V.Of(16.548102889244902) * RatesOf(3)[state])
            - (V.Of(47.37952196281928) * RatesOf(4)[state]) + (V.Of(34.87065786149661) * RatesOf(5)[state])
            - (V.Of(2.5) * last);
        V a = (Work.Step * first) - (to - from), c = Work.Step * sum;
        return new Quartic<V>(from, to, a, to - from - (Work.Step * last) - a - c, c);
    }
}
