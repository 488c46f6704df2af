using StorageEval.Core.Settings;
using StorageEval.Studies.Common;

namespace StorageEval.Studies.Valuation.Settings;

/// <summary>An asset with the operating limits that a valuation can hold it to.</summary>
internal sealed class ValuedAssetSettings : AssetSettings
{
    /// <summary>How fast the schedule may change.</summary>
    [Bounds(StorageKeys.MinSize, StorageKeys.MaxEnergyMwh)]
    public double? RampMwPerHour { get; set; }

    /// <summary>Energy drawn in a local day, in multiples of the usable energy.</summary>
    [Bounds(0, 1e4)]
    public double? MaxCyclesPerDay { get; set; }

    /// <summary>Each horizon gets its share.</summary>
    [Bounds(0, 1e6)]
    public double? MaxCyclesPerYear { get; set; }
}
