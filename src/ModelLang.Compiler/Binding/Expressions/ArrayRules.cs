using ModelLang.Compiler.Diagnostics;

namespace ModelLang.Compiler.Binding;

/// <summary>Problems with indices and arrays.</summary>
internal static class ArrayRules
{
    public static readonly DiagnosticRule OutOfRange = new(
        "ML2101",
        "An index is out of range",
        "Every index is a whole number within its array, at every turn of the loops. Shorten the loop and give the "
        + "ends their own equations, guard the term with an `if` on the index, or wrap round with `mod`.",
        "index k = 1..3\nstate x[k] = 1\nx[i]' = x[i+1] for i in k")
    {
        Mended = "index k = 1..3\nstate x[k] = 1\nx[i]' = if i < 3 then x[i+1] else 0 for i in k",
    };

    public static readonly DiagnosticRule Shape = new(
        "ML2102",
        "Sizes do not match",
        "Operators act on arrays of one size, element by element, or on an array and a single number. `@` needs as "
        + "many columns on its left as rows on its right. An element takes one index for each dimension.",
        "index k = 1..3\nstate x[k] = [1, 2]\nx' = -x")
    {
        Mended = "index k = 1..3\nstate x[k] = [1, 2, 3]\nx' = -x",
    };

    public static readonly DiagnosticRule BadRange = new(
        "ML2103",
        "A range is not in its form",
        "An index is a range of whole numbers, such as `1..3`, or a list of different names, such as `[egg, adult]`. "
        + "It has at least one element.",
        "index k = 1..2.5")
    {
        Mended = "index k = 1..3",
    };

    public static readonly DiagnosticRule ForeignLabel = new(
        "ML2104",
        "A label belongs to another index",
        "Named indices are matched by their labels, never by position. Often two indices are in the wrong order.",
        "index age = [young, old]\nindex sex = [f, m]\nparameter N[age, sex] = 1\noutput y = N[f, old]")
    {
        Mended = "index age = [young, old]\nindex sex = [f, m]\nparameter N[age, sex] = 1\noutput y = N[old, f]",
    };

    public static readonly DiagnosticRule Swapped = new(
        "ML2105",
        "Indices seem to be in the wrong order",
        "A loop variable runs over one index of an array, but stands in the place of another. If that is meant, loop "
        + "over a range of numbers instead.",
        "index a = 1..2\nindex b = 1..2\nparameter N[a, b] = 1\noutput y = sum(N[j, i] for i in a, j in b)",
        Severity.Warning)
    {
        Mended = "index a = 1..2\nindex b = 1..2\nparameter N[a, b] = 1\noutput y = sum(N[i, j] for i in a, j in b)",
    };
}
