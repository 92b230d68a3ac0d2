using System.Collections.Immutable;
using ModelLang.Compiler.Lowering;
using ModelLang.Symbolic;
using ModelLang.Symbolic.Algebra;

namespace ModelLang.Engine.Deriving;

/// <summary>
/// Turns the derived expressions of one model into formulas, either expanded or for a person to read.
/// </summary>
internal sealed class FormulaWriter
{
    private const int LongestLine = 2000, MostTidied = 2000, MostCharacters = 50_000_000;

    private readonly LoweredModel model;
    private readonly bool isExpanded;
    private readonly Budget budget;
    private readonly CancellationToken cancellation;
    private readonly Dictionary<Symbol, Symbol> series;
    private readonly Dictionary<Expr, Expr> spelled = [];
    private readonly Dictionary<Expr, Expr> renamed = [];
    private readonly Dictionary<Expr, Expr> tidied = [];
    private readonly List<Expr> written = [];
    private int characters;

    public FormulaWriter(LoweredModel model, bool isExpanded, CancellationToken cancellation)
    {
        (this.model, this.isExpanded, this.cancellation) = (model, isExpanded, cancellation);
        budget = new Budget(Budget.Default, cancellation);
        series = model.Series.ToDictionary(data => data.Symbol, data => Call(data, ""));
        foreach (DataSeries data in model.Series.Where(data => data.Repeats))
        {
            if (model.Lets.FirstOrDefault(let => let.Value.Symbol == data.Symbol) is { } let)
            {
                spelled[let.Value] = model.Pool.Series(Call(data, ", repeat"), model.Pool.Time);
            }
        }

        static Symbol Call(DataSeries data, string more) => new(
            $"series(\"{data.File}\", \"{data.Column}\", {data.Interpolation.ToString().ToLowerInvariant()}{more})",
            Role.Series);
    }

    /// <summary>Has unrolled expressions name again the <c>let</c>s that these rates were written with.</summary>
    public void RestoreLets(Unroller unrolled, IEnumerable<Expr> rates)
    {
        foreach (Definition let in LetsOf(rates))
        {
            for (int position = 0; position < let.Symbol.Length; position++)
            {
                Expr element = model.Pool.Element(let.Symbol, position);
                if (unrolled.WithoutMarks(unrolled.Expand(element)) is { Op: > Op.Past } value)
                {
                    renamed.TryAdd(value, element);
                }
            }
        }
    }

    /// <exception cref="ArithmeticException">The expanded formulas are too long to hold.</exception>
    public Formula Write(Expr expr) => Print(Rename(expr));

    /// <summary>Like <see cref="Write"/>, simplified as far as the budget goes.</summary>
    public Formula Tidy(Expr expr)
    {
        if (!tidied.TryGetValue(expr, out Expr? tidy))
        {
            tidied[expr] = tidy = tidied.Count < MostTidied ? Simplifier.Tidy(Rename(expr), budget) : Rename(expr);
        }

        return Print(tidy);
    }

    /// <summary>A weighted sum of states. For a person, the middle of a long one is left out.</summary>
    public Formula Total((Expr Weight, Expr State)[] terms, int mostTerms)
    {
        Expr[] products = [.. terms.Select(term =>
            term.Weight is { Op: Op.Divide, Args: [{ IsOne: true }, Expr divisor] }
                ? term.State / divisor
                : term.Weight * term.State)];
        if (isExpanded || terms.Length <= mostTerms)
        {
            return Print(model.Pool.Total(products));
        }

        (Formula first, Formula last) = (Print(model.Pool.Total(products[..3])), Print(products[^1]));
        return new Formula(
            $"{first.Text} + ... + {last.Text} ({terms.Length} terms)",
            $@"{first.Latex} + \dots + {last.Latex} \quad \text{{({terms.Length} terms)}}",
            $"{first.MathMl}<mo>+</mo><mo>⋯</mo><mo>+</mo>{last.MathMl}<mtext>&#160;({terms.Length} terms)</mtext>");
    }

    public FormulaMatrix Matrix(IEnumerable<Expr> rows, IEnumerable<Expr> columns, IEnumerable<Partial> entries) => new(
        [.. rows.Select(Write)],
        [.. columns.Select(Write)],
        [.. entries.Select(entry => (entry.Row, entry.Column, Value: Tidy(entry.Value)))
            .Where(e => e.Value.Text != "0")]);

    /// <summary>The <c>let</c>s that the formulas so far have named.</summary>
    public ImmutableArray<DerivedLine> Definitions() => [.. LetsOf(written).Select(let =>
        new DerivedLine(
            Notation.Plain(let.Target),
            Formula.Abridged(Spell(let.Value), LongestLine),
            Notation.Loops(let.Loops, let.Target)))];

    private Expr Rename(Expr expr) => Spell(Dag.Rewrite(expr, Traits.Setting | Traits.Varying, node => node, renamed));

    // The language has no name for the start, the period or a series, so they are written as they were given.
    private Expr Spell(Expr expr) => Dag.Rewrite(
        expr,
        Traits.Setting | Traits.Series,
        node => node.Symbol?.Role switch
        {
            Role.Clock => Spell(model.Settings.First(setting => setting.Symbol == node.Symbol).Value),
            Role.Series => model.Pool.Series(series[node.Symbol], node.Args[0]),
            _ => node,
        },
        spelled);

    private Formula Print(Expr expr)
    {
        cancellation.ThrowIfCancellationRequested();
        if (!isExpanded)
        {
            written.Add(expr);
            return Formula.Abridged(expr, LongestLine);
        }

        Formula formula = Formula.Of(expr, MostCharacters - characters) ?? throw new ArithmeticException(
            $"written out, the formulas have more than {MostCharacters / 1_000_000} million characters; "
            + "leave out --json to see them with their lets and loops");
        characters += formula.Text.Length;
        return formula;
    }

    // Each let follows those it uses, so one pass from the last finds them all.
    private List<Definition> LetsOf(IEnumerable<Expr> roots)
    {
        HashSet<Symbol> named = [.. Dag.Symbols(roots)];
        foreach (Definition let in model.Lets.Reverse().Where(let => named.Contains(let.Symbol)))
        {
            named.UnionWith(Dag.Symbols([let.Value]));
        }

        return [.. model.Lets.Where(let => named.Contains(let.Symbol))];
    }
}
