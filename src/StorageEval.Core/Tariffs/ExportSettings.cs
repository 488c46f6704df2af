using StorageEval.Core.Input;
using StorageEval.Core.Series;
using StorageEval.Core.Settings;
using static StorageEval.Core.Tariffs.TariffSettings;

namespace StorageEval.Core.Tariffs;

/// <summary>What exports earn.</summary>
internal sealed class ExportSettings : Section
{
    [Shorthand]
    public required ExportRule Rule { get; set; }

    /// <summary>
    /// Under net billing, for each kWh exported; under net metering, for each kWh of surplus at the year's end.
    /// </summary>
    [Bounds(-MaxPrice, MaxPrice)]
    public double? PricePerKwh { get; set; }

    /// <summary>Of the interval's first-block price and real-time price.</summary>
    [Bounds(-10, 10)]
    public double? ShareOfRetail { get; set; }

    /// <summary>Per MWh.</summary>
    public SeriesSettings? Prices { get; set; }

    internal bool HasPrice => PricePerKwh is not null || ShareOfRetail is not null || Prices is not null;

    internal override void Complete(Findings findings)
    {
        if (Rule == ExportRule.None && HasPrice)
            findings.Refuse(Place, "exports earn nothing under 'rule: none'; remove the price, or choose net-billing.");
        else if (Rule == ExportRule.NetMetering && (ShareOfRetail is not null || Prices is not null || PricePerKwh < 0))
            findings.Refuse(
                Place,
                "net metering takes only 'price_per_kwh', of 0 or more, for the surplus at the year's end."
            );
        else if (new object?[] { PricePerKwh, ShareOfRetail, Prices }.Count(price => price is not null) > 1)
            findings.Refuse(Place, "give only one of 'price_per_kwh', 'share_of_retail' and 'prices'.");
    }
}
