using ModelLang.Compiler.Emit;
using ModelLang.Compiler.Lowering;
using ModelLang.Runtime.Stochastic;
using ModelLang.Symbolic;

namespace ModelLang.Compiler.Stochastic;

/// <summary>
/// Writes <see cref="JumpKernel{V}.Burst"/>: one loop with the counts in locals and every rate written out. No
/// processor can predict which flow jumps, so the choice is a sum of comparisons and a row of a table, not a branch.
/// </summary>
internal sealed class BurstMethod
{
    /// <summary>Beyond so many jumps, the dependency graph is quicker than computing every rate.</summary>
    private const int MostJumps = 48;

    private readonly IReadOnlyList<Jump> jumps;
    private readonly MethodBody body;
    private readonly Block loop;
    private readonly SortedDictionary<int, string> locals = [];
    private readonly string clock, pick, table, row;

    private BurstMethod(SharedMembers shared, IReadOnlyList<Jump> jumps)
    {
        (this.jumps, body) = (jumps, new MethodBody(shared));
        loop = body.Root;
        (clock, pick) = (body.NewName("clock"), body.NewName("pick"));
        (table, row) = (body.NewName("table"), body.NewName("row"));
    }

    /// <summary>The method's lines; none if the model is not fit for it.</summary>
    public static string[] Of(LoweredModel model, MethodWriter writer, IReadOnlyList<Jump> jumps)
    {
        if (writer.Unroller is not Unroller unroller || model.IsDiscrete || !model.Stays.IsEmpty
            || jumps.Count > MostJumps || jumps.All(jump => jump.Changes.Length == 0)
                || jumps.Any(jump => jump.IsTimed))
        {
            return [];
        }

        var forms = new KernelForms();
        Expr[] rates = [.. model.Flows.SelectMany(flow =>
            unroller.Turns(flow.Loops).Select(_ => forms.Of(unroller.Expand(flow.Rate))))];
        return new BurstMethod(writer.Shared, jumps).Write(writer.Shared, rates, unroller.States.Elements);
    }

    private string[] Write(SharedMembers shared, Expr[] rates, IReadOnlyList<Expr> states)
    {
        var expressions = new ExpressionWriter(shared, body, rates, new Dictionary<Expr, string>());
        foreach (int state in jumps.SelectMany(jump => jump.Changes).Select(change => change.State).Distinct())
        {
            expressions.Bind(states[state], locals[state] = body.NewName("count"));
        }

        WriteJump(WriteWait(expressions, rates));
        IEnumerable<string> changes = jumps.SelectMany(jump => locals.Keys.Select(state =>
            Literals.Of(jump.Changes.FirstOrDefault(change => change.State == state).Count)));
        string[] lines =
        [
            .. locals.Select(local => $"V {local.Value} = y[{Literals.Of(local.Key)}];"),
            .. MethodBody.Member(
                $"fixed (double* {table} = (ReadOnlySpan<double>){Literals.List(changes)})",
                [.. MethodBody.Member("do", loop.Lines), $"while ({clock}.Count());"]),
            .. locals.Select(local => $"y[{Literals.Of(local.Key)}] = {local.Value};"),
        ];

        // A body that had to be cut into parts is too long for the JIT to keep in registers.
        return body.Root != loop
            ? []
            : [.. MethodBody.Member($"public override void Burst(V* y, V* p, ref JumpClock {clock})", lines)];
    }

    /// <returns>The names of the running sums of the rates.</returns>
    private List<string> WriteWait(ExpressionWriter expressions, Expr[] rates)
    {
        var sums = new List<string>();
        string faults = "";
        foreach ((Jump jump, Expr value) in jumps.Zip(rates))
        {
            string code = $"this.Plain({expressions.Write(value).As(OperandType.V)})";
            string lacks = string.Concat(
                jump.Needs.Select(need => $"{CountOf(need.State)} < {Literals.Of(need.Count)} ? 0 : "));
            string rate = body.NewName("rate"), sum = body.NewName("sum");
            loop.Lines.Add(
                $"double {rate} = {lacks}{code}, {sum} = {(sums.Count == 0 ? "" : $"{sums[^1]} + ")}{rate};");
            faults += $"{rate} < 0 || ";
            sums.Add(sum);
        }

        loop.Lines.Add($"if ({faults}!{clock}.Wait({sums[^1]}, out double {pick})) break;");
        return sums;
    }

    private void WriteJump(List<string> sums)
    {
        string passed = string.Join(
            " + ", sums.SkipLast(1).Select(sum => $"({pick} >= {sum} ? 1 : 0)").DefaultIfEmpty("0"));
        loop.Lines.Add($"double* {row} = {table} + (uint)({Literals.Of(locals.Count)} * ({passed}));");
        loop.Lines.AddRange(locals.Values.Select((local, i) => $"{local} += V.Of({row}[{Literals.Of(i)}]);"));
    }

    private string CountOf(int state) => $"this.Plain({locals.GetValueOrDefault(state) ?? $"y[{Literals.Of(state)}]"})";
}
