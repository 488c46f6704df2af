using StorageEval.Core.Input;
using StorageEval.Core.Settings;
using static StorageEval.Core.Tariffs.TariffSettings;

namespace StorageEval.Core.Tariffs;

/// <summary>An energy price, and when it applies.</summary>
internal sealed class EnergySettings : TimedChargeSettings
{
    [Shorthand]
    [Bounds(-MaxPrice, MaxPrice)]
    public double? PricePerKwh { get; set; }

    public List<EnergyBlockSettings>? Blocks { get; set; }

    internal EnergyPeriod ToPeriod(string defaultName) =>
        new(
            Name ?? defaultName,
            TimesIn(Months ?? AllMonths),
            Blocks is null
                ? [new EnergyBlock(PricePerKwh!.Value)]
                : Tariffs.Blocks.Checked(Blocks.Select(block => block.ToBlock()), PlaceOf(nameof(Blocks)))
        );

    internal override void Complete(Findings findings)
    {
        base.Complete(findings);
        if (PricePerKwh.HasValue == (Blocks is not null))
            findings.Refuse(Place, "give exactly one of 'price_per_kwh' and 'blocks'.");
    }
}

/// <summary>A block of the month's energy. Its limit counts from zero, and the last has none.</summary>
internal sealed class EnergyBlockSettings : Section
{
    [Bounds(0, MaxAmount, AboveMin = true)]
    public double? UpToKwh { get; set; }

    /// <summary>For each kW of billing demand.</summary>
    [Bounds(0, MaxPrice, AboveMin = true)]
    public double? UpToKwhPerKw { get; set; }

    [Bounds(-MaxPrice, MaxPrice)]
    public required double PricePerKwh { get; set; }

    internal EnergyBlock ToBlock() =>
        new(PricePerKwh, UpToKwh ?? double.PositiveInfinity, UpToKwhPerKw ?? double.PositiveInfinity);
}
