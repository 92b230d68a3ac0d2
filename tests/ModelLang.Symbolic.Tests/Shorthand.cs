using System.Globalization;
using System.Text.RegularExpressions;

namespace ModelLang.Symbolic.Tests;

/// <summary>
/// Reads plain arithmetic, so that tests can state formulas as text. S, E, I, R, x, y and z are states.
/// </summary>
internal sealed partial class Shorthand
{
    private readonly Dictionary<string, Symbol> symbols = [];
    private Queue<string> tokens = [];

    public ExprPool Pool { get; } = new();

    public Expr this[string text]
    {
        get
        {
            tokens = new(Token().Matches(text).Select(match => match.Value));
            Expr result = Sum();
            Assert.Empty(tokens);
            return result;
        }
    }

    [GeneratedRegex(@"\d[\d.]*(e-?\d+)?|\w+|\S")]
    private static partial Regex Token();

    private bool Take(string token) => tokens.TryPeek(out string? next) && next == token && tokens.TryDequeue(out _);

    private Expr Sum() => Chain(Product, ("+", Op.Add), ("-", Op.Subtract));

    private Expr Product() => Chain(Signed, ("*", Op.Multiply), ("/", Op.Divide));

    private Expr Chain(Func<Expr> operand, params (string Sign, Op Op)[] links)
    {
        Expr result = operand();
        while (Array.Find(links, link => Take(link.Sign)) is (not null, var op))
        {
            result = Pool.Apply(op, result, operand());
        }

        return result;
    }

    private Expr Signed() => Take("-") ? -Signed() : Chain(Primary, ("^", Op.Power));

    private Expr Primary()
    {
        string token = tokens.Dequeue();
        if (token == "(" || Take("("))
        {
            Expr inner = Sum();
            Assert.True(Take(")"));
            return token == "(" ? inner : Pool.Apply(Enum.Parse<Op>(token, ignoreCase: true), inner);
        }

        if (char.IsDigit(token[0]))
        {
            return Pool.Number(double.Parse(token, CultureInfo.InvariantCulture));
        }

        symbols.TryAdd(token,
            new Symbol(token, token is [var letter] && "SEIRxyz".Contains(letter) ? Role.State : Role.Parameter));
        return Pool.Reference(symbols[token]);
    }
}
