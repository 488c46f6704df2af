using StorageEval.Core.Records;
using StorageEval.Core.Wear;

namespace StorageEval.Studies.Common.Finance;

/// <summary>The totals of an <see cref="AssetBook"/>. Revenue is by service.</summary>
internal sealed record SavedAssetBook(
    int Days,
    double Years,
    double[] Revenue,
    double DischargedMwh,
    double? ChargingCost,
    SavedWear Wear
)
{
    public static StoredNode FromVersion1(StoredNode book) =>
        StoredNode.From(
            new
            {
                Days = book["Days"],
                Years = book["Years"],
                Revenue = book["_revenue"],
                DischargedMwh = book["_dischargedMwh"],
                ChargingCost = book["_chargingCost"],
                Wear = SavedWear.FromVersion1(book["_wear"]),
            }
        );
}
