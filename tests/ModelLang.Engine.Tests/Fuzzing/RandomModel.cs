using ModelLang.Tests;

namespace ModelLang.Engine.Tests.Fuzzing;

/// <summary>
/// A sound model and what its rates should be. The states are s0, s1 (with equations), s2, s3 (with flows),
/// then x (equations) and z (flows), each over the index k.
/// </summary>
internal sealed class RandomModel
{
    private const int Scalars = 4;

    private readonly Random random;
    private readonly int n;
    private readonly List<string> lines = [];
    private readonly List<Action<Point, double[]>> terms = [];
    private readonly List<Formula> scalars =
        [new("t", p => p.T), new("a", p => p.A), new("b", p => p.A / 2), new("2", _ => 2)];
    private readonly List<Formula> elements = [];

    public RandomModel(Random random)
    {
        this.random = random;
        n = random.Pick(2, 3, 5, 40, 70);
        IsDiscrete = random.Next(4) == 0;
        lines.AddRange(
        [
            $"constant n = {n}", "index k = 1..n", "parameter a = 0.8, b = a/2, w[i in k] = a/i",
            "state s0 = 0.3, s1 = b, s2 = 1.1, s3 = 0.7, x[i in k] = sin(i), z[k] = 0.6",
        ]);
        scalars.AddRange(Enumerable.Range(0, Scalars).Select(i => new Formula($"s{i}", p => p.Y[i])));
        scalars.AddRange([new("x[n]", p => p.Y[X(n)]), new("z[1]", p => p.Y[Z(1)]),
            new("(sum(z)/n)", p => Range(1, n).Sum(i => p.Y[Z(i)]) / n)]);
        elements.AddRange(
        [
            new("x[i]", p => p.Y[X(p.I)]), new("z[i]", p => p.Y[Z(p.I)]), new("w[i]", p => p.A / p.I),
                new("(i/n)", p => (double)p.I / n),
            new("x[mod(i, n) + 1]", p => p.Y[X((p.I % n) + 1)]), new("z[n + 1 - i]", p => p.Y[Z(n + 1 - p.I)]),
            new("(if i > 1 then x[i - 1] else s0)", p => p.I > 1 ? p.Y[X(p.I - 1)] : p.Y[0]),
        ]);
        for (int round = 0; round < 2; round++)
        {
            AddNames(round);
        }

        AddDynamics();

        // The order of statements is free, but for that of the states, which are declared on one line.
        string[] shuffled = [.. lines];
        random.Shuffle(shuffled);
        Text = string.Join('\n', shuffled);
    }

    public string Text { get; }

    public bool IsDiscrete { get; }

    public int StateCount => Scalars + (2 * n);

    /// <summary>The derivatives, or in discrete time the next values.</summary>
    public double[] Rates(Point point)
    {
        double[] rates = [.. point.Y.Select((y, i) => IsDiscrete && (i is 2 or 3 || i >= Z(1)) ? y : 0)];
        terms.ForEach(term => term(point, rates));
        return rates;
    }

    public override string ToString() => Text;

    private static IEnumerable<int> Range(int low, int high) => Enumerable.Range(low, Math.Max(0, high - low + 1));

    private static int X(int i) => Scalars + i - 1;

    private int Z(int i) => X(i) + n;

    private Formula Scalar(int depth) => random.Over(scalars, depth);

    private Formula Element(int depth) => random.Over([.. elements, random.Pick(scalars), random.Pick(scalars)], depth);

    private void AddNames(int round)
    {
        Formula body = random.Over([new("u", p => p.U), new("v", p => p.V)], 2), u = Element(0), v = Scalar(1);
        lines.Add($"function f{round}(u, v) = {body.Text}");
        elements.Add(new($"f{round}({u.Text}, {v.Text})", p => body.At(p with { U = u.At(p), V = v.At(p) })));

        Formula inner =
            random.Over([random.Pick(elements), new("x[j]", p => p.Y[X(p.J)]), new("w[j]", p => p.A / p.J)], 1);
        Formula sum = random.Pick<Formula>(
            new($"(sum({inner.Text} for j in 1..i - 1)/n)", p =>
                Range(1, p.I - 1).Sum(j => inner.At(p with { J = j })) / n),
            new($"sum({inner.Text} for j in max(1, i - 1)..min(n, i + 1))", p =>
                Range(Math.Max(1, p.I - 1), Math.Min(n, p.I + 1)).Sum(j => inner.At(p with { J = j }))),
            new($"product(cos({inner.Text}) for j in 1..2)", p =>
                Range(1, 2).Aggregate(1.0, (all, j) => all * Math.Cos(inner.At(p with { J = j })))));
        Formula array = random.Over([sum, Element(1)], 1), single = Scalar(2);
        lines.AddRange([$"let q{round}[i in k] = {array.Text}", $"let r{round} = {single.Text} + q{round}[2]"]);
        elements.AddRange(
            [new($"q{round}[i]", array.At), new($"q{round}[ceil(i/2)]", p => array.At(p with { I = (p.I + 1) / 2 }))]);
        scalars.Add(new($"r{round}", p => single.At(p) + array.At(p with { I = 2 })));
    }

    private void AddDynamics()
    {
        string next = IsDiscrete ? "(t+1) =" : "' =";
        Add($"s0{next} $", Scalar(3), 0, 0, _ => [(0, 1)]);
        Add($"s1{next} $", Scalar(2), 0, 0, _ => [(1, 1)]);
        Add("2 s2 + s3 -> 3 s3 : $", Scalar(2), 0, 0, _ => [(2, -2), (3, 2)]);
        Add($"x[1]{next} $", Scalar(1), 0, 0, _ => [(X(1), 1)]);
        Add($"x[i]{next} $ for i in 2..n", Element(3), 2, n, i => [(X(i), 1)]);
        Add("z[i] -> z[i + 1] : $ for i in 1..n - 1", Element(2), 1, n - 1, i => [(Z(i), -1), (Z(i + 1), 1)]);
        Add("z[i] -> s3 : $/n for i in k", Element(1), 1, n, i => [(Z(i), -1.0 / n), (3, 1.0 / n)]);
        Formula loss = Scalar(1);
        lines.Add($"s2, z[2] -> : per_capita(sin({loss.Text}))");
        terms.Add((p, rates) => Array.ForEach([2, Z(2)], state => rates[state] -= Math.Sin(loss.At(p)) * p.Y[state]));
    }

    private void Add(string form, Formula rate, int low, int high, Func<int, (int State, double Count)[]> changes)
    {
        lines.Add(form.Replace("$", rate.Text));
        terms.AddRange(Range(low, high).Select(i => (Action<Point, double[]>)((p, rates) =>
        {
            double value = rate.At(p with { I = i });
            Array.ForEach(changes(i), change => rates[change.State] += change.Count * value);
        })));
    }
}
