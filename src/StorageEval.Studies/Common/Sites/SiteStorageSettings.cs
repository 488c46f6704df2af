using StorageEval.Core.Assets;
using StorageEval.Core.Input;
using StorageEval.Core.Settings;
using StorageEval.Core.Technologies;

namespace StorageEval.Studies.Common.Sites;

/// <summary>
/// A store whose size a study chooses. A key left out takes the technology's figure, and else that of Fisher 2017.
/// </summary>
internal class SiteStorageSettings : Section
{
    // Lithium iron phosphate moves this many times its nameplate energy in its life, and new cells cost this share of
    // the capital.
    private const double LifetimeThroughput = 4598;
    private const double ReplacementShare = 0.7;

    [Bounds(StorageKeys.MinEfficiency, 1)]
    public double? RoundTripEfficiency { get; set; }

    [Bounds(0, 1)]
    public double? MinSoc { get; set; }

    [Bounds(0, 1)]
    public double? MaxSoc { get; set; }

    /// <summary>Each month starts and ends in it.</summary>
    [Bounds(0, 1)]
    public double? InitialSoc { get; set; }

    /// <summary>
    /// Steers dispatch; on each MWh charged and each MWh discharged. By default it follows from the capital cost.
    /// </summary>
    [Bounds(0, StorageKeys.MaxDegradationCostPerMwh)]
    public double? DegradationCostPerMwh { get; set; }

    internal StoreDesign Design(Technology? technology, Findings findings)
    {
        RoundTripEfficiency ??= technology?.RoundTripEfficiency ?? 0.83;
        MinSoc ??= technology is null ? 0.2 : technology.MinSoc ?? 0;
        MaxSoc ??= technology?.MaxSoc ?? 1;
        InitialSoc ??= Math.Min(Math.Max(0.9, MinSoc.Value), MaxSoc.Value);
        DegradationCostPerMwh ??= technology is null ? null : technology.DegradationCostPerMwh ?? 0;
        if (MinSoc >= MaxSoc || InitialSoc < MinSoc || InitialSoc > MaxSoc)
            findings.Refuse(
                Place,
                $"min_soc {MinSoc} must be below max_soc {MaxSoc}, and initial_soc {InitialSoc} must lie between them."
            );
        return new(
            RoundTripEfficiency.Value,
            MinSoc.Value,
            MaxSoc.Value,
            InitialSoc.Value,
            technology?.SelfDischargePerHour ?? 0,
            DegradationCostPerMwh
        );
    }

    /// <summary>
    /// The cost of the cells' throughput, restated for the grid side so that a whole cycle costs the same.
    /// </summary>
    internal static double WearPerMwh(double capitalPerKwh, double roundTrip) =>
        1000 * ReplacementShare * capitalPerKwh / LifetimeThroughput * (2 * Math.Sqrt(roundTrip) / (1 + roundTrip));
}

/// <summary>A store of any size.</summary>
internal sealed record StoreDesign(
    double RoundTrip,
    double MinSoc,
    double MaxSoc,
    double InitialSoc,
    double SelfDischargePerHour,
    double? WearCostPerMwh
)
{
    public StorageAsset Sized(string name, double powerKw, double hours, double capitalCost)
    {
        var powerMw = Math.Max(StorageKeys.MinSize, powerKw / 1000);
        var energyMwh = powerMw * hours;
        var capitalPerKwh = capitalCost / (1000 * energyMwh);
        var traits = StorageTraits.OfRoundTrip(RoundTrip) with
        {
            MinSoc = MinSoc,
            MaxSoc = MaxSoc,
            InitialSoc = InitialSoc,
            SelfDischargePerHour = SelfDischargePerHour,
            DegradationCostPerMwh = WearCostPerMwh ?? SiteStorageSettings.WearPerMwh(capitalPerKwh, RoundTrip),
        };
        return traits.Sized(name, powerMw, energyMwh);
    }
}
