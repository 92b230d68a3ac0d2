using CsCheck;
using ModelLang.Compiler.Emit;
using ModelLang.Compiler.Lowering;
using ModelLang.Runtime.Kernels;
using ModelLang.Runtime.Numbers;
using ModelLang.Symbolic;
using ModelLang.Tests;

namespace ModelLang.Engine.Tests.Emit;

/// <summary>Compiled kernels against the direct evaluation of the same lowered model.</summary>
public class KernelTests
{
    private const string Arrays = """
        constant n = 3
        index k = 1..n
        index side = [left, right]
        parameter a = 0.7, b = 2*a, w[i in k] = a/i, M[side, side] = [[a, 0], [1, b]], c[side] = [0.25, 4]
        state x[i in k] = 0.3 + sin(i), u[side, k] = 0.4, z = 1.2
        let N = sum(x[i] for i in k)
        let near[i in k] = (if i > 1 then x[i-1] else z) + x[mod(i, n) + 1] + x[ceil(i/2)]
        x[i]' = w[i]*near[i]/N - sum(x[j]*product(w[m] for m in 1..2) for j in max(1, i - 2)..i - 1) for i in k
        u[s, i] -> : c[s]*sum(M[s, r]*u[r, i] for r in side)*x[i]^3 for s in side, i in k
        2 z -> u[left, i] : z^2/(b + exp(-t*i)) for i in k
        """;

    [Theory]
    [InlineData(3, true)]
    [InlineData(300, false)]
    public void Indexed_models_compute_the_same_unrolled_and_in_loops(int n, bool isUnrolled)
    {
        Workspace model = TestModel.Open(Arrays, ("n", n));
        Assert.Equal(isUnrolled, model.Runner.Layout.JacobianEntries is not null);
        AssertMatchesEvaluation(model);
    }

    [Fact]
    public void The_code_of_a_large_model_does_not_grow_with_it()
    {
        int Lines(int n) => ModelSource.Generate(TestModel.Open(Arrays, ("n", n)).Runnable).Text.Count(c => c == '\n');
        Assert.Equal(Lines(300), Lines(3000));
    }

    [Theory]
    [InlineData(1, 6)]
    [InlineData(2, 6)]
    [InlineData(3, 25)]
    [InlineData(4, 150)]
    public void Random_equations_compute_what_they_say(ulong seed, int count)
    {
        var random = new PCG(1, seed);
        Gen<string> leaf = Gen.OneOf(
            Gen.Int[0, count - 1].Select(i => $"x{i}"),
            Seeded.OneOf("a", "t", "shared", "fixed", "2", "0.5", "pi", "(-1)"));
        IEnumerable<string> lines = Enumerable.Range(0, count).Select(i =>
            FormattableString.Invariant(
                $"state x{i} = {0.1 + (0.013 * i)}\nx{i}' = {Formula(leaf, 3).Generate(random, null, out _)}"));
        AssertMatchesEvaluation(TestModel.Open(
            "parameter a = 0.8\nlet shared = x0*x1 + a\nlet fixed = exp(a)\n" + string.Join('\n', lines)));
    }

    [Fact]
    public void Names_that_mean_something_in_CSharp_stay_the_models_own()
    {
        Workspace model = TestModel.Open("""
            model class
            parameter State = 1, Slot = 2, V = 3, p = 4, R₀ = 5, R_0 = 6, 𝛽 = 7, initial_y = 8, Equals = 9
            state y = 1, result = 1, int = 1, Data = 1
            let Math = State*y + Slot, Past = Math*Math, v1 = Past*V, var = v1*p, Read = var + R₀*R_0
            y' = Read + 𝛽 + initial_y + Equals
            result' = Math + Past
            int' = v1 + var
            Data' = Read
            """);
        AssertMatchesEvaluation(model);
    }

    [Fact]
    public void Text_from_a_model_stays_text_in_CSharp() =>
        Assert.Equal("\"a\\\"; \\\\ \\u000A\\u2028β\"", Literals.Of("a\"; \\ \n\u2028β"));

    [Fact]
    public void The_history_of_a_large_array_is_read_element_by_element()
    {
        Workspace model = TestModel.Open("""
            index k = 1..400
            state z = 0, x[k, 0..1] = 1
            history x[i, j] = i + 10*j + t for i in 2..400, j in 0..1
            z' = 0
            x[i, j]' = x[i, j](t - 1) for i in k, j in 0..1
            """);
        Close.To(1 + 310 - 0.5, model.At("x[300,1]", 1), 1e-9);
        Close.To(2, model.At("x[1,1]", 1), 1e-9);
    }

    [Fact]
    public void Each_element_of_a_large_array_has_its_own_pulse()
    {
        Workspace model = TestModel.Open("""
            index k = 1..200
            state x[k] = 0
            x[i]' = if t >= i/4 and t < i/4 + 0.001 then 1000 else 0 for i in k
            """);
        Close.To(1, model.At("x[137]", 60), 1e-6);
    }

    private static Gen<string> Formula(Gen<string> leaf, int depth) => depth == 0 ? leaf : Gen.OneOf(
        Gen.Select(Formula(leaf, depth - 1), Formula(leaf, depth - 1), Seeded.OneOf(
            "({0} + {1})", "({0} - {1})", "({0} * {1})", "({0} / {1})", "(abs({0}) ^ {1})", "min({0}, {1})",
            "max({0}, {1})",
            "mod({0}, {1})", "(if {0} > {1} then {0} else -{1})", "({0} <= {1} or not {0} != {1})",
            "({0} and {1} >= 1)"),
            (a, b, form) => form.Replace("{0}", a).Replace("{1}", b)),
        Gen.Select(Formula(leaf, depth - 1), Seeded.OneOf(
            "(-{0})", "sin({0})", "cos({0})", "tanh({0})", "atan({0})", "exp({0}/9)", "sqrt({0})", "log({0})",
            "floor({0})",
            "ceil({0})", "sign({0})", "({0}^2)", "({0}^5)", "({0}^-3)", "({0}^0.5)"),
            (a, form) => form.Replace("{0}", a)));

    private static unsafe void AssertMatchesEvaluation(Workspace model)
    {
        const double Time = 0.83;
        ModelLayout layout = model.Runner.Layout;
        Kernel<Scalar> kernel = model.Runner.CreateKernel<Scalar>();
        var unroller = new Unroller(model.Runnable);
        int[] entries = [.. layout.JacobianEntries ?? []];
        double[] frame = new double[layout.FrameLength], rates = new double[layout.StateCount];
        double[] jacobian = new double[entries.Length / 2];
        fixed (double* p = frame, dy = rates, partials = jacobian)
        fixed (bool* given = new bool[layout.SettingCount])
        {
            kernel.Prepare((Scalar*)p, given);
            kernel.Rates(Scalar.Of(Time), (Scalar*)p + ModelLayout.FirstInitialSlot, (Scalar*)p, (Scalar*)dy);
            kernel.Jacobian(Scalar.Of(Time), (Scalar*)p + ModelLayout.FirstInitialSlot, (Scalar*)p, (Scalar*)partials);
        }

        Evaluator settings = model.EvaluateSettings();
        var initials = model.Runnable.States.ToDictionary(state => state.Symbol, state => state.Initial);
        var direct = new Evaluator((symbol, position) => symbol.Role == Role.Time
            ? Time
            : settings.Evaluate(model.Runnable.Pool.Element(initials.GetValueOrDefault(symbol, symbol), position)));
        IEnumerable<(Expr Formula, double Compiled)> pairs =
            unroller.Rates.Zip(rates).Concat(jacobian.Select((value, i) =>
            (Derivative.Of(unroller.Rates[entries[2 * i]], unroller.States.Elements[entries[(2 * i) + 1]]), value)));
        (double Expected, double Compiled)[] defined =
            [.. pairs.Select(pair => (Expected: direct.Evaluate(pair.Formula), pair.Compiled))
                .Where(pair => double.IsFinite(pair.Expected))];
        Assert.True(defined.Length >= layout.StateCount / 2);
        Assert.All(defined, pair => Close.To(pair.Expected, pair.Compiled, 1e-10, 1e-12));
    }
}
