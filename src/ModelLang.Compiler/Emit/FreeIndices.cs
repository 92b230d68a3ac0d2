using System.Runtime.CompilerServices;
using ModelLang.Symbolic;

namespace ModelLang.Compiler.Emit;

internal static class FreeIndices
{
    private static readonly ConditionalWeakTable<Expr, Expr[]> Known = [];

    /// <summary>
    /// References to the loop indices and variables of integration that a node uses but does not bind.
    /// </summary>
    public static IReadOnlyList<Expr> Of(Expr root)
    {
        foreach (Expr node in Dag.PostOrder([root], IsPending).Where(IsPending))
        {
            Known.AddOrUpdate(node, node is { Op: Op.Reference, Symbol.Role: Role.Index or Role.Integration }
                ? [node]
                : [.. node.Args.SelectMany(Lookup).Distinct().Where(index => index.Symbol != node.Symbol)]);
        }

        return Lookup(root);
    }

    private static bool IsPending(Expr node) => node.Has(Traits.Index) && !Known.TryGetValue(node, out _);

    private static Expr[] Lookup(Expr node) => Known.TryGetValue(node, out Expr[]? indices) ? indices : [];
}
