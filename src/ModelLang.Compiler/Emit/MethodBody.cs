namespace ModelLang.Compiler.Emit;

/// <summary>
/// The lines of one kernel method. The JIT stops inlining, and then optimising, in a long method, so a long one
/// is cut into parts that run in turn and pass values on through the frame.
/// </summary>
internal sealed class MethodBody(SharedMembers shared)
{
    private const int OperationsPerPart = 160;

    private readonly List<Block> parts = [new(null)];
    private readonly Identifiers locals = new(SharedMembers.Names);
    private int operations;
    private int temporaries;

    /// <summary>The outermost block of the part that is being written.</summary>
    public Block Root => parts[^1];

    /// <summary>The operations written so far, or null if they took more than one part.</summary>
    public int? Operations => parts.Count == 1 ? operations : null;

    public string NewName(string? hint) => locals.Take(hint ?? $"v{Literals.Of(++temporaries)}");

    public void CountOperation(int count = 1) => operations += count;

    /// <summary>Starts a new part if this one is full. Call it only while no loop is open.</summary>
    public void BreakIfLong()
    {
        if (operations >= OperationsPerPart)
        {
            parts.Add(new Block(null));
            operations = 0;
        }
    }

    /// <summary>Computes a value into a local variable of its block, if it is not a plain name already.</summary>
    public Operand Name(Operand value, string? hint = null)
    {
        if (value.Depth > 0)
        {
            string name = NewName(hint),
            type = value.Type == OperandType.V ? "V" : value.Type == OperandType.Int ? "nint" : "double";
            value.Block.Lines.Add($"{type} {name} = {value.Code};");
            (value.Code, value.Depth, value.IsInfix, value.IsGlobal) = (name, 0, false, false);
        }

        return value;
    }

    /// <summary>Makes a value of an earlier part available in this one.</summary>
    public Operand Carry(Operand value)
    {
        if (value.Block.Level == 0 && value.Block != Root)
        {
            if (!value.IsGlobal)
            {
                string slot = $"p[{Literals.Of(shared.Frame.Allocate(1))}]";
                value.Block.Lines.Add($"{slot} = {value.Code};");
                (value.Code, value.Depth, value.IsInfix, value.IsGlobal) = (slot, 0, false, true);
            }

            value.Block = Root;
        }

        return value;
    }

    /// <summary>The method, and its parts if it has several.</summary>
    /// <param name="head">Its modifiers and return type.</param>
    /// <param name="name">Its name.</param>
    /// <param name="parameters">Its parameter list without the brackets.</param>
    /// <param name="last">A statement to end it with.</param>
    public IEnumerable<string> Declare(string head, string name, string parameters, string? last = null)
    {
        string[] ending = last is null ? [] : [last];
        if (parts.Count == 1)
        {
            return Member($"{head} {name}({parameters})", [.. Root.Lines, .. ending]);
        }

        string arguments = string.Join(", ", parameters.Split(", ").Select(parameter => parameter.Split(' ')[^1]));
        string PartName(int i) => $"{name}Part{Literals.Of(i + 1)}";
        return Member(
            $"{head} {name}({parameters})", [.. parts.Select((_, i) => $"{PartName(i)}({arguments});"), .. ending])
            .Concat(parts.SelectMany((part, i) => Member($"private void {PartName(i)}({parameters})", part.Lines)));
    }

    /// <summary>A braced declaration after a blank line.</summary>
    public static IEnumerable<string> Member(string header, IEnumerable<string> lines) =>
        ["", header, "{",
            .. lines.SkipWhile(line => line == "").Select(line => line == "" ? line : "    " + line), "}"];
}
