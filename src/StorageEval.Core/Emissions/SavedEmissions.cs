using StorageEval.Core.Records;

namespace StorageEval.Core.Emissions;

/// <summary>The totals of an <see cref="EmissionAccount"/>. The arrays are by pollutant.</summary>
internal sealed record SavedEmissions(
    double[] CausedKg,
    double[] AvoidedKg,
    double ChargedMwh,
    double DischargedMwh,
    double? CarbonCost
)
{
    public static StoredNode FromVersion1(StoredNode account) =>
        StoredNode.From(
            new
            {
                CausedKg = account["_causedKg"],
                AvoidedKg = account["_avoidedKg"],
                ChargedMwh = account["_chargedMwh"],
                DischargedMwh = account["_dischargedMwh"],
                CarbonCost = account["CarbonCost"],
            }
        );
}
