using StorageEval.Core.Assets;

namespace StorageEval;

/// <summary>What a storage asset can do. Power is at the grid side.</summary>
public sealed class AssetRatings
{
    private readonly StorageAsset _asset;

    internal AssetRatings(StorageAsset asset) => _asset = asset;

    /// <summary>As in <c>assets.csv</c>.</summary>
    public string Name => _asset.Name;

    /// <summary>The most that it takes in.</summary>
    public double ChargePowerMw => _asset.ChargeMw;

    /// <summary>The most that it sends out.</summary>
    public double DischargePowerMw => _asset.DischargeMw;

    /// <summary>The least energy that it may hold.</summary>
    public double MinSocMwh => _asset.MinMwh;

    /// <summary>The most energy that it may hold.</summary>
    public double MaxSocMwh => _asset.MaxMwh;

    /// <summary>The share of the energy taken in that is stored.</summary>
    public double ChargeEfficiency => _asset.ChargeEfficiency;

    /// <summary>The share of the energy drawn that is sent out.</summary>
    public double DischargeEfficiency => _asset.DischargeEfficiency;

    /// <summary>The share of stored energy lost in an hour.</summary>
    public double SelfDischargePerHour => _asset.SelfDischargePerHour;

    /// <summary>On each MWh charged and each MWh discharged.</summary>
    public double DegradationCostPerMwh => _asset.WearCostPerMwh;
}
