using StorageEval.Core.Input;
using StorageEval.Core.Settings;
using StorageEval.Studies.Common;
using StorageEval.Studies.Common.Sites;

namespace StorageEval.Studies.SiteFleet;

/// <summary>Each site's store, and the rule that sizes it (Fisher 2017, chapter 3).</summary>
internal sealed class FleetStorageSettings : SiteStorageSettings
{
    private const double MaxKw = 1000 * StorageKeys.MaxPowerMw;

    /// <summary>The catalogue entry that gives the defaults of the other keys, and the costs.</summary>
    public string? Technology { get; set; }

    /// <summary>The same power at every site, in place of the rule.</summary>
    [Bounds(0.001, MaxKw)]
    public double? PowerKw { get; set; }

    [Bounds(0.001, 10)]
    public double? PowerShareOfPeak { get; set; }

    /// <summary>
    /// Power is rounded to the nearest whole number of these, and at least one; 0 leaves it as it is.
    /// </summary>
    [Bounds(0, MaxKw)]
    public double? UnitKw { get; set; }

    /// <summary>
    /// A cap on power, as a share of the highest load less the lowest. It prevails over the rounding.
    /// </summary>
    [Bounds(0.001, 1000)]
    public double? MaxShareOfRange { get; set; }

    [Bounds(StorageKeys.MinDurationHours, StorageKeys.MaxDurationHours)]
    public double DurationHours { get; set; } = 1;

    internal double PowerKwFor(double peakKw, double leastKw)
    {
        if (PowerKw is { } same)
            return same;
        var wantedKw = PowerShareOfPeak!.Value * peakKw;
        var unitKw = UnitKw!.Value;
        var roundedKw =
            unitKw > 0 ? unitKw * Math.Max(1, Math.Round(wantedKw / unitKw, MidpointRounding.AwayFromZero)) : wantedKw;
        return Math.Max(1000 * StorageKeys.MinSize, Math.Min(roundedKw, MaxShareOfRange!.Value * (peakKw - leastKw)));
    }

    internal override void Complete(Findings findings)
    {
        if (PowerKw is null)
        {
            PowerShareOfPeak ??= 0.2;
            UnitKw ??= 18;
            MaxShareOfRange ??= 0.5;
        }
        else if (PowerShareOfPeak is not null || UnitKw is not null || MaxShareOfRange is not null)
        {
            findings.Refuse(
                Place,
                "'power_kw' takes the place of the sizing rule; "
                    + "remove 'power_share_of_peak', 'unit_kw' and 'max_share_of_range'."
            );
        }
    }
}
