using StorageEval.Core.Input;
using StorageEval.Core.Settings;

namespace StorageEval.Core.Technologies;

/// <summary>An entry of the catalogue, built in or the user's. Entries are shared: change a copy made with <see cref="CostsAndLife.Over"/>.</summary>
internal sealed class Technology : CostsAndLife
{
    public string Name { get; set; } = "";

    /// <summary>The entry that gives the figures left out here.</summary>
    public string? BasedOn { get; set; }

    public string? Source { get; set; }

    /// <summary>The year that the costs describe.</summary>
    [Bounds(1900, 2200)]
    public int? Year { get; set; }

    /// <summary>By default storage.</summary>
    public TechnologyKind? Kind { get; set; }

    [Bounds(0.0001, 1)]
    public double? RoundTripEfficiency { get; set; }

    [Bounds(0, 1)]
    public double? MinSoc { get; set; }

    [Bounds(0, 1)]
    public double? MaxSoc { get; set; }

    [Bounds(0, 0.5)]
    public double? SelfDischargePerHour { get; set; }

    /// <summary>Steers dispatch; on each MWh charged and each MWh discharged.</summary>
    [Bounds(0, MaxUnitCost)]
    public double? DegradationCostPerMwh { get; set; }

    /// <summary>The longest discharge that it suits.</summary>
    [Bounds(0, 1e5, AboveMin = true)]
    public double? MaxDurationHours { get; set; }

    /// <summary>The energy to buy at first for each kWh that is to be used.</summary>
    [Bounds(1, 100)]
    public double? OversizeFactor { get; set; }

    [Bounds(0, 1e5, AboveMin = true)]
    public double? DensityWhPerKg { get; set; }

    public SiteNeed? SiteNeed { get; set; }

    /// <summary>Its name with its source and year, for a result's assumptions.</summary>
    internal string Citation =>
        $"{Name} ({Source ?? "the scenario's own figures"}{(Year is null ? "" : $"; costs for {Year}")})";

    internal override void Complete(Findings findings)
    {
        if (Name.Length == 0)
            findings.Refuse(Place, "the key 'name' is missing; it has no default.");
    }
}

internal enum TechnologyKind
{
    Storage,
    Generation,
}

/// <summary>What a site must have for a technology to be built there.</summary>
internal enum SiteNeed
{
    None,
    Reservoirs,
    Cavern,
    HydrogenSafety,
}
