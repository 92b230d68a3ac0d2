using System.Numerics;
using ModelLang.Analysis.Equilibria;
using ModelLang.Analysis.Response;
using ModelLang.Compiler.Derivation;
using ModelLang.Compiler.Diagnostics;
using ModelLang.Compiler.Lowering;
using ModelLang.Compiler.Text;
using ModelLang.Engine.Deriving;
using ModelLang.Engine.Equilibria;
using ModelLang.Runtime.Hosting;
using ModelLang.Runtime.Kernels;
using ModelLang.Symbolic;

namespace ModelLang.Engine.Response;

/// <summary>How a model at rest passes on small fluctuations of a parameter (Geritz and Wei, chapter 2).</summary>
internal static class ResponseQuestion
{
    private const int CurvePoints = 600;

    public static ResponseResult Answer(
        Workspace workspace, ResponseRequest request, CancellationToken cancellation = default)
    {
        Quantity input = ModelNames.Single(workspace.Names.Settable(request.Input));
        Quantity output = ModelNames.Single(workspace.Names.Readable(request.Output));
        CheckInput(workspace, input, request);
        StayLengths.RequirePositive(workspace, workspace.Settings);
        var setup = new SteadySetup(workspace, [], workspace.Settings, cancellation);
        CheckOutput(workspace, setup, output);
        (double[] point, Verdict verdict) = Attractor.Find(setup.Model);
        var system = new SteadySystem(setup.Model);
        var transfer = new FrequencyResponse(setup.Model, point, input.Slot, output);
        var filter = new Filter(transfer, verdict.Eigenvalues);
        ResponsePoint At(double omega)
        {
            Complex value = transfer.At(omega);
            return new(omega, value.Magnitude, FrequencyResponse.Phase(value));
        }

        (double low, double high) = Band(transfer, filter, verdict);
        IEnumerable<double> frequencies = !request.Frequencies.IsEmpty ? request.Frequencies
            : from power in Enumerable.Range(-20, 41)
              from digit in (int[])[1, 3]
              let omega = power < 0 ? digit / Math.Pow(10, -power) : digit * Math.Pow(10, power)
              where omega >= low && omega <= high
              select omega;
        var forms = new ClosedForms(workspace, cancellation);
        TransferFormula? formula = forms.TransferAt(system.Whole(point), input.Name, output.Name);
        return new ResponseResult
        {
            Model = workspace.Declared.Name,
            Input = input.Name,
            Output = output.Name,
            IsDiscrete = transfer.IsDiscrete,
            Equilibrium = [.. setup.Names.Shown.Zip(setup.Names.Values(system, point))],
            MaxGain = filter.MaxGain,
            Peak = filter.Peak,
            LowerCutoff = filter.Lower,
            UpperCutoff = filter.Upper,
            Points = [.. frequencies.Select(At)],
            Formula = formula,
            Remarks =
            [
                .. setup.Remarks(),
                .. filter.MaxGain > 0
                    ? (string[])[]
                    : [$"To first order, {output.Name} does not respond to {input.Name} here."],
                .. formula is null || forms.Zeros.IsEmpty
                    ? (string[])[]
                    : [$"The formula is for {Sentences.List([.. forms.Zeros.Select(name => name + " = 0")])}."],
            ],
            Curve = !request.WithCurve ? [] : [.. Unwrapped(Enumerable.Range(0, CurvePoints + 1)
                .Select(k => low * Math.Pow(high / low, (double)k / CurvePoints))
                .Concat(filter.Peak > low && filter.Peak < high ? [filter.Peak] : []).Order().Select(At))],
        };
    }

    private static void CheckInput(Workspace workspace, Quantity input, ResponseRequest request)
    {
        if (input.Variable.Kind != VariableKind.Parameter)
        {
            throw new UsageException($"the input must be a parameter, and '{input.Name}' is a state");
        }

        if (request.Frequencies.Any(omega => !(omega >= 0)))
        {
            throw new UsageException("a frequency cannot be negative");
        }

        if (workspace.Staged.Stays is [Stay stay, ..])
        {
            throw new ModelException(SteadyRules.StayIsFixed(stay.Span));
        }

        HashSet<string> moving = [input.Variable.Name];
        foreach (Definition definition in workspace.Declared.Settings.Concat(workspace.Declared.Lets))
        {
            if (definition.Symbol.Role != Role.Initial
                && Dag.Symbols([definition.Value]).Any(used => moving.Contains(used.Name)))
            {
                moving.Add(definition.Symbol.Name);
            }
        }

        if (workspace.Compilation.References.FirstOrDefault(
            use => moving.Contains(use.Target.Name) && IsCalled(use.Span)) is { } delayed)
        {
            throw new ModelException(SteadyRules.LetIsDelayed(delayed.Span, delayed.Target.Name, input.Name));
        }
    }

    // Whether a name is followed, after any indices, by a bracket that gives it a time.
    private static bool IsCalled(SourceSpan name)
    {
        int depth = 0;
        foreach (char next in name.Source.Content.AsSpan(name.End))
        {
            if (depth == 0 && next is not ('[' or ' ' or '\t'))
            {
                return next == '(';
            }

            depth += next == '[' ? 1 : next == ']' ? -1 : 0;
        }

        return false;
    }

    private static void CheckOutput(Workspace workspace, SteadySetup setup, Quantity output)
    {
        LoweredModel model = workspace.Staged;
        Symbol symbol = model.States.Select(state => state.Symbol)
            .Concat(model.Lets.Concat(model.Settings).Select(one => one.Symbol))
            .First(one => one.Name == output.Variable.Name);
        Expr value = setup.Unrolled.Expand(model.Pool.Element(symbol, output.Position));
        if (SteadyStructure.Named(setup.Unrolled, [value]).Except(setup.Model.States).Any())
        {
            throw new ArithmeticException($"'{output.Name}' only accumulates, so it has no level to fluctuate around; "
                + "make its rate an output, and ask for that");
        }

        if (value.Has(Traits.Time) && !value.Has(Traits.Past))
        {
            throw new ArithmeticException($"'{output.Name}' changes with time by itself, so it has no steady response");
        }
    }

    // The frequencies worth showing: from well below the slowest rate to well above the cut-off.
    private static (double Low, double High) Band(FrequencyResponse transfer, Filter filter, Verdict verdict)
    {
        double slowest =
            verdict.Eigenvalues.Select(value => (transfer.IsDiscrete ? Complex.Log(value) : value).Magnitude)
            .Where(double.IsNormal).DefaultIfEmpty(1).Min();
        double[] marks =
            [.. new[] { slowest, filter.Peak, filter.Lower ?? 0, filter.Upper ?? 0 }.Where(double.IsNormal)];
        double high = transfer.IsDiscrete ? Math.PI : Math.Min(30 * marks.Max(), transfer.Ceiling);
        return (Math.Min(marks.Min(), high) / 30, high);
    }

    private static IEnumerable<ResponsePoint> Unwrapped(IEnumerable<ResponsePoint> points)
    {
        double last = 0;
        foreach (ResponsePoint point in points)
        {
            yield return point with { Phase = last += Math.IEEERemainder(point.Phase - last, 2 * Math.PI) };
        }
    }
}
