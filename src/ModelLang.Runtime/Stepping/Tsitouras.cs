using System.Runtime.CompilerServices;
using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Numbers;

namespace ModelLang.Runtime.Stepping;

/// <summary>The explicit 5(4) pair of Tsitouras (2011), with its dense output.</summary>
/// <typeparam name="V">The model's arithmetic.</typeparam>
/// <typeparam name="W">The arithmetic of the stage sums: the same, or a vector across one large trajectory.</typeparam>
internal sealed unsafe class Tsitouras<V, W>(Workspace<V> work) : Stepper<V>(work)
    where V : unmanaged, ILanes<V>
    where W : unmanaged, ILanes<W>
{
    private readonly V* stage = work.NewVector(), rate2 = work.NewVector(), rate3 = work.NewVector();
    private readonly V* rate4 = work.NewVector(), rate5 = work.NewVector(), rate6 = work.NewVector();

    public override bool GivesNextRate => true;

    // Written out stage by stage, so that every coefficient is a constant to the JIT.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override V Attempt()
    {
        Workspace<V> work = Work;
        Kernel<V> kernel = work.Kernel;
        V* frame = work.Frame;
        W* y = (W*)work.State, next = (W*)work.Next, u = (W*)stage, error = (W*)work.Error;
        W* k1 = (W*)work.Rate, k2 = (W*)rate2, k3 = (W*)rate3, k4 = (W*)rate4, k5 = (W*)rate5, k6 = (W*)rate6;
        W* k7 = (W*)work.NextRate;
        W h = Spread<W>(work.Step);
        nint length = Length<W>();
        PiecesAreCurrent = false;
        work.RhsCalls += 6;
        for (nint i = 0; i < length; i++)
        {
            W sum = W.Of(0.161) * k1[i];
            u[i] = W.MultiplyAdd(h, sum, y[i]);
        }

        kernel.Rates(work.TimeAt(V.Of(0.161)), (V*)u, frame, (V*)k2);
        for (nint i = 0; i < length; i++)
        {
            W sum = W.Of(-0.008480655492356989) * k1[i];
            sum = W.MultiplyAdd(W.Of(0.335480655492357), k2[i], sum);
            u[i] = W.MultiplyAdd(h, sum, y[i]);
        }

        kernel.Rates(work.TimeAt(V.Of(0.327)), (V*)u, frame, (V*)k3);
        for (nint i = 0; i < length; i++)
        {
            W sum = W.Of(2.8971530571054935) * k1[i];
            sum = W.MultiplyAdd(W.Of(-6.359448489975075), k2[i], sum);
            sum = W.MultiplyAdd(W.Of(4.3622954328695815), k3[i], sum);
            u[i] = W.MultiplyAdd(h, sum, y[i]);
        }

        kernel.Rates(work.TimeAt(V.Of(0.9)), (V*)u, frame, (V*)k4);
        for (nint i = 0; i < length; i++)
        {
            W sum = W.Of(5.325864828439257) * k1[i];
            sum = W.MultiplyAdd(W.Of(-11.748883564062828), k2[i], sum);
            sum = W.MultiplyAdd(W.Of(7.4955393428898365), k3[i], sum);
            sum = W.MultiplyAdd(W.Of(-0.09249506636175525), k4[i], sum);
            u[i] = W.MultiplyAdd(h, sum, y[i]);
        }

        kernel.Rates(work.TimeAt(V.Of(0.9800255409045097)), (V*)u, frame, (V*)k5);
        for (nint i = 0; i < length; i++)
        {
            W sum = W.Of(5.86145544294642) * k1[i];
            sum = W.MultiplyAdd(W.Of(-12.92096931784711), k2[i], sum);
            sum = W.MultiplyAdd(W.Of(8.159367898576159), k3[i], sum);
            sum = W.MultiplyAdd(W.Of(-0.071584973281401), k4[i], sum);
            sum = W.MultiplyAdd(W.Of(-0.028269050394068383), k5[i], sum);
            u[i] = W.MultiplyAdd(h, sum, y[i]);
        }

        kernel.Rates(work.End, (V*)u, frame, (V*)k6);
        for (nint i = 0; i < length; i++)
        {
            W sum = W.Of(0.09646076681806523) * k1[i];
            sum = W.MultiplyAdd(W.Of(0.01), k2[i], sum);
            sum = W.MultiplyAdd(W.Of(0.4798896504144996), k3[i], sum);
            sum = W.MultiplyAdd(W.Of(1.379008574103742), k4[i], sum);
            sum = W.MultiplyAdd(W.Of(-3.290069515436081), k5[i], sum);
            sum = W.MultiplyAdd(W.Of(2.324710524099774), k6[i], sum);
            next[i] = W.MultiplyAdd(h, sum, y[i]);
        }

        kernel.Rates(work.End, (V*)next, frame, (V*)k7);
        for (nint i = 0; i < length; i++)
        {
            W sum = W.Of(-0.00178001105222577714) * k1[i];
            sum = W.MultiplyAdd(W.Of(-0.0008164344596567469), k2[i], sum);
            sum = W.MultiplyAdd(W.Of(0.007880878010261995), k3[i], sum);
            sum = W.MultiplyAdd(W.Of(-0.1447110071732629), k4[i], sum);
            sum = W.MultiplyAdd(W.Of(0.5823571654525552), k5[i], sum);
            sum = W.MultiplyAdd(W.Of(-0.45808210592918697), k6[i], sum);
            sum = W.MultiplyAdd(W.Of(0.015151515151515152), k7[i], sum);
            error[i] = h * sum;
        }

        return Ratio<W>(work.Error);
    }

    // The published weights are b(θ) = θ·(r1 + r2·θ + r3·θ² + r4·θ³). Then C = −h·Σ r4·k, and the slopes at the
    // two ends give A and B.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Quartic<V> Piece(int state)
    {
        V from = Work.State[state], to = Work.Next[state], first = Work.Rate[state], last = Work.NextRate[state];
        V sum = (V.Of(1.0530884977290216) * first) - (V.Of(0.1017) * rate2[state])
            - (V.Of(2.490627285651253) * rate3[state]) + (V.Of(16.548102889244902) * rate4[state])
            - (V.Of(47.37952196281928) * rate5[state]) + (V.Of(34.87065786149661) * rate6[state])
            - (V.Of(2.5) * last);
        V a = (Work.Step * first) - (to - from), c = Work.Step * sum;
        return new Quartic<V>(from, to, a, to - from - (Work.Step * last) - a - c, c);
    }

    public override V Stiffness() => Quotient(stage, rate6);
}
