using System.Collections.Immutable;

namespace ModelLang.Symbolic.Algebra;

/// <summary>
/// The solutions found, each with a value per unknown. An unknown that a solution leaves free stands for itself.
/// They hold for generic values of the other atoms, and may be complex or undefined at particular ones.
/// </summary>
/// <param name="All">The solutions.</param>
/// <param name="IsComplete">Whether every case was solved, so that there is no other at the present values.</param>
internal sealed record Solutions(ImmutableArray<ImmutableArray<Expr>> All, bool IsComplete);

/// <summary>
/// Solves equations as one does by hand: split an equation into its factors, solve a factor for an unknown in which
/// it is linear, and substitute. It also undoes exp, log and powers, and finishes with the quadratic formula.
/// </summary>
internal sealed class Elimination
{
    public const int MaxUnknowns = 60;

    private const int MaxSolutions = 64, MaxDepth = 4 * MaxUnknowns;
    private const double Cancelled = 1e-12;

    private readonly RationalForm form;
    private readonly FractionField field;
    private readonly IReadOnlyList<Expr> unknowns;
    private readonly PaperForm paper;
    private readonly List<ImmutableArray<Expr>> found = [];
    private bool isComplete = true;

    private Elimination(RationalForm form, IReadOnlyList<Expr> unknowns, Evaluator? values) =>
        (this.form, field, this.unknowns, paper) =
            (form, form.Field, unknowns, new PaperForm(form) { Values = values });

    // From the easiest to the hardest.
    private enum Method
    {
        Linear,
        LinearWithCases,
        Inverse,
        Quadratic,
        None,
    }

    /// <summary>
    /// Where all the equations are zero. Without present <paramref name="values"/>, any are generic.
    /// </summary>
    public static Solutions Solve(
        RationalForm form, IReadOnlyList<Expr> equations, IReadOnlyList<Expr> unknowns, Evaluator? values = null)
    {
        var search = new Elimination(form, unknowns, values);
        bool hasEnded = unknowns.Count <= MaxUnknowns && Budget.Try(() =>
        {
            ImmutableList<Fraction> read = [.. equations.Select(form.Read)];
            search.Search(
                new Case(read, [.. read.SelectMany(e => e.Below).Distinct().Select(form.Field.Of)], [], [], 0));
            return search;
        }) is not null;
        return new Solutions([.. search.found], hasEnded && search.isComplete);
    }

    private bool IsUnknown(int atom) => unknowns.Any(unknown => form.Holds(atom, unknown));

    private bool IsUnknown(Polynomial polynomial) => polynomial.Degrees.Keys.Any(IsUnknown);

    private void Search(Case at)
    {
        if (at.Depth > MaxDepth || found.Count >= MaxSolutions)
        {
            throw new NoClosedFormException();
        }

        at = at with { Equations = at.Equations.RemoveAll(equation => equation.IsZero), Depth = at.Depth + 1 };
        if (at.Equations.IsEmpty)
        {
            Record(at);
            return;
        }

        HashSet<Factor> excluded = [.. at.Nonzero.SelectMany(value => value.Above)];
        (Fraction chosen, Step[] steps) = at.Equations
            .Select(equation => (equation, steps: equation.Above
                .Where(factor => IsUnknown(factor.Polynomial) && !excluded.Contains(factor))
                .Select(factor => Plan(factor, at.Equations.Remove(equation)))
                .OrderBy(step => step.Factor.Polynomial.Terms.Length)
                .ToArray()))
            .MinBy(plan => (plan.steps.Max(step => (Method?)step.Method), plan.steps.Sum(step => step.Length)));
        at = at with { Equations = at.Equations.Remove(chosen) };
        AssumeGeneric(chosen);
        foreach (Step step in steps)
        {
            Take(step, at);
            at = at with { Nonzero = at.Nonzero.Add(field.Of(step.Factor)) };
        }
    }

    // A factor with no unknown is taken to be nonzero. Where it is zero just now, there may be more solutions.
    private void AssumeGeneric(Fraction value) => isComplete &= paper.Values is not { } present || value.Above
        .Where(factor => !IsUnknown(factor.Polynomial))
        .Select(factor => form.TermValues(factor.Polynomial, present).ToArray())
        .All(terms => Math.Abs(terms.Sum()) > Cancelled * terms.Sum(Math.Abs));

    private Step Plan(Factor factor, ImmutableList<Fraction> others)
    {
        Polynomial polynomial = factor.Polynomial;
        int[] open = [.. polynomial.Degrees.Keys.Where(IsUnknown)];
        return open.Select(atom => new Step(factor, atom, MethodFor(atom), Slope(atom).Terms.Length))
            .MinBy(step => (step.Method, step.SlopeLength))!;

        Polynomial Slope(int atom) => polynomial.Coefficients(atom)[^1];

        Method MethodFor(int atom)
        {
            Expr x = form.Atoms[atom];
            bool isPlain = unknowns.Contains(x) && !open.Any(other => other != atom && form.Holds(other, x));
            return polynomial.Degree(atom) switch
            {
                1 when isPlain => IsUnknown(Slope(atom)) ? Method.LinearWithCases : Method.Linear,
                1 when open.Length == 1 && x.Op is Op.Exp or Op.Log or Op.Sqrt => Method.Inverse,
                1 when open.Length == 1 && x.Op == Op.Power && !form.Read(x.Args[1]).Atoms.Any(IsUnknown) =>
                    Method.Inverse,
                2 when isPlain && open.Length == 1 && !others.Any(e => e.Atoms.Any(other => form.Holds(other, x))) =>
                    Method.Quadratic,
                _ => Method.None,
            };
        }
    }

    private void Take(Step step, Case at)
    {
        if (step.Method == Method.None)
        {
            isComplete = false;
            return;
        }

        Expr x = form.Atoms[step.Atom];
        Fraction[] c = [.. step.Factor.Polynomial.Coefficients(step.Atom).Select(field.Of)];
        AssumeGeneric(c[^1]);
        if (step.Method == Method.Quadratic)
        {
            foreach (Expr root in QuadraticFormula.Roots(form, paper, c[2], c[1], c[0]))
            {
                Search(at with { Roots = at.Roots.Add((x, root)) });
            }

            return;
        }

        Fraction value = -c[0] / c[1];
        if (Put(at with { Nonzero = at.Nonzero.Add(c[1]) }, x, value) is { } next)
        {
            if (step.Method != Method.Inverse)
            {
                Search(next with { Values = next.Values.Add((x, value)) });
            }
            else if (Inverse(x, value) is { } argument)
            {
                Search(next with { Equations = next.Equations.Add(form.Read(x.Args[0]) - argument) });
            }
        }

        if (step.Method == Method.LinearWithCases)
        {
            Search(at with { Equations = at.Equations.AddRange(c) });
        }
    }

    // The argument at which a call has this value; null when it never has.
    private Fraction? Inverse(Expr call, Fraction value)
    {
        ExprPool pool = form.Pool;
        if (call.Op is Op.Exp or Op.Sqrt && value.IsNumber && value.Coefficient.Sign < 0)
        {
            return null;
        }

        // A power may have a negative root as well.
        isComplete &= call.Op != Op.Power || value.IsZero;
        return call.Op switch
        {
            Op.Exp when value.IsZero => null,
            Op.Exp when value.Powers.Sum(power => power.Exponent) < 0 =>
                -form.Read(pool.Apply(Op.Log, paper.Write(value.Power(-1)))),
            Op.Exp => form.Read(pool.Apply(Op.Log, paper.Write(value))),
            Op.Log => form.Read(pool.Apply(Op.Exp, paper.Write(value))),
            Op.Sqrt => value * value,
            _ when value.IsZero || value.Equals(field.One) => value,
            _ => form.Read(pool.Apply(Op.Power, paper.Write(value), 1 / call.Args[1])),
        };
    }

    // Null when the value makes an equation undefined, or belongs to a case that was treated apart.
    private Case? Put(Case at, Expr x, Fraction value)
    {
        Fraction?[] nonzero = [.. at.Nonzero.Select(other => form.Substitute(other, x, value))];
        if (nonzero.Any(other => other is null || other.IsZero))
        {
            return null;
        }

        Fraction?[] equations = [.. at.Equations.Select(equation => form.Substitute(equation, x, value))];
        Fraction?[] values = [.. at.Values.Select(known => form.Substitute(known.Value, x, value))];
        return equations.Concat(values).Any(other => other is null) ? null : at with
        {
            Equations = [.. equations!],
            Nonzero = [.. nonzero.Where(other => other!.Atoms.Any(IsUnknown))!],
            Values = [.. at.Values.Zip(values, (known, now) => (known.Unknown, now!))],
        };
    }

    private void Record(Case at)
    {
        var values = at.Values.ToDictionary();
        var roots = at.Roots.ToDictionary();
        found.Add([.. unknowns.Select(x => WithRoots(values.TryGetValue(x, out var value) ? paper.Write(value) : x))]);

        Expr WithRoots(Expr value) => Dag.Substitute(value, roots) is var whole && whole != value
            ? Simplifier.Shorter(whole, Simplifier.Factor(whole, field.Budget))
            : value;
    }

    private sealed record Step(Factor Factor, int Atom, Method Method, int SlopeLength)
    {
        public int Length => Factor.Polynomial.Terms.Length;
    }

    private sealed record Case(
        ImmutableList<Fraction> Equations,
        ImmutableList<Fraction> Nonzero,
        ImmutableList<(Expr Unknown, Fraction Value)> Values,
        ImmutableList<(Expr Unknown, Expr Value)> Roots,
        int Depth);
}
