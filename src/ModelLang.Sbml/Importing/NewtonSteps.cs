using System.Collections.Immutable;

namespace ModelLang.Sbml.Importing;

/// <summary>
/// Writes Newton's method as a chain of <c>let</c>s, since the language has no equations to solve. The guess is a
/// state that an event keeps near the solution, so a run stays with the root that it started on.
/// </summary>
/// <param name="draft">Takes the <c>let</c>s and the event.</param>
/// <param name="block">The rules that are solved together.</param>
/// <param name="residuals">Their formulas, written out.</param>
/// <param name="slopes">For each formula, its derivative by each unknown.</param>
internal sealed class NewtonSteps(Draft draft, AlgebraicRule[] block, Term[] residuals, ImmutableArray<Term>[] slopes)
{
    // A near guess needs five. The others are for the start, and for jumps by events.
    private const int Steps = 24;

    // The guess is renewed as soon as this many steps from it leave more than a millionth.
    private const int WatchedStep = 3;

    // And when the slope at it has changed by half, which it does where two roots pass close by each other.
    private const double SlopeChange = 0.5;

    private const double Near = 1e-6, Solved = 1e-12;

    private string Id => block[0].Unknown.Id;

    /// <summary>The value of each unknown, which is NaN where the steps have not found it.</summary>
    public Term[] Write()
    {
        // An extent is measured from amounts that are possible, so 0 leads to the root that is.
        bool varies = residuals.Any(draft.Varies) && !block.All(rule => rule.IsEquilibrium);
        List<Term[]> steps = [[.. block.Select(rule => Guess(rule.Unknown, varies))]];
        List<Term> determinants = [];
        while (steps.Count <= Steps)
        {
            steps.Add(Step(steps[^1], steps.Count, out Term determinant));
            determinants.Add(determinant);
        }

        if (varies)
        {
            Term isNear = Let(Holds(steps[WatchedStep], Near), $"{Id}_is_near", $"1 while the guess of {Id} is good");
            Term slope = draft.Add(new Variable(draft.NewId($"{Id}_slope"), Section.Derived, block[0].Element)
            {
                Purpose = $"the slope of the rule for {Id} when the guess was made",
                Initial = Term.Zero,
                IsChanged = true,
            }).Term;
            Term hasTurned = Term.Infix(
                ">", Calculus.Square(determinants[0] - slope), Calculus.Square(Term.Of(SlopeChange) * slope));
            draft.Events.Add(new DraftEvent(
                "when",
                Term.Infix("or", [Term.Not(isNear), hasTurned]),
                [.. steps[0].Zip(block, (guess, rule) => (guess, rule.Unknown.Term)), (slope, determinants[^1])])
            {
                Purpose = $"The guess follows {Id}. If the algebraic rule loses its solution, this stops the run.",
            });
        }

        Term isSolved = Let(Holds(steps[^1], Solved), $"{Id}_is_solved", $"1 if the steps have found {Id}");
        return [.. steps[^1].Select(value => Term.If(isSolved, value, Term.Of(double.NaN)))];
    }

    private Term Guess(Variable unknown, bool varies) =>
        draft.Add(new Variable(draft.NewId($"{unknown.Id}_guess"), Section.Derived, unknown.Element)
        {
            Purpose = $"where the search for {unknown.Id} starts",
            Initial = unknown.Initial ?? Term.One,
            IsChanged = varies,
        }).Term;

    private Term[] Step(Term[] point, int number, out Term determinant)
    {
        Term[] change = LinearSystem.Solve(
            [.. slopes.Zip(residuals, (row, one) => ImmutableArray.CreateRange(row.Add(one), term => At(term, point)))],
            part => Let(part, $"{Id}_part", $"a part of a step towards {Id}"),
            out determinant);
        return [.. block.Select(rule => rule.Unknown.Id)
            .Select((id, i) => Let(point[i] - change[i], $"{id}_step{number}", $"Newton's method for {id}"))];
    }

    private Term Holds(Term[] point, double tolerance) => At(
        Term.Infix("and", [.. residuals.Select(residual => Term.Infix(
            "<=", Calculus.Square(residual), Term.Of(tolerance * tolerance) * Calculus.SquaredScale(residual)))]),
        point);

    private Term At(Term term, Term[] point) => term.Rewrite(part =>
        Array.FindIndex(block, rule => rule.Unknown.Term == part) is >= 0 and int index ? point[index] : part);

    private Term Let(Term value, FormattableString wanted, string purpose) =>
        draft.Let(value, FormattableString.Invariant(wanted), purpose, block[0].Element);
}
