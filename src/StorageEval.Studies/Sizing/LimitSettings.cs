using StorageEval.Core.Input;
using StorageEval.Core.Settings;
using StorageEval.Core.Technologies;

namespace StorageEval.Studies.Sizing;

/// <summary>What the site allows.</summary>
internal sealed class LimitSettings : Section
{
    public const double MinSize = 1e-3;
    public const double MaxKw = 1e9;
    public const double MaxKwh = 1e12;
    private const double DefaultMaxHours = 24;
    private const double LeastShareOfPeak = 0.01;

    /// <summary>The smallest system worth building; by default 1% of the site's peak, or of the most power.</summary>
    [Bounds(MinSize, MaxKw)]
    public double? MinPowerKw { get; set; }

    [Bounds(MinSize, MaxKw)]
    public double? MaxPowerKw { get; set; }

    [Bounds(MinSize, MaxKwh)]
    public double? MaxEnergyKwh { get; set; }

    /// <summary>Energy over power.</summary>
    [Bounds(0.001, 1000)]
    public double? MinDurationHours { get; set; }

    [Bounds(0.001, 1000)]
    public double? MaxDurationHours { get; set; }

    [Bounds(0, 1e13, AboveMin = true)]
    public double? MaxMassKg { get; set; }

    /// <summary>What the site has, of the things that some technologies need.</summary>
    public List<SiteNeed> SiteHas { get; set; } = [];

    /// <summary>The sizes open to any technology.</summary>
    /// <param name="peakKw">The site's highest load or generation, if there is a site.</param>
    /// <param name="fixedHours">The only duration, on average days.</param>
    internal SizeRange Range(double? peakKw, double? fixedHours)
    {
        var (leastHours, mostHours) = fixedHours is { } hours
            ? (hours, hours)
            : (MinDurationHours!.Value, MaxDurationHours ?? Math.Max(DefaultMaxHours, MinDurationHours.Value));

        // On average days a whole day's surplus must fit.
        var mostKw = MaxPowerKw ?? Math.Max(MinPowerKw ?? MinSize, peakKw!.Value * (24 / fixedHours ?? 1));
        var leastKw = MinPowerKw
            ?? (
                LeastShareOfPeak
                * Math.Min(Math.Min(mostKw, Math.Max(MinSize, peakKw ?? mostKw)), MaxEnergyKwh / leastHours ?? mostKw)
            );
        return new SizeRange(
            leastKw,
            mostKw,
            leastHours,
            mostHours,
            MaxEnergyKwh ?? double.PositiveInfinity
        ).Tightened();
    }

    internal override void Complete(Findings findings)
    {
        if (MinPowerKw > MaxPowerKw)
            findings.Refuse(
                PlaceOf(nameof(MinPowerKw)),
                $"min_power_kw {MinPowerKw} is above max_power_kw {MaxPowerKw}."
            );
        if (MinDurationHours > MaxDurationHours)
            findings.Refuse(
                PlaceOf(nameof(MinDurationHours)),
                $"min_duration_hours {MinDurationHours} is above max_duration_hours {MaxDurationHours}."
            );
    }
}
