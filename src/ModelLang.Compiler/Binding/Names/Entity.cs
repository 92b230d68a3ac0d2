using ModelLang.Compiler.Syntax;
using ModelLang.Symbolic;

namespace ModelLang.Compiler.Binding;

internal enum Progress
{
    Waiting,
    Binding,
    Bound,
    Failed,
}

/// <summary>A name of the whole model, and what binding has made of it so far.</summary>
internal sealed class Entity(Declaration declaration)
{
    public Declaration Declaration => declaration;

    public string Name => declaration.Name;

    public NameKind Kind => declaration.Kind;

    public Declarator? Declarator { get; init; }

    public FunctionStatement? Function { get; init; }

    public IndexStatement? Index { get; init; }

    public Progress Progress { get; set; }

    public bool IsUsed { get; set; }

    /// <summary>
    /// A faulty statement may have been meant to change this state, so its lack of dynamics is no news.
    /// </summary>
    public bool IsExcused { get; set; }

    /// <summary>Of a parameter, a state or a <c>let</c>.</summary>
    public Symbol? Symbol { get; set; }

    /// <summary>Of a constant.</summary>
    public Value? Constant { get; set; }

    /// <summary>Of an index.</summary>
    public Axis? Axis { get; set; }
}
