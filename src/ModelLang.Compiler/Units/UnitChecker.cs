using System.Collections.Immutable;
using ModelLang.Compiler.Diagnostics;
using ModelLang.Compiler.Syntax;
using ModelLang.Compiler.Text;
using static ModelLang.Compiler.Syntax.Wording;
using static ModelLang.Compiler.Units.UnitInference;

namespace ModelLang.Compiler.Units;

/// <summary>Checks the units that a model gives. What has none is not checked, and nothing is ever converted.</summary>
internal sealed class UnitChecker
{
    private readonly List<Diagnostic> errors = [];
    private readonly UnitScope scope;
    private readonly UnitInference inference;
    private Unit? time;
    private string timeOrigin = "";

    private UnitChecker(List<StatementSyntax> statements)
    {
        var reader = new UnitReader(errors);
        time = reader.Read(statements.OfType<TimeStatement>().FirstOrDefault(each => each.Unit is not null)?.Unit);
        bool isDiscrete = statements.Any(
            statement => statement is TimeStatement { IsDiscrete: true } or EquationStatement { Time: not null });
        scope = new UnitScope(statements, reader);
        inference = new UnitInference(scope, time, isDiscrete, errors);
    }

    /// <param name="trees">A model, then its imports. They must have been bound without errors.</param>
    public static IEnumerable<Diagnostic> Check(IReadOnlyList<SyntaxTree> trees)
    {
        List<StatementSyntax> statements = [.. trees.SelectMany(tree => tree.Statements)];
        return statements.Any(GivesUnit) ? DeepStack.Run(() => new UnitChecker(statements).Run(statements)) : [];
    }

    private static bool GivesUnit(StatementSyntax statement) => statement is TimeStatement { Unit: not null }
        || (statement is DeclarationStatement declaration && declaration.Items.Any(item => item.Unit is not null));

    private List<Diagnostic> Run(List<StatementSyntax> statements)
    {
        foreach (Definition definition in scope.InOrder().Where(definition => definition.Function is null))
        {
            Define(definition);
        }

        statements.ForEach(Statement);
        foreach (var (span, unit) in inference.Times.Distinct())
        {
            if (time is not null && !inference.Agree(unit, time))
            {
                errors.Add(UnitRules.Time.At(
                    span,
                    $"{Quote(span)} is in {{{unit}}}, but time is in {{{time}}}.{timeOrigin}"
                    + UnitRules.Conversion(unit, time)));
            }
        }

        return [.. errors.DistinctBy(error => error.Span)];
    }

    private void Define(Definition definition)
    {
        Unit? unit = inference.Of(definition.Value, []);
        Match(definition.Value.Span, unit, definition.Name.Span, definition.Declared);
        definition.Unit ??= unit;
        if (definition.Kind == DeclarationKind.Constant)
        {
            definition.Number = UnitReader.Constant(definition.Value, name => scope.Find(name)?.Number);
        }
    }

    private void Statement(StatementSyntax statement)
    {
        switch (statement)
        {
            case DeclarationStatement declaration:
                foreach (NameSyntax name in declaration.Items.Select(item => item.Name).Where(name => name.Primes > 0))
                {
                    Derivative(name, name.Span, scope.Find(name)?.Unit);
                }

                break;
            case EquationStatement { Time: null } equation:
                Derivative(
                    equation.Target as NameSyntax ?? ((IndexSyntax)equation.Target).Target,
                    equation.Value.Span,
                    inference.Of(equation.Value, equation.Loops));
                break;
            case EquationStatement equation:
                Assign([new AssignmentSyntax(equation.Span, equation.Target, equation.Value)], equation.Loops);
                break;
            case FlowStatement flow:
                Flow(flow);
                break;
            case EventStatement { Kind: TriggerKind.When } change:
                inference.Of(change.Trigger, change.Loops);
                Assign(change.Assignments, change.Loops);
                break;
            case EventStatement change:
                Times(change.Loops, change.Trigger, change.From);
                Assign(change.Assignments, change.Loops);
                break;
            case HistoryStatement history:
                Assign(history.Items, history.Loops);
                break;
            case DiseaseFreeStatement diseaseFree:
                Assign(diseaseFree.Items, diseaseFree.Loops);
                break;
            case SimulateStatement simulate:
                Times([], simulate.From, simulate.To, simulate.Step);
                break;
            case PeriodStatement period:
                Times([], period.Value);
                break;
        }
    }

    private void Derivative(NameSyntax name, SourceSpan span, Unit? unit) => Rate(
        span, unit, inference.Of(name with { Primes = 0 }, []), name.Primes, name.Name + new string('\'', name.Primes));

    private void Flow(FlowStatement flow)
    {
        // A count other than 1 may itself turn one unit into another, so states with such a count come last.
        var amounts = flow.Sources.SelectMany(source => source).Concat(flow.Products)
            .Select(species => (species.State.Span, species.Count, Unit: inference.Of(species.State, flow.Loops)))
            .Where(amount => IsKnown(amount.Unit)).OrderBy(amount => amount.Count != 1).ToList();
        var call = flow.Rate as CallSyntax;
        bool perCapita = call is { Target: NameSyntax { Name: "per_capita" } name, Arguments.Length: 1 }
            && scope.Find(name) is null;

        // Sources that all drain into nothing, each at its own rate, need not be of one kind.
        if (flow.Products.Length > 0 || flow.Sources.Length == 1 || !(perCapita || flow.IsStay))
        {
            foreach (var amount in amounts.Skip(1).Where(amount => amount.Count == 1))
            {
                Match(amount.Span, amount.Unit, amounts[0].Span, amounts[0].Unit, "A flow moves one kind of amount: ");
            }
        }

        if (flow.IsStay)
        {
            Times(flow.Loops, call?.Arguments.LastOrDefault());
        }
        else if (perCapita)
        {
            ExpressionSyntax rate = call!.Arguments[0];
            Rate(rate.Span, inference.Of(rate, flow.Loops), Unit.One, 1, "a rate per capita");
        }
        else
        {
            var (span, _, unit) = amounts.FirstOrDefault();
            string what = unit is null ? "" : $"a flow of {Quote(span)}";
            Rate(flow.Rate.Span, inference.Of(flow.Rate, flow.Loops), unit, 1, what);
        }
    }

    private void Rate(SourceSpan span, Unit? rate, Unit? amount, int order, string what)
    {
        if (!IsKnown(rate) || !IsKnown(amount))
        {
            return;
        }

        if (time is null && (amount / rate)?.Power(1.0 / order) is { } implied)
        {
            if (implied.IsSimple)
            {
                (time, timeOrigin) = (implied, $" Line {span.Line} sets the unit of time.");
            }
            else if (!implied.IsOne)
            {
                errors.Add(UnitRules.Rate.At(
                    span,
                    $"{Quote(span)} is in {{{rate}}}, but {what} is in {{{amount}}} per unit of time. A factor is "
                    + "missing, or a declared unit is wrong."));
            }
        }
        else if ((amount / time?.Power(order)) is { } wanted && !inference.Agree(rate, wanted))
        {
            errors.Add(UnitRules.Rate.At(
                span,
                $"{Quote(span)} is in {{{rate}}}, but {what} is in {{{wanted}}}.{timeOrigin}"
                + UnitRules.Conversion(rate, wanted)));
        }
    }

    private void Assign(ImmutableArray<AssignmentSyntax> assignments, ImmutableArray<LoopSyntax> loops)
    {
        foreach (var (_, target, value) in assignments)
        {
            Match(value.Span, inference.Of(value, loops), target.Span, inference.Of(target, loops));
        }
    }

    private void Match(SourceSpan value, Unit? found, SourceSpan name, Unit? wanted, string lead = "")
    {
        if (IsKnown(found) && IsKnown(wanted) && !inference.Agree(found, wanted))
        {
            errors.Add(UnitRules.Value.At(
                value,
                $"{lead}{Quote(value)} is in {{{found}}}, but {Quote(name)} is in {{{wanted}}}."
                + UnitRules.Conversion(found, wanted)));
        }
    }

    private void Times(ImmutableArray<LoopSyntax> loops, params ExpressionSyntax?[] moments)
    {
        foreach (ExpressionSyntax moment in moments.OfType<ExpressionSyntax>())
        {
            if (inference.Of(moment, loops) is var unit && IsKnown(unit))
            {
                inference.Times.Add((moment.Span, unit));
            }
        }
    }
}
