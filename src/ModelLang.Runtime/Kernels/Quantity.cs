namespace ModelLang.Runtime.Kernels;

/// <summary>One element of a variable.</summary>
internal readonly record struct Quantity(Variable Variable, int Position)
{
    public string Name => Variable.ElementName(Position);

    /// <summary>Its place in the state vector if it is a state, and in the frame otherwise.</summary>
    public int Slot => Variable.Offset + Position;

    public static IEnumerable<Quantity> All(Variable variable) =>
        Enumerable.Range(0, variable.Length).Select(position => new Quantity(variable, position));

    public static Quantity OfState(ModelLayout layout, int state)
    {
        Variable variable = layout.Variables.First(v =>
            v.Kind == VariableKind.State && state >= v.Offset && state < v.Offset + v.Length);
        return new Quantity(variable, state - variable.Offset);
    }
}
