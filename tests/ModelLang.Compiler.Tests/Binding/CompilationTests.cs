using CsCheck;
using ModelLang.Compiler.Binding;
using ModelLang.Tests;

namespace ModelLang.Compiler.Tests.Binding;

public class CompilationTests
{
    [Theory]
    [InlineData("x[i]' = if i > 1 then x[i-1] else 0 for i in k")]
    [InlineData("x[i]' = if i == 3 then 0 else x[i+1] for i in k")]
    [InlineData("x[i]' = if i < 3 and x[i+1] > 0 then x[i+1] else 0 for i in k")]
    [InlineData("x[i]' = if i == 1 or x[i-1] < 0 then 0 else x[i-1] for i in k")]
    [InlineData("x[i]' = x[mod(i, 3) + 1] + x[min(i + 1, 3)] for i in k")]
    [InlineData("x[i]' = sum(x[i+1] * x[j] for j in i + 1..3) for i in k")]
    [InlineData("x[i]' = x[i - i + 1] for i in k; x[i]' = x[9] for i in 4..3")]
    [InlineData("constant n = 3; x' = if n > 3 then x[4] else 0")]
    [InlineData("function left(v, i) = if i > 1 then v[i-1] else 0; x[i]' = left(x, i) for i in k")]
    public void An_index_is_checked_only_where_it_is_evaluated(string dynamics) =>
        Assert.Empty(Bound.From("index k = 1..3; state x[k] = 1;" + dynamics).Diagnostics);

    [Fact]
    public void The_range_check_agrees_with_running_the_loop()
    {
        Gen<int> small = Gen.Int[-3, 4];
        Gen.Select(small, small, small, Gen.Int[1, 6]).Check(200, given =>
        {
            (int scale, int shift, int guard, int modulus) = given;
            bool fits = Enumerable.Range(0, 4).Where(i => i > guard)
                .All(i => (((scale * i) + shift) % modulus + modulus) % modulus + shift is >= 0 and <= 3);
            var compilation = Bound.From(FormattableString.Invariant(
                $"state x[0..3] = 1; x[i]' = if i > {guard} then x[mod({scale}*i + {shift}, {modulus}) + {shift}] ")
                + "else 0 for i in 0..3");
            Assert.Equal(fits, compilation.Model is not null);
        });
    }

    [Fact]
    public void Loops_survive_binding()
    {
        var model = Bound.From("index k = 1..100000; state x[k] = 1; x[i]' = -i*x[i] for i in k").Model!;
        Assert.Single(Assert.Single(model.Equations).Loops);
        Assert.InRange(model.Pool.Count, 1, 100);
    }

    [Fact]
    public void A_set_constant_resizes_the_model_and_updates_other_constants()
    {
        var compilation = Bound.With(
            new() { ["n"] = 4, ["other"] = 1 }, "constant m = 2*n, n = 1; state x[1..m] = 1; x' = 0");
        Assert.Equal(8, compilation.Model!.States[0].Symbol.Length);
        Assert.Equal(new Dictionary<string, double> { ["n"] = 4, ["m"] = 8 }, compilation.Constants);
    }

    [Fact]
    public void Imports_are_relative_to_their_file_and_read_once()
    {
        var compilation = Bound.From(
            "import \"lib/a.model\", \"lib/b.model\"; output y = f(t) * k; simulate to 5",
            ("lib/a.model", "import \"b.model\"; function f(x) = x + k; simulate to 9"),
            ("lib/b.model", "parameter k = 2"));
        Assert.Empty(compilation.Diagnostics);
        Assert.Equal(
            ["main.model", "a.model", "b.model"], compilation.Trees.Select(t => Path.GetFileName(t.Source.Path)));
        Assert.Equal(
            5, compilation.Model!.Settings.Single(one => one.Symbol == compilation.Model.Clock.End).Value.Value);
    }

    [Fact]
    public void An_import_cycle_is_an_error() => Bound
        .From("import \"a.model\"; output y = t", ("a.model", "import \"./main.model\""))
        .HasOnly("ML2009", "\"./main.model\"", "main.model -> a.model -> main.model");

    [Theory]
    [InlineData("parameter C[1..2, 1..2] = table(\"d.csv\")", "1,2;3,x", "\"d.csv\"", "d.csv(")]
    [InlineData("output y = series(\"d.csv\", \"rain\", step)", "t,snow;0,1", "\"d.csv\"", "rain")]
    [InlineData("period 2; output y = series(\"d.csv\", \"r\", step, repeat)", "t,r;0,1;3,1", null, "the period of 2")]
    public void Faulty_data_is_reported_at_the_call(string model, string data, string? marked, string phrase) =>
        Bound.From(model, ("d.csv", data))
            .HasOnly("ML2010", marked ?? model[model.IndexOf("ser", StringComparison.Ordinal)..], phrase);

    [Fact]
    public void Series_that_start_on_different_dates_get_a_warning() => Bound
        .From(
            "output y = series(\"a.csv\", \"r\", step) + series(\"b.csv\", \"r\", step)",
            ("a.csv", "date,r;2020-01-01,1;2020-02-01,2"),
            ("b.csv", "date,r;2020-01-15,1;2020-02-01,2"))
        .HasOnly("ML2015", "\"b.csv\"", "2020-01-01");

    [Fact]
    public void Declarations_and_references_outlast_errors()
    {
        var compilation = Bound.From(
            "index s = [egg, adult]; parameter r = 1 {1/day} # growth; state n[s] = oops; function f(v) = r*v;"
            + "n[a]' = f(n[egg]) for a in s");
        Assert.Null(compilation.Model);
        Declaration rate = compilation.Declarations.Single(one => one.Name == "r");
        Assert.Equal((NameKind.Parameter, "growth", "1/day"), (rate.Kind, rate.Description, rate.Unit));
        Assert.Equal(
            "s:Index r:Parameter v:Argument n:State a:LoopVariable f:Function n:State egg:Label s:Index".Split(' '),
            compilation.References.OrderBy(one => one.Span.Start).Select(one => $"{one.Span.Text}:{one.Target.Kind}"));
    }

    [Fact]
    public void Terms_know_their_places()
    {
        var model = Bound.From("parameter b = 1; state S = 1; S' = b*S*S - S").Model!;
        var equation = model.Equations[0];
        Assert.Equal("b*S*S", model.PlaceOf(equation.Value.Args[0], equation.Span).Text);
    }

    [Fact]
    public void Long_sums_and_long_chains_of_lets_are_not_nesting()
    {
        const int Length = 6_000;
        string lets = string.Concat(Enumerable.Range(0, Length).Select(i => $"let a{i} = a{i + 1} + 1;"));
        string sum = string.Join(" + ", Enumerable.Range(0, Length).Select(i => $"{i}*x"));
        var model = Bound.From($"{lets} let a{Length} = t; state x[1..2] = a0; x' = {sum}").Model!;
        Assert.Equal($"a{Length}", model.Lets[0].Symbol.Name);
    }

    [Fact]
    public void Repeated_calls_with_equal_arguments_are_inlined_once()
    {
        string functions =
            string.Concat(Enumerable.Range(1, 60).Select(i => $"function f{i}(x) = f{i - 1}(x)*f{i - 1}(x);"));
        Assert.InRange(Bound.From(functions + "function f0(x) = x; output y = f60(t)").Model!.Pool.Count, 60, 100);
    }

    [Fact]
    public void The_reference_names_every_built_in()
    {
        string page = File.ReadAllText(Repository.PathOf("docs/language.md"));
        Assert.All(BuiltIns.All, one => Assert.Matches($@"`[^`\n]*\b{one.Name}\b[^`\n]*`", page));
    }
}
