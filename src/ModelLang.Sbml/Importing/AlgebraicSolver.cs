using System.Collections.Immutable;
using ModelLang.Compiler.Diagnostics;

namespace ModelLang.Sbml.Importing;

/// <summary>
/// Turns algebraic rules into rules for their unknowns: in closed form where there is one, and otherwise by
/// <see cref="NewtonSteps"/>. Rules that need each other's unknowns are solved together.
/// </summary>
internal sealed class AlgebraicSolver(SbmlFile file, Draft draft)
{
    private readonly FunctionInliner functions = new(file, draft, _ => true);
    private readonly HashSet<AlgebraicRule> iterated = [];

    // For each rule that may have no single solution, a term that is finite if it has.
    private readonly List<(AlgebraicRule Rule, Term Probe)> doubtful = [];

    public bool IsIterated(AlgebraicRule rule) => iterated.Contains(rule);

    public void Solve(List<AlgebraicRule> rules)
    {
        var byUnknown = rules.ToDictionary(rule => rule.Unknown.Id);
        var direct = rules.ToDictionary(rule => rule, rule => draft.Reads(rule.Residual)
            .Select(id => byUnknown.GetValueOrDefault(id)).OfType<AlgebraicRule>().ToArray());
        var needs = rules.ToDictionary(rule => rule, rule => Closure.Of([rule], one => direct[one]));

        // All are written out before any is solved, while no unknown yet leads on to others. Those that
        // others need are solved first, so it is known whether they vary.
        List<(AlgebraicRule[] Block, Term[] Residuals)> blocks = [.. rules
            .GroupBy(rule => rules.Find(other => needs[rule].Contains(other) && needs[other].Contains(rule)))
            .OrderBy(block => needs[block.Key!].Count)
            .Select(block => (block.ToArray(), WrittenOut([.. block])))];
        blocks.ForEach(one => Solve(one.Block, one.Residuals));
    }

    /// <summary>Refuses the rules that have no solution at the start, with the file's own values.</summary>
    public void Check(StartValues start)
    {
        Dictionary<Term, double> values = start.Of(doubtful.Select(one => one.Probe));
        foreach ((AlgebraicRule rule, _) in doubtful.Where(one => !double.IsFinite(values[one.Probe])))
        {
            Refuse(rule, rule.IsEquilibrium
                ? "This fast reaction has no single, stable equilibrium at the start. Give it large rate constants "
                    + "instead, and remove the attribute 'fast'."
                : $"No single solution for '{rule.Unknown.Id}' was found at the start. Give it an initial value close "
                    + "to the solution that is meant, and check that the rules determine it.");
        }
    }

    private static Term AtZero(Term residual, HashSet<Term> unknowns) => residual.Rewrite(part => part switch
    {
        _ when unknowns.Contains(part) => Term.Zero,
        { Kind: TermKind.Prefix, Text: "-" } => -part.Args[0],
        { Kind: TermKind.Infix, Text: "+" } => part.Args.Aggregate(Term.Zero, (a, b) => a + b),
        { Kind: TermKind.Infix, Text: "*" } => part.Args.Aggregate(Term.One, Calculus.Times),
        { Kind: TermKind.Infix, Text: "-" } => part.Args[0] - part.Args[1],
        { Kind: TermKind.Infix, Text: "/" } => part.Args[0] / part.Args[1],
        _ => part,
    });

    // With every use of the unknowns in plain sight, and not behind a rule, a law or a function.
    private Term[] WrittenOut(AlgebraicRule[] block)
    {
        string[] ids = [.. block.Select(rule => rule.Unknown.Id)];
        return [.. block.Select(rule => functions.Inline(
            draft.Expand(rule.Residual, one => one.Rule is { } own && draft.Reads(own).Overlaps(ids) ? own : null),
            rule.Element))];
    }

    private void Solve(AlgebraicRule[] block, Term[] residuals)
    {
        HashSet<Term> unknowns = [.. block.Select(rule => rule.Unknown.Term)];
        Term[] parts = [.. residuals.SelectMany(residual => residual.Parts())];
        if (parts.Any(part => part.Kind is TermKind.Delay or TermKind.RateOf && Mentions(part)))
        {
            Refuse(block[0], $"'{block[0].Unknown.Id}' cannot be solved for through a delay or a rateOf. Write this "
                + "as a rate rule or an assignment rule.");
        }
        else if (block.Length > LinearSystem.MostUnknowns)
        {
            Refuse(block[0], $"{block.Length} algebraic rules or fast reactions depend on each other here, and at "
                + $"most {LinearSystem.MostUnknowns} can be solved together. Write some as assignment rules.");
        }
        else if (block is [{ IsEquilibrium: false } only] && Isolation.Solve(residuals[0], only.Unknown) is { } value)
        {
            only.Unknown.Rule = value;
        }
        else
        {
            ImmutableArray<Term>[] slopes = [.. residuals.Select(residual => block.Select(rule =>
                Calculus.Derivative(residual, leaf => leaf == rule.Unknown.Term ? Term.One : Term.Zero))
                .ToImmutableArray())];
            bool isLinear = !slopes.SelectMany(row => row).Concat(parts.Where(Calculus.IsStep)).Any(Mentions);
            Term[] solution = isLinear
                ? LinearSystem.Solve([.. slopes.Zip(residuals, (row, one) => row.Add(-AtZero(one, unknowns)))], Name)
                : new NewtonSteps(draft, block, residuals, slopes).Write();
            block.Zip(solution).ToList().ForEach(pair => pair.First.Unknown.Rule = pair.Second);
            iterated.UnionWith(isLinear ? [] : block);
            doubtful.AddRange(block.Select((rule, i) => (rule, Probe(rule, slopes[i][i]))));
        }

        bool Mentions(Term term) => term.Parts().Any(unknowns.Contains);

        Term Name(Term part) => draft.Let(
            part, $"{block[0].Unknown.Id}_part", $"a part of the solution for {block[0].Unknown.Id}", block[0].Element);
    }

    // A reaction that speeds up as it runs moves away from its equilibrium.
    private Term Probe(AlgebraicRule rule, Term slope) => !rule.IsEquilibrium ? rule.Unknown.Term : draft.Let(
        Term.If(Term.Infix("<=", slope, Term.Zero), rule.Unknown.Term, Term.Of(double.NaN)),
        $"{rule.Unknown.Id}_if_stable",
        "NaN where the equilibrium repels",
        rule.Element);

    private void Refuse(AlgebraicRule rule, string message) =>
        file.Report(SbmlRules.Unsupported, rule.Element, message);
}
