using StorageEval.Core.Assets;
using StorageEval.Markets.Participants.Assets;
using StorageEval.Markets.Supply.Grid;

namespace StorageEval.Studies.Common.Trading;

/// <summary>What an asset holds at the end of a run, against what it began with.</summary>
internal static class StoredEnergy
{
    public const string Assumption =
        "A change in stored energy over the run is valued at the last day's mean day-ahead price at the asset's bus, "
        + "without hours of shortage or surplus, times its discharge efficiency. That stored_energy_value counts in "
        + "every comparison with the grid without storage, but not in profit or production cost.";

    /// <summary>A smaller change, as a share of the energy rating, is rounding.</summary>
    private const double RoundingShare = 1e-6;

    public static double ChangeMwh(StorageAsset asset, SavedAsset end) => end.Opening.SocMwh - asset.InitialMwh;

    public static bool HasChanged(StorageAsset asset, SavedAsset end) =>
        Math.Abs(ChangeMwh(asset, end)) > RoundingShare * asset.EnergyMwh;

    /// <summary>What the change would deliver, at the last day's mean price. Null where that price is not known.</summary>
    public static double? Value(StorageAsset asset, SavedAsset end, int bus, GridAccounts? grid) =>
        ChangeMwh(asset, end) * asset.DischargeEfficiency * grid?.LastDayPrices?[bus];
}
