using StorageEval.Core.Input;
using StorageEval.Core.Series;
using StorageEval.Core.Settings;

namespace StorageEval.Studies.Common.Emissions;

/// <summary>Marginal emission factors, and a price on carbon.</summary>
internal sealed class EmissionSettings : Section
{
    public SeriesSettings? Co2KgPerMwh { get; set; }

    public SeriesSettings? NoxKgPerMwh { get; set; }

    public SeriesSettings? So2KgPerMwh { get; set; }

    /// <summary>For each 1,000 kg of CO2. It steers dispatch, and is no part of the profit.</summary>
    [Bounds(0, 1e6)]
    public double CarbonPricePerTonne { get; set; }

    internal override void Complete(Findings findings)
    {
        if ((Co2KgPerMwh ?? NoxKgPerMwh ?? So2KgPerMwh) is null)
            findings.Refuse(Place, "give at least one of 'co2_kg_per_mwh', 'nox_kg_per_mwh' and 'so2_kg_per_mwh'.");
        else if (CarbonPricePerTonne > 0 && Co2KgPerMwh is null)
            findings.Refuse(PlaceOf(nameof(CarbonPricePerTonne)), "a carbon price needs 'co2_kg_per_mwh'.");
    }
}
