using System.Text.RegularExpressions;

namespace ModelLang.Compiler.Emit;

/// <summary>
/// The C# type of a value. Static values are plain numbers; all others are in the kernel's arithmetic.
/// </summary>
internal enum OperandType
{
    Int,
    Double,
    V,
}

/// <summary>A value as C# code, and the outermost block in which that code is valid.</summary>
internal sealed class Operand(string code, OperandType type, Block block)
{
    public string Code { get; set; } = code;

    public OperandType Type { get; } = type;

    public Block Block { get; set; } = block;

    /// <summary>How many operators deep the code is; 0 for a name, a literal or a load.</summary>
    public int Depth { get; set; }

    /// <summary>Whether the code must be bracketed inside another operation.</summary>
    public bool IsInfix { get; set; }

    /// <summary>Whether the code means the same in every part of a split method.</summary>
    public bool IsGlobal { get; set; }

    /// <summary>For a whole number, bounds on its value.</summary>
    public (double Low, double High) Range { get; init; } = (double.NegativeInfinity, double.PositiveInfinity);

    public string Nested => IsInfix ? $"({Code})" : Code;

    /// <summary>The code as a value of a type that is at least as general, fit to be an argument.</summary>
    public string As(OperandType wanted) =>
        wanted == Type ? Code : wanted == OperandType.V ? $"V.Of({Code})" : $"(double){Nested}";

    public string NestedAs(OperandType wanted) => wanted == Type ? Nested : As(wanted);
}

/// <summary>A method body or a loop body that is being written.</summary>
internal sealed class Block(Block? parent)
{
    public Block? Parent { get; } = parent;

    public int Level { get; } = parent is null ? 0 : parent.Level + 1;

    public List<string> Lines { get; } = [];

    public bool IsClosed { get; private set; }

    /// <summary>
    /// Ends a loop body of one line and appends it to the block around it, once for each value of its index.
    /// </summary>
    public void Repeat(string index, int low, int high)
    {
        IsClosed = true;
        string[] pieces = Regex.Split(Lines.Single(), $@"(?<![\w.@]){Regex.Escape(index)}(?![\w.])");
        for (int value = low; value <= high; value++)
        {
            Parent!.Lines.Add(string.Join(value < 0 ? $"({Literals.Of(value)})" : Literals.Of(value), pieces));
        }
    }

    /// <summary>Ends a loop body and appends it, under its header, to the block around it.</summary>
    public void Close(string header)
    {
        IsClosed = true;
        Parent!.Lines.AddRange([header, "{", .. Lines.Select(line => "    " + line), "}"]);
    }
}
