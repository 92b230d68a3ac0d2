using CsCheck;
using ModelLang.Symbolic.Printing;
using ModelLang.Tests;

namespace ModelLang.Symbolic.Tests;

public class DerivativeTests
{
    private static readonly ExprPool Pool = new();
    private static readonly Symbol X = new("x", Role.State), Y = new("y", Role.State);

    private static readonly Gen<Expr> Leaf = Seeded.OneOf(
        Pool.Reference(X), Pool.Reference(Y), Pool.Number(0), Pool.Number(1), Pool.Number(-1), Pool.Number(2.5),
        Pool.Pi);

    private static readonly Gen<Op> Unary = Seeded.OneOf(
        Op.Negate, Op.Exp, Op.Log, Op.Log10, Op.Sqrt, Op.Sin, Op.Cos, Op.Tan, Op.Asin, Op.Acos, Op.Atan, Op.Sinh,
        Op.Cosh, Op.Tanh, Op.Abs, Op.New, Op.Expm1, Op.Log1p);

    private static readonly Gen<Op> Binary =
        Seeded.OneOf(Op.Add, Op.Subtract, Op.Multiply, Op.Divide, Op.Power, Op.Min, Op.Max, Op.Mod);

    [Fact]
    public void A_derivative_matches_the_difference_quotient()
    {
        var random = new PCG(1, 2026);
        int compared = 0;
        for (int i = 0; i < 3000; i++)
        {
            Expr f = Tree(3).Generate(random, null, out _);
            double Quotient(double h) => (Value(f, 0.61 + h) - Value(f, 0.61 - h)) / (2 * h);
            double coarse = Quotient(1e-4), fine = Quotient(1e-5),
            exact = Value(Derivative.Of(f, Pool.Reference(X)), 0.61);

            // Only where the quotient has settled is it a reference; 0·∞ forms have no derivative to compare.
            if (Math.Abs(coarse - fine) < 1e-6 * (1 + Math.Abs(fine)) && Math.Abs(Value(f, 0.61)) < 1e3
                && !double.IsNaN(exact) && !Dag.PostOrder([f]).Any(IsOnItsJump))
            {
                Assert.True(Math.Abs(exact - fine) <= 1e-6 * (1 + Math.Abs(fine)), TextPrinter.Print(f));
                compared++;
            }
        }

        Assert.True(compared > 1500, $"Only {compared} comparisons.");
    }

    [Fact]
    public void Identities_keep_the_value_wherever_it_is_defined() =>
        Gen.Select(Binary, Tree(1), Tree(1)).Check(2000, sample =>
        {
            (Op op, Expr a, Expr b) = sample;
            double plain = Arithmetic.Apply(op, Value(a, 0.61), Value(b, 0.61));
            Assert.True(!double.IsFinite(plain) || plain == Value(Pool.Apply(op, a, b), 0.61));
        });

    [Fact]
    public void A_Jacobian_lists_only_the_entries_that_can_be_nonzero()
    {
        Expr x = Pool.Reference(X), y = Pool.Reference(Y);
        List<Partial> entries = Derivative.Jacobian([x * y, Pool.Apply(Op.Floor, x) + (3 * y)], [x, y]);
        Assert.Equal([new Partial(0, 0, y), new Partial(0, 1, x), new Partial(1, 1, Pool.Number(3))], entries);
    }

    [Fact]
    public void A_very_long_sum_needs_no_deep_recursion()
    {
        var pool = new ExprPool();
        Expr x = pool.Reference(X);
        Expr sum = pool.Total(Enumerable.Range(1, 100_000).Select(k => k * x));
        Assert.Equal(100_000 * 100_001.0 / 2, Derivative.Of(sum, x).Value);
        Assert.Equal(100_000 * 100_001.0, Value(sum, 2));
    }

    private static bool IsOnItsJump(Expr node) => node.Op == Op.Mod && node.Has(Traits.State)
        && Math.Abs(Math.IEEERemainder(Value(node.Args[0], 0.61) / Value(node.Args[1], 0.61), 1)) < 1e-9;

    private static double Value(Expr f, double x) => new Evaluator { [X] = x, [Y] = 0.37 }.Evaluate(f);

    private static Gen<Expr> Tree(int depth) => depth == 0 ? Leaf : Gen.Frequency(
        (1, Leaf),
        (3, Gen.Select(Unary, Tree(depth - 1), (op, a) => Pool.Apply(op, a))),
        (5, Gen.Select(Binary, Tree(depth - 1), Tree(depth - 1), (op, a, b) => Pool.Apply(op, a, b))));
}
