using StorageEval.Optimization.Programs;

namespace StorageEval.Optimization.Dispatch;

/// <summary>Names a quantity or an account of one store, or else of the site.</summary>
internal readonly record struct SeriesKey(string Name, int? Store);

/// <summary>A service's decision in each step; null stands for zero. An award is named after its service.</summary>
internal sealed record Reading(SeriesKey Key, Variable?[] ByStep)
{
    /// <summary>Reads what the objective would gain from one more unit, in place of the value.</summary>
    public bool IsMarginal { get; init; }

    public double[] ValuesIn(Solution solution)
    {
        var values = new double[ByStep.Length];
        for (var step = 0; step < values.Length; step++)
        {
            if (ByStep[step] is { } variable)
                values[step] = IsMarginal ? solution.Marginal(variable) : solution[variable];
        }

        return values;
    }
}

/// <summary>The range of a value on which several models must agree.</summary>
/// <param name="Lower">Its lower bound.</param>
/// <param name="Upper">Its upper bound.</param>
/// <param name="Resting">Its value when the models are solved apart.</param>
/// <param name="Span">The size of a large change in it, for scaling.</param>
internal readonly record struct SharedRange(double Lower, double Upper, double Resting, double Span);

/// <summary>
/// A state at a model's start and end. Both are fixed at its resting value unless the model is joined to another.
/// </summary>
internal sealed record CarriedState(SeriesKey Key, Variable Opening, Variable Closing, SharedRange Range);

/// <summary>A decision for a whole month.</summary>
internal sealed record Commitment(SeriesKey Key, int Month, Variable Variable, SharedRange Range);

/// <summary>
/// The quantities that every store has. A space keeps these names apart from any that a user gives to a service.
/// </summary>
internal static class Quantities
{
    public const string Charge = "scheduled charge";
    public const string Discharge = "scheduled discharge";

    /// <summary>Mean power in, deployment included.</summary>
    public const string In = "power in";

    /// <summary>Mean power out, deployment included.</summary>
    public const string Out = "power out";

    /// <summary>MWh at the step's end.</summary>
    public const string Soc = "stored energy";

    /// <summary>What one more MWh in store at the step's end would be worth.</summary>
    public const string EnergyValue = "value of stored energy";
}
