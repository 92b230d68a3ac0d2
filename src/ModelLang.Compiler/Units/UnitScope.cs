using ModelLang.Compiler.Syntax;
using ModelLang.Compiler.Text;

namespace ModelLang.Compiler.Units;

/// <summary>A declared name or function, and what has been found out about it.</summary>
internal sealed class Definition(NameSyntax name, ExpressionSyntax value)
{
    public NameSyntax Name => name;

    public ExpressionSyntax Value => value;

    public FunctionStatement? Function { get; init; }

    public DeclarationKind Kind { get; init; } = DeclarationKind.Function;

    public Unit? Declared { get; init; }

    /// <summary>The declared unit, or else the one that follows from the value.</summary>
    public Unit? Unit { get; set; }

    /// <summary>The value of a constant, which may serve as an exponent.</summary>
    public double? Number { get; set; }
}

/// <summary>The names of a model and its imports. A file's own name comes before that of another file.</summary>
internal sealed class UnitScope
{
    private readonly List<Definition> all = [];
    private readonly Dictionary<(SourceText? File, string Name, int Primes), Definition> byName = [];

    public UnitScope(IEnumerable<StatementSyntax> statements, UnitReader reader)
    {
        foreach (StatementSyntax statement in statements)
        {
            if (statement is FunctionStatement function)
            {
                Add(new Definition(function.Name, function.Body) { Function = function });
            }
            else if (statement is DeclarationStatement declaration)
            {
                foreach (Declarator item in declaration.Items)
                {
                    Unit? unit = reader.Read(item.Unit);
                    Add(new(item.Name, item.Value) { Declared = unit, Unit = unit, Kind = declaration.Kind });
                }
            }
        }
    }

    public Definition? Find(NameSyntax name) =>
        byName.GetValueOrDefault((name.Span.Source, name.Name, name.Primes))
        ?? byName.GetValueOrDefault((null, name.Name, name.Primes));

    /// <summary>Each definition after those it uses, so that no chain of them needs recursion.</summary>
    public IEnumerable<Definition> InOrder()
    {
        var seen = new HashSet<Definition>();
        var pending = new Stack<(Definition Definition, bool IsReady)>();
        foreach (Definition root in all)
        {
            pending.Push((root, false));
            while (pending.TryPop(out var next))
            {
                if (next.IsReady)
                {
                    yield return next.Definition;
                }
                else if (seen.Add(next.Definition))
                {
                    pending.Push((next.Definition, true));
                    foreach (Definition used in UsedBy(next.Definition))
                    {
                        pending.Push((used, false));
                    }
                }
            }
        }
    }

    private IEnumerable<Definition> UsedBy(Definition definition)
    {
        HashSet<string> hidden = [.. definition.Function?.Parameters.Select(parameter => parameter.Name) ?? []];
        return definition.Value.SelfAndParts().OfType<NameSyntax>().Where(name => !hidden.Contains(name.Name))
            .Select(name => Find(name with { Primes = 0 })).OfType<Definition>();
    }

    private void Add(Definition definition)
    {
        var (span, name, primes) = definition.Name;
        all.Add(definition);
        byName.TryAdd((span.Source, name, primes), definition);
        byName.TryAdd((null, name, primes), definition);
    }
}
