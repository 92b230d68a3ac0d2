using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Numbers;
using ModelLang.Runtime.Stepping;

namespace ModelLang.Runtime.Sweeping;

/// <summary>Takes the measures of each lane's run from its continuous solution.</summary>
internal sealed unsafe class Gauges<V>
    where V : unmanaged, ILanes<V>
{
    /// <summary>Where a fit is checked: near the largest error of a quartic through evenly spaced points.</summary>
    private const double CheckPoint = 0.09;

    /// <summary>A part of a step this narrow that no quartic fits holds a jump.</summary>
    private const double NarrowestPart = 1e-9;

    private const int Samples = 6;
    private readonly Workspace<V> work;
    private readonly Measure[] measures;
    private readonly bool readsLets, followsLets;
    private readonly V* results, best, scales, samples, point;

    public Gauges(Workspace<V> work, ImmutableArray<Measure> measures)
    {
        this.work = work;
        this.measures = [.. measures];
        foreach (Measure measure in measures)
        {
            readsLets |= measure.Quantity.Variable.Kind == VariableKind.Let;
            followsLets |= measure.Quantity.Variable.Kind != VariableKind.State && measure.Kind != MeasureKind.Final;
        }

        FollowSteps = NeedDenseOutput(measures);
        results = work.Memory.Take<V>(measures.Length);
        best = work.Memory.Take<V>(measures.Length);
        scales = work.Memory.Take<V>(measures.Length);
        samples = work.Memory.Take<V>(Samples * measures.Length);
        point = work.NewVector();
    }

    public bool FollowSteps { get; }

    public static bool NeedDenseOutput(ImmutableArray<Measure> measures)
    {
        foreach (Measure measure in measures)
        {
            if (measure.Kind != MeasureKind.Final)
            {
                return true;
            }
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Start(in V lanes)
    {
        for (int k = 0; FollowSteps && k < measures.Length; k++)
        {
            results[k] = V.AndNot(results[k], lanes);
            scales[k] = V.AndNot(scales[k], lanes);
            best[k] = V.Select(lanes, V.Of(double.NegativeInfinity), best[k]);
        }
    }

    /// <summary>Takes in the open steps of these lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Follow(Stepper<V> stepper, V lanes)
    {
        if (followsLets || Lanes.Any(V.Below(work.Reach, V.Of(1))))
        {
            V sampled = followsLets ? lanes : lanes & V.Below(work.Reach, V.Of(1));
            Sample(stepper, sampled);
            lanes = V.AndNot(lanes, sampled);
        }

        for (int k = 0; k < measures.Length && Lanes.Any(lanes); k++)
        {
            if (measures[k].Kind != MeasureKind.Final)
            {
                Take(k, stepper.Piece(measures[k].Quantity.Slot), work.Time, work.Step, lanes);
            }
        }
    }

    /// <summary>The measures of the lanes whose runs have ended. No step may be open.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public V* Finish(in V lanes)
    {
        if (readsLets)
        {
            work.Motion.Observe(V.Smaller(work.Time, work.Frame[ModelLayout.EndSlot]), work.State, work.Frame);
        }

        for (int k = 0; k < measures.Length; k++)
        {
            V value = Read(k, work.State);
            if (measures[k].Kind == MeasureKind.Final)
            {
                results[k] = value;
            }
            else if (measures[k].Kind != MeasureKind.Integral)
            {
                Offer(k, value, work.Frame[ModelLayout.EndSlot], lanes);
            }
        }

        return results;
    }

    private V Read(int k, V* state) =>
        (measures[k].Quantity.Variable.Kind == VariableKind.State ? state : work.Frame)[measures[k].Quantity.Slot];

    /// <summary>A <c>let</c> may vary faster than the states, so each step is divided until quartics fit it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sample(Stepper<V> stepper, V lanes)
    {
        V from = default, width = work.Reach;
        int count = measures.Length;
        while (Lanes.Any(lanes))
        {
            V isLast = V.AtMost(work.Reach - from, width);
            width = V.Smaller(width, work.Reach - from);
            for (int s = 0; s < (work.Layout.IsDiscrete ? 1 : Samples); s++)
            {
                V theta = V.MultiplyAdd(width, V.Of(s < 5 ? s / 4.0 : CheckPoint), from);
                stepper.Interpolate(theta, point);
                work.Motion.Observe(work.TimeAt(theta), point, work.Frame);
                for (int k = 0; k < count; k++)
                {
                    samples[(k * Samples) + s] = Read(k, point);
                }
            }

            V misfit = work.Layout.IsDiscrete ? default : Misfit(lanes);
            V isSmooth = V.AtMost(misfit, V.Of(1)), fits = lanes & (isSmooth | V.Below(width, V.Of(NarrowestPart)));
            for (int k = 0; k < count; k++)
            {
                if (measures[k].Kind != MeasureKind.Final)
                {
                    Take(k, Flattened(Fit(k), isSmooth), work.TimeAt(from), width * work.Step, fits);
                }
            }

            from += fits & width;
            width *= StepSize.Factor(misfit, -0.2);
            width = V.Larger(width, V.Of(NarrowestPart / 2));
            lanes = V.AndNot(lanes, fits & isLast);
        }
    }

    /// <summary>A quartic would overshoot a jump; a line stays between its two sides.</summary>
    private static Quartic<V> Flattened(Quartic<V> fit, V isSmooth) =>
        new(fit.From, fit.To, isSmooth & fit.A, isSmooth & fit.B, isSmooth & fit.C);

    private Quartic<V> Fit(int k)
    {
        V* s = samples + (k * Samples);
        return work.Layout.IsDiscrete ? Quartic<V>.Line(s[0], s[0]) : Quartic<V>.Through(s[0], s[1], s[2], s[3], s[4]);
    }

    /// <summary>The worst ratio of a fit's error to its tolerance. What is not finite cannot be improved.</summary>
    private V Misfit(V lanes)
    {
        V worst = default, largest = default;
        for (int i = 0; i < work.Count; i++)
        {
            largest = V.Larger(V.Abs(point[i]), largest);
        }

        for (int k = 0; k < measures.Length; k++)
        {
            if (measures[k].Kind != MeasureKind.Final)
            {
                V* s = samples + (k * Samples);
                V size = V.Larger(V.Abs(s[0]), V.Larger(V.Abs(s[2]), V.Abs(s[4])));
                scales[k] = V.Select(lanes & Lanes.IsFinite(size), V.Larger(size, scales[k]), scales[k]);

                // A value that is nothing but the rounding error of the states never fits, however narrow the part.
                V noise = V.Below(scales[k], largest * V.Of(1e-12)) & scales[k];
                V relative = V.Of(Math.Max(work.RelativeTolerance, 1e-12));
                V allowed = V.MultiplyAdd(size + (scales[k] * V.Of(1e-3)), relative, noise);
                worst = V.Larger(V.Abs(Fit(k).At(V.Of(CheckPoint)) - s[5]) / allowed, worst);
            }
        }

        return worst;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Take(int k, in Quartic<V> piece, in V start, in V length, in V lanes)
    {
        if (measures[k].Kind == MeasureKind.Integral)
        {
            results[k] += lanes & (piece.Mean * length);
            return;
        }

        Offer(k, piece.From, start, lanes);
        Span<double> turns = stackalloc double[3];
        V thetas = default;
        foreach (int lane in Masks.Each(lanes & piece.MayTurn()))
        {
            Quartic<Scalar> own = piece.InLane(lane);
            double sign = measures[k].Kind == MeasureKind.Min ? -1 : 1, extreme = double.NegativeInfinity;
            foreach (double turn in turns[..TurningPoints.Of(own, turns)])
            {
                if (sign * own.At(new(turn)).Value > extreme)
                {
                    extreme = sign * own.At(new(turn)).Value;
                    Lanes.Set(ref thetas, lane, turn);
                }
            }
        }

        Offer(k, piece.At(thetas), V.MultiplyAdd(thetas, length, start), lanes & V.Below(default, thetas));
        Offer(k, piece.To, start + length, lanes);
    }

    /// <summary>Keeps a value if it is the best so far. NaN is kept for good.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Offer(int k, in V value, in V time, in V lanes)
    {
        V signed = measures[k].Kind == MeasureKind.Min ? -value : value;
        V better = V.AndNot(lanes & V.Same(best[k], best[k]), V.AtMost(signed, best[k]));
        best[k] = V.Select(better, signed, best[k]);
        V result = measures[k].Kind == MeasureKind.ArgMax ? V.Select(V.Same(value, value), time, value) : value;
        results[k] = V.Select(better, result, results[k]);
    }
}
