using StorageEval.Core.Series;
using StorageEval.Core.Settings;
using StorageEval.Core.Tariffs;
using StorageEval.Core.Time;
using StorageEval.Optimization.Services;
using StorageEval.Optimization.Sites.TwoParty;
using StorageEval.Studies.Common;
using StorageEval.Studies.Common.Services;

namespace StorageEval.Studies.Microgrid;

/// <summary>What the microgrid saves the utility.</summary>
internal sealed class UtilitySettings : Section
{
    private const double MaxPricePerKwYear = 1e6;
    private const double DefaultCapacityHours = 4;
    private const double DefaultAncillaryHours = 1;

    /// <summary>Wholesale, per MWh.</summary>
    public required SeriesSettings Prices { get; set; }

    /// <summary>The cost of the peaking plant that is avoided.</summary>
    [Bounds(0, MaxPricePerKwYear)]
    public double CapacityPerKwYear { get; set; }

    /// <summary>The share of a battery's rating that can count as capacity.</summary>
    [Bounds(0, 1)]
    public double BatteryCapacityCredit { get; set; } = 0.15;

    [Bounds(0, 1)]
    public double PvCapacityCredit { get; set; } = 0.02;

    /// <summary>How long a battery's capacity must be able to last.</summary>
    [Bounds(0.01, 1000)]
    public double CapacityHours { get; set; } = DefaultCapacityHours;

    /// <summary>When that capacity is held back; by default always.</summary>
    public ObligationSettings CapacityObligation { get; set; } = new();

    [Bounds(0, MaxPricePerKwYear)]
    public double AncillaryPerKwYear { get; set; }

    /// <summary>How long reserve must be able to last.</summary>
    [Bounds(0, 1000)]
    public double AncillaryHours { get; set; } = DefaultAncillaryHours;

    internal bool SetsHoldBack =>
        this
            is not {
                CapacityHours: DefaultCapacityHours,
                AncillaryHours: DefaultAncillaryHours,
                CapacityObligation: { Months: null, Days: DayKind.All, Hours: null }
            };

    internal OnTimeline<UtilityTerms> Read(SeriesSet series, Accounting accounting)
    {
        var prices = series.Read(Prices, Quantity.PricePerMwh);
        var holdsBack = accounting == Accounting.Shared;
        var capacity =
            holdsBack && CapacityPerKwYear * BatteryCapacityCredit > 0
                ? new CapacitySettings
                {
                    PricesPerMwMonth = new() { Value = 1000 * CapacityPerKwYear / 12 },
                    RequiredHours = CapacityHours,
                    Obligation = CapacityObligation,
                }.Read(series)
                : null;
        return timeline =>
            new(
                prices(timeline),
                capacity?.Invoke(timeline),
                BatteryCapacityCredit,
                holdsBack && AncillaryPerKwYear > 0 ? Ancillary(timeline) : null
            );
    }

    internal double PvCapacityPerYear(double ratingKw) => ratingKw * PvCapacityCredit * CapacityPerKwYear;

    /// <summary>What batteries earn by their rating alone, if they hold nothing back.</summary>
    internal (double Capacity, double Ancillary) AddersPerYear(double ratingKw) =>
        (ratingKw * BatteryCapacityCredit * CapacityPerKwYear, ratingKw * AncillaryPerKwYear);

    private ReserveInput Ancillary(Timeline timeline)
    {
        var pricePerMwHour =
            1000 * AncillaryPerKwYear * Annualising.Years(timeline) / (timeline.Count * timeline.StepHours);
        return new(
            new(UtilityTerms.AncillaryAccount, ReserveDirection.Up, Deployed: 0, AncillaryHours),
            [.. Enumerable.Repeat(pricePerMwHour, timeline.Count)]
        );
    }
}
