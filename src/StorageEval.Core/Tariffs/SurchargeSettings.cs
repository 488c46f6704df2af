using StorageEval.Core.Input;
using StorageEval.Core.Settings;
using static StorageEval.Core.Tariffs.TariffSettings;

namespace StorageEval.Core.Tariffs;

/// <summary>
/// A surcharge on the base bill (fixed, energy, demand and minimum charges), on the energy billed, or on both.
/// </summary>
internal sealed class RiderSettings : Section
{
    public required string Name { get; set; }

    [Bounds(-0.5, 2)]
    public double ShareOfBase { get; set; }

    [Bounds(-MaxPrice, MaxPrice)]
    public double PricePerKwh { get; set; }

    [Bounds(1, 12)]
    public List<int>? Months { get; set; }

    internal override void Complete(Findings findings)
    {
        if (!Has(nameof(ShareOfBase)) && !Has(nameof(PricePerKwh)))
            findings.Refuse(Place, "a rider needs 'share_of_base', 'price_per_kwh' or both.");
    }
}

/// <summary>A share of the base bill, the riders and the taxes listed before it.</summary>
internal sealed class TaxSettings : Section
{
    public required string Name { get; set; }

    [Bounds(0, 1)]
    public required double Share { get; set; }
}
