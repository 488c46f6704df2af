using StorageEval.Core.Technologies;

namespace StorageEval.Core.Finance;

/// <summary>A store, what it costs, and a year of its operation when new. Money is that of year 0.</summary>
internal sealed record Project
{
    public required double PowerKw { get; init; }

    public required double EnergyKwh { get; init; }

    /// <summary>A cost left out is zero, and a life left out is endless.</summary>
    public required CostsAndLife Costs { get; init; }

    public required int Years { get; init; }

    /// <summary>A year's revenue by service, net of the energy bought and before any degradation cost.</summary>
    public required IReadOnlyList<(string Service, double Amount)> Revenue { get; init; }

    public double DischargedMwh { get; init; }

    /// <summary>
    /// What the year's charging cost, if known.
    /// It is already netted in the first revenue, and serves the levelised cost only.
    /// </summary>
    public double? ChargingCost { get; init; }

    /// <summary>The number of full cycles that would wear the store as much as the year's cycles do.</summary>
    public double EquivalentFullCycles { get; init; }

    /// <summary>The share of revenue that falls in step with energy capacity.</summary>
    public double RevenueFadeShare { get; init; } = 1;

    public double PowerCost => PowerKw * (Costs.PowerCostPerKw ?? 0);

    public double CapitalCost => PowerCost + (EnergyKwh * (Costs.EnergyCostPerKwh ?? 0)) + (Costs.FixedCost ?? 0);

    /// <summary>The price of a whole new set of cells.</summary>
    public double ReplacementCost => EnergyKwh * (Costs.ReplacementCostPerKwh ?? Costs.EnergyCostPerKwh ?? 0);

    public double FixedOm => (PowerKw * (Costs.FixedOmPerKwYear ?? 0)) + (EnergyKwh * (Costs.FixedOmPerKwhYear ?? 0));

    public double VariableOm => DischargedMwh * (Costs.VariableOmPerMwh ?? 0);
}
