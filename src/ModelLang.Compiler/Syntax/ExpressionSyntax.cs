using System.Collections.Immutable;
using ModelLang.Compiler.Text;
using ModelLang.Symbolic;

namespace ModelLang.Compiler.Syntax;

/// <summary>
/// An expression as written. Runs of operators are flat lists, so only real nesting makes a tree deep.
/// </summary>
internal abstract record ExpressionSyntax(SourceSpan Span);

/// <summary>Stands where the text could not be parsed; the error is already reported.</summary>
internal sealed record MissingSyntax(SourceSpan Span) : ExpressionSyntax(Span);

internal sealed record NumberSyntax(SourceSpan Span, double Value) : ExpressionSyntax(Span);

internal sealed record StringSyntax(SourceSpan Span, string Value) : ExpressionSyntax(Span);

/// <summary>A name and the primes after it: <c>x</c>, <c>x'</c>. The span leaves the primes out.</summary>
internal sealed record NameSyntax(SourceSpan Span, string Name, int Primes = 0) : ExpressionSyntax(Span);

internal sealed record ParenthesizedSyntax(SourceSpan Span, ExpressionSyntax Inner) : ExpressionSyntax(Span);

/// <summary><see cref="Op.Negate"/>, <see cref="Op.Not"/>, or <see cref="Op.Add"/> for a leading plus.</summary>
internal sealed record UnarySyntax(SourceSpan Span, Op Operator, ExpressionSyntax Operand) : ExpressionSyntax(Span);

/// <summary>Operators of one precedence, applied from the left. A power has one link, and nests to the right.</summary>
internal sealed record ChainSyntax(SourceSpan Span, ExpressionSyntax First, ImmutableArray<ChainLink> Links)
    : ExpressionSyntax(Span);

/// <summary>An operator and its right operand. <c>@</c> is a multiplication with <c>IsMatrixProduct</c>.</summary>
internal sealed record ChainLink(
    SourceSpan OperatorSpan, Op Operator, ExpressionSyntax Operand, bool IsMatrixProduct = false);

internal sealed record IfSyntax(
    SourceSpan Span, ExpressionSyntax Condition, ExpressionSyntax Then, ExpressionSyntax Else) : ExpressionSyntax(Span);

/// <summary><c>f(a, b)</c>, <c>x(t - 1)</c>, <c>u[i](t - 1)</c>, or with loops <c>sum(x[i] for i in age)</c>.</summary>
internal sealed record CallSyntax(
    SourceSpan Span,
    ExpressionSyntax Target,
    ImmutableArray<ExpressionSyntax> Arguments,
    ImmutableArray<LoopSyntax> Loops)
    : ExpressionSyntax(Span);

/// <summary><c>C[a, b]</c>. <c>x[i]'</c> and <c>x'[i]</c> both put the prime on the name.</summary>
internal sealed record IndexSyntax(SourceSpan Span, NameSyntax Target, ImmutableArray<ExpressionSyntax> Indices)
    : ExpressionSyntax(Span);

internal sealed record ListSyntax(SourceSpan Span, ImmutableArray<ExpressionSyntax> Items) : ExpressionSyntax(Span);

/// <summary><c>low .. high</c>, or with no high end the name of an index or a list of labels.</summary>
internal sealed record RangeSyntax(SourceSpan Span, ExpressionSyntax Low, ExpressionSyntax? High);

/// <summary><c>a in age</c>, <c>i in 2..n</c>.</summary>
internal sealed record LoopSyntax(SourceSpan Span, NameSyntax Variable, RangeSyntax Range);
