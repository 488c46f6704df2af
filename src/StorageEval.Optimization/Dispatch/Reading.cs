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
