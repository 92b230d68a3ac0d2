using CsCheck;

namespace ModelLang.Symbolic.Tests;

/// <summary>Expressions in the parameters a, b and c.</summary>
internal static class RandomExpressions
{
    public static Gen<Expr> Smooth(ExprPool pool) => Of(
        pool,
        [Op.Add, Op.Add, Op.Subtract, Op.Subtract, Op.Multiply, Op.Multiply, Op.Divide, Op.Divide, Op.Negate, Op.Power,
            Op.Exp, Op.Log, Op.Sqrt, Op.Max]);

    public static Gen<Expr> Any(ExprPool pool) =>
        Of(pool, [.. Enum.GetValues<Op>().Where(op => op is >= Op.Add and <= Op.If)]);

    private static Gen<Expr> Of(ExprPool pool, Op[] ops)
    {
        Expr[] names = [.. "abc".Select(name => pool.Reference(new Symbol($"{name}", Role.Parameter)))];
        Gen<Expr> tree = Gen.OneOf(
            [.. names, .. names, .. new[] { 1, 2, 3, -1, -2, 0.5, 0.1, 1 / 3.0, Math.E, 2e-7 }.Select(pool.Number)]);
        for (int depth = 0; depth < 4; depth++)
        {
            tree = Gen.Frequency((1, tree), (5, Gen.Select(Gen.OneOf(ops), tree, tree, tree, (op, a, b, c) => op switch
            {
                Op.If => pool.Apply(op, a, b, c),
                Op.Negate or Op.Not or >= Op.Exp and <= Op.Ceil and not Op.Saturate => pool.Apply(op, a),
                _ => pool.Apply(op, a, b),
            })));
        }

        return tree;
    }
}
