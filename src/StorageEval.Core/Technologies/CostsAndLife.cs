using StorageEval.Core.Settings;
using StorageEval.Core.Wear;

namespace StorageEval.Core.Technologies;

/// <summary>What equipment costs and how long it lasts. Null means that the figure is not known.</summary>
internal class CostsAndLife : Section
{
    protected const double MaxUnitCost = 1e9;

    [Bounds(0, MaxUnitCost)]
    public double? PowerCostPerKw { get; set; }

    [Bounds(0, MaxUnitCost)]
    public double? EnergyCostPerKwh { get; set; }

    /// <summary>The part of an installation's capital cost that does not depend on its size.</summary>
    [Bounds(0, 1e13)]
    public double? FixedCost { get; set; }

    [Bounds(0, MaxUnitCost)]
    public double? FixedOmPerKwYear { get; set; }

    [Bounds(0, MaxUnitCost)]
    public double? FixedOmPerKwhYear { get; set; }

    /// <summary>On each MWh discharged.</summary>
    [Bounds(0, MaxUnitCost)]
    public double? VariableOmPerMwh { get; set; }

    /// <summary>For new cells; by default the energy cost.</summary>
    [Bounds(0, MaxUnitCost)]
    public double? ReplacementCostPerKwh { get; set; }

    /// <summary>Of the part that holds the energy, when idle.</summary>
    [Bounds(0.1, 1000)]
    public double? CalendarLifeYears { get; set; }

    /// <summary>Of the power equipment, or of a generator.</summary>
    [Bounds(0.1, 1000)]
    public double? PowerLifeYears { get; set; }

    /// <summary>In full cycles of the nameplate energy.</summary>
    [Bounds(1, 1e9)]
    public double? CycleLife { get; set; }

    /// <summary>A cycle of depth d wears as much as d to this power full cycles; by default 1.</summary>
    [Bounds(0.5, 5)]
    public double? CycleDepthExponent { get; set; }

    /// <summary>The share of capacity left at the end of life; by default 0.8.</summary>
    [Bounds(0, 1)]
    public double? EndOfLifeCapacity { get; set; }

    internal double DepthExponent => CycleDepthExponent ?? 1;

    internal Ageing AgeingAt(double equivalentFullCyclesPerYear, AgeingRule rule)
    {
        var (byTime, byCycling) = (1 / CalendarLifeYears ?? 0, equivalentFullCyclesPerYear / CycleLife ?? 0);
        return new Ageing(
            rule == AgeingRule.Sum ? byTime + byCycling : Math.Max(byTime, byCycling),
            EndOfLifeCapacity ?? 0.8
        );
    }

    /// <summary>A new <typeparamref name="T"/> with these figures, and those of <paramref name="fallback"/> where there are none.</summary>
    internal T Over<T>(T? fallback)
        where T : CostsAndLife, new()
    {
        var merged = new T();
        foreach (var key in SettingKey.Of(typeof(T)))
            key.Property.SetValue(
                merged,
                key.Property.GetValue(this) ?? (fallback is null ? null : key.Property.GetValue(fallback))
            );
        return merged;
    }
}
