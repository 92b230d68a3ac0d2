using ModelLang.Engine.Deriving;

namespace ModelLang;

/// <summary>What the compiler derives, as formulas in the model language.</summary>
public sealed class DerivationAnswer : Answer
{
    internal DerivationAnswer(DerivationResult result)
        : base(result.Remarks)
    {
        Equations = ByName(result.States.Zip(result.Equations, (state, line) => (state, line.Right.Text)));
        Jacobian = result.Jacobian is not { } matrix ? null : [.. matrix.Entries.Select(entry =>
            (result.States[entry.Row], matrix.Columns[entry.Column].Text, entry.Value.Text))];
        Conserved = [.. result.Conserved.Select(total => total.Text)];
    }

    /// <summary>Each state's derivative, or its next value.</summary>
    public IReadOnlyDictionary<string, string> Equations { get; }

    /// <summary>The derivatives that are not 0; null when they are too many to write out.</summary>
    public IReadOnlyList<(string Equation, string Variable, string Formula)>? Jacobian { get; }

    /// <summary>Sums that the equations keep constant.</summary>
    public IReadOnlyList<string> Conserved { get; }
}
