using NodaTime;
using StorageEval.Core.Input;
using StorageEval.Core.Series;
using StorageEval.Core.Settings;
using StorageEval.Core.Time;
using StorageEval.Markets.Participants;
using StorageEval.Markets.Rules;
using StorageEval.Markets.Supply.Grid.Pricing;

namespace StorageEval.Studies.Common.Trading;

/// <summary>The <c>market</c> section.</summary>
internal sealed class MarketsSettings : Section
{
    /// <summary>Generators and lines, in place of prices.</summary>
    public GridSettings? Grid { get; set; }

    public DayAheadSettings? DayAhead { get; set; }

    public RealTimeSettings? RealTime { get; set; }

    public TradedServices? Services { get; set; }

    /// <summary>The price of energy that was awarded but not delivered, where there is no real-time market.</summary>
    public SeriesSettings? ImbalancePrice { get; set; }

    internal override void Complete(Findings findings)
    {
        DayAhead ??= Grid is null ? null : new DayAheadSettings();
        DayAhead?.CheckKeys(Grid is not null, findings);
        RealTime?.CheckKeys(Grid is not null, findings);
        if (Services is not null && Grid is not null)
            findings.Refuse(
                PlaceOf(nameof(Services)),
                "a grid has its own reserves; remove 'services', and set 'grid.storage_sells_reserves'."
            );
        if (DayAhead is null && RealTime is null)
            findings.Refuse(Place, "there is no market; give 'day_ahead', 'real_time' or both, or a 'grid'.");
        if (Services is not null && DayAhead is null)
            findings.Refuse(PlaceOf(nameof(Services)), "services are sold a day ahead; give 'day_ahead'.");
        if (ImbalancePrice is not null && RealTime is not null)
            findings.Refuse(
                PlaceOf(nameof(ImbalancePrice)),
                "the real-time market settles shortfalls; remove 'imbalance_price' or 'real_time'."
            );
        if (RealTime is { AddOnly: true } && DayAhead is null)
            findings.Refuse(
                RealTime.PlaceOf(nameof(RealTime.AddOnly)),
                "there is no day-ahead position to add to; give 'day_ahead' or remove 'add_only'."
            );
    }
}

internal abstract class AuctionSettings : Section
{
    public SeriesSettings? Prices { get; set; }

    public ImpactSettings? PriceImpact { get; set; }

    /// <summary>The net discharge of the storage whose impact the prices already hold. That impact is taken out.</summary>
    public SeriesSettings? ExistingStorageMw { get; set; }

    /// <summary>The trading interval; by default that of the prices.</summary>
    public Duration? Step { get; set; }

    /// <summary>The highest offer and the highest price of energy, per MWh.</summary>
    [Bounds(-1e6, 1e6)]
    public double? PriceCap { get; set; }

    /// <summary>The lowest offer and the lowest price of energy, per MWh.</summary>
    [Bounds(-1e6, 1e6)]
    public double? PriceFloor { get; set; }

    internal PriceLimits PriceLimits => new(PriceFloor, PriceCap);

    /// <summary>The properties that only a grid uses.</summary>
    private protected abstract string[] GridKeys { get; }

    internal static bool Allows(Duration step) => Steps.Seconds(step) is >= 60 and var seconds && 3600 % seconds == 0;

    internal void CheckKeys(bool isOnGrid, Findings findings)
    {
        foreach (
            var key in (isOnGrid ? [nameof(Prices), nameof(PriceImpact), nameof(ExistingStorageMw)] : GridKeys).Where(
                Has
            )
        )
            findings.Refuse(
                PlaceOf(key),
                isOnGrid
                    ? "on a grid, prices come from its generators and lines; remove this key or 'grid'."
                    : "this key applies only to a grid; remove it, or give 'grid'."
            );
        if (PriceFloor >= PriceCap)
            findings.Refuse(PlaceOf(nameof(PriceFloor)), "the floor must be below 'price_cap'.");
        if (isOnGrid)
            return;
        PriceImpact ??= new() { Value = 0 };
        if (Prices is null)
            findings.Refuse(Place, "the key 'prices' is missing; it has no default.");
    }
}

internal sealed class DayAheadSettings : AuctionSettings
{
    /// <summary>The share of production cost by which a commitment may cost more than the best.</summary>
    [Bounds(0, 1)]
    public double? MipGap { get; set; }

    /// <summary>Hours after the day that are committed with it.</summary>
    [Bounds(0, 168)]
    public int? LookaheadHours { get; set; }

    /// <summary>How a grid's prices are formed; by default with the commitment fixed.</summary>
    public PricingMethod? Pricing { get; set; }

    /// <summary>Whether curve bids clear on their store's energy balance. On a grid, by default they do.</summary>
    public StateOfChargeRule? StateOfCharge { get; set; }

    private protected override string[] GridKeys => [nameof(MipGap), nameof(LookaheadHours), nameof(Pricing)];
}

internal sealed class RealTimeSettings : AuctionSettings
{
    /// <summary>Whether an asset may only add to its day-ahead charge and discharge, and not buy them back.</summary>
    public bool AddOnly { get; set; }

    /// <summary>Later intervals that are dispatched with each one.</summary>
    [Bounds(0, 48)]
    public int? LookaheadSteps { get; set; }

    /// <summary>Units whose minimum up and down times are at most this may be started within the day.</summary>
    [Bounds(0, 12)]
    public double? QuickStartHours { get; set; }

    private protected override string[] GridKeys => [nameof(LookaheadSteps), nameof(QuickStartHours)];
}
