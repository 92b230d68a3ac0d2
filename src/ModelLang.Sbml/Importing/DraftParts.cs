using System.Collections.Immutable;
using System.Xml.Linq;

namespace ModelLang.Sbml.Importing;

/// <summary>The parts of the written model, in their order.</summary>
internal enum Section
{
    Compartments,
    Species,
    Parameters,
    Reactions,
    Derived,
    Events,
}

/// <summary>
/// A named value. It becomes a <c>let</c> if it has a rule, a state if anything changes it, else a parameter.
/// </summary>
/// <param name="id">Its SBML id, or one that the importer made.</param>
/// <param name="section">Where it is written.</param>
/// <param name="element">Where it comes from.</param>
internal sealed class Variable(string id, Section section, XElement element)
{
    public string Id => id;

    public Section Section => section;

    public XElement Element => element;

    public Term Term { get; } = Term.Named(id);

    /// <summary>
    /// Says what a variable that the importer made is for; the others have their SBML names and notes.
    /// </summary>
    public string? Purpose { get; init; }

    /// <summary>The index of an array.</summary>
    public string? Index { get; init; }

    public Term? Initial { get; set; }

    public Term? Rule { get; set; }

    public Term? Rate { get; set; }

    public Term? History { get; set; }

    /// <summary>By a flow or an event.</summary>
    public bool IsChanged { get; set; }

    public bool IsState => Rule is null && (Rate is not null || IsChanged);

    /// <summary>For a species whose id means a concentration, its compartment.</summary>
    public Variable? Volume { get; set; }

    /// <summary>For a concentration in a compartment of changing size, the amount from which it follows.</summary>
    public Variable? Amount { get; set; }
}

internal sealed record Function(string Id, ImmutableArray<string> Parameters, XElement? Element)
{
    public Term Body { get; set; } = Term.Zero;

    public string? Purpose { get; init; }
}

/// <summary>A species in a reaction, which changes its amount by the count times the factor.</summary>
/// <param name="State">The species, or its amount.</param>
/// <param name="Count">Negative for what is taken.</param>
/// <param name="Factor">A conversion factor, and a stoichiometry that is no plain number.</param>
internal sealed record Share(Variable State, double Count, Term Factor)
{
    public Term Volume => State.Volume?.Term ?? Term.One;
}

/// <summary>The flow of a reaction, with what it takes before what it gives.</summary>
internal sealed record DraftFlow(Variable Reaction, ImmutableArray<Share> Shares)
{
    /// <summary>How fast a state changes, for each of its count.</summary>
    public Term RateFor(Share share) => share.Factor * Reaction.Term / share.Volume;
}

/// <summary>One <c>at</c> or <c>when</c> statement.</summary>
internal sealed record DraftEvent(string Keyword, Term Trigger, ImmutableArray<(Term Target, Term Value)> Assignments)
{
    public string? Purpose { get; init; }

    /// <summary>The SBML event whose name and notes it carries.</summary>
    public XElement? Element { get; init; }

    public (string Variable, string Index)? Loop { get; init; }
}
