using NodaTime;
using StorageEval.Core.Input;
using StorageEval.Core.Settings;
using static StorageEval.Core.Tariffs.TariffSettings;

namespace StorageEval.Core.Tariffs;

/// <summary>A charge on each month's highest demand, and when that is measured.</summary>
internal sealed class DemandSettings : TimedChargeSettings
{
    [Shorthand]
    [Bounds(0, MaxPrice)]
    public double? PricePerKw { get; set; }

    public List<DemandBlockSettings>? Blocks { get; set; }

    /// <summary>The least demand that is billed.</summary>
    [Bounds(0, MaxAmount)]
    public double MinimumKw { get; set; }

    public List<RatchetSettings>? Ratchet { get; set; }

    internal DemandCharge ToCharge(string defaultName)
    {
        var blocks = Blocks is null
            ? [new DemandBlock(PricePerKw!.Value)]
            : Tariffs.Blocks.Checked(Blocks.Select(block => block.ToBlock()), PlaceOf(nameof(Blocks)));
        var ratchets = (Ratchet ?? []).Select(ratchet => ratchet.ToRatchet());
        return new DemandCharge(
            Name ?? defaultName,
            TimesIn(AllMonths),
            Months ?? AllMonths,
            blocks,
            [.. ratchets],
            MinimumKw
        );
    }

    internal override void Complete(Findings findings)
    {
        base.Complete(findings);
        if (PricePerKw.HasValue == (Blocks is not null))
            findings.Refuse(Place, "give exactly one of 'price_per_kw' and 'blocks'.");
    }
}

/// <summary>A block of demand. Its limit counts from zero, and the last has none.</summary>
internal sealed class DemandBlockSettings : Section
{
    [Bounds(0, MaxAmount, AboveMin = true)]
    public double? UpToKw { get; set; }

    [Bounds(0, MaxPrice)]
    public required double PricePerKw { get; set; }

    internal DemandBlock ToBlock() => new(PricePerKw, UpToKw ?? double.PositiveInfinity);
}

/// <inheritdoc cref="Ratchet"/>
internal sealed class RatchetSettings : Section
{
    public const int MaxLookbackMonths = 60;

    [Shorthand]
    [Bounds(0, 1)]
    public required double Share { get; set; }

    [Bounds(1, MaxLookbackMonths)]
    public int LookbackMonths { get; set; } = 11;

    /// <summary>The months whose peaks count.</summary>
    [Bounds(1, 12)]
    public List<int>? Months { get; set; }

    internal Ratchet ToRatchet()
    {
        var allMonths = TimedChargeSettings.AllMonths;
        return new Ratchet([.. allMonths.Select(_ => Share)], LookbackMonths, Months ?? allMonths, Wraps: false);
    }
}

/// <inheritdoc cref="CoincidentCharge"/>
internal sealed class CoincidentSettings : Section
{
    public string Name { get; set; } = "coincident demand";

    /// <summary>The local starts of the system's peaks.</summary>
    public required List<LocalDateTime> At { get; set; }

    public Duration Lasting { get; set; } = Duration.FromHours(1);

    [Bounds(0, MaxPrice)]
    public required double PricePerKw { get; set; }

    internal override void Complete(Findings findings)
    {
        if (At.Count == 0 || At.Exists(start => start.TickOfDay % (5 * NodaConstants.TicksPerMinute) != 0))
            findings.Refuse(
                PlaceOf(nameof(At)),
                "give at least one time, each on a multiple of five minutes, such as 2024-07-16T17:00."
            );
        if (Lasting > Duration.FromDays(1) || Lasting.TotalMinutes % 5 != 0)
            findings.Refuse(PlaceOf(nameof(Lasting)), "a peak lasts a multiple of 5min, and at most 24h.");
    }
}
