using ModelLang.Runtime.Kernels;

namespace ModelLang.Analysis.Fitting;

/// <summary>What a number in the data says about a quantity of the model.</summary>
internal enum Reading
{
    /// <summary>Its value at the row's time.</summary>
    Value,

    /// <summary>Its integral, or in discrete time its sum, since the row before.</summary>
    Integral,

    /// <summary>Its increase since the row before.</summary>
    Change,
}

/// <summary>What one column of data observes.</summary>
internal sealed record Signal(Quantity Quantity, Reading Reading)
{
    public string Name => Reading switch
    {
        Reading.Integral => $"integral({Quantity.Name})",
        Reading.Change => $"change({Quantity.Name})",
        _ => Quantity.Name,
    };
}

/// <summary>One number of the data. An integral or a change runs from <paramref name="Since"/>.</summary>
internal readonly record struct Observation(int Signal, double Since, double Time, double Value, double Weight = 1);

/// <summary>A setting to estimate, with its starting value and its bounds.</summary>
internal sealed record Unknown(string Name, int Slot, double Start, double Low, double High)
{
    /// <summary>A change that counts as large at this value.</summary>
    public double Scale(double value) =>
        Math.Max(Math.Abs(value), Start != 0 ? Math.Abs(Start) : Math.Min(1, High - Low));

    public double Clamp(double value) => Math.Clamp(value, Low, High);
}
