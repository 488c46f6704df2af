using StorageEval.Core.Assets;
using StorageEval.Core.Time;
using StorageEval.Markets.Beliefs;
using StorageEval.Markets.Participants;
using StorageEval.Markets.Rules;
using StorageEval.Markets.Supply;
using StorageEval.Markets.Supply.History;

namespace StorageEval.Markets;

/// <summary>Everything that a market run depends on. At least one of the two markets is there.</summary>
/// <param name="DayAhead">The day-ahead market without the fleet.</param>
/// <param name="RealTime">The real-time market; its step divides the day-ahead step.</param>
/// <param name="Portfolios">
/// In order of name and node, with their assets in order of name, so that sums do not depend on the input's order.
/// </param>
/// <param name="Equilibrium">When the search for an equilibrium stops.</param>
internal sealed record MarketSetup(
    PriceHistory? DayAhead,
    PriceHistory? RealTime,
    Portfolio[] Portfolios,
    EquilibriumOptions Equilibrium
)
{
    /// <summary>The places that have a price.</summary>
    public string[] Nodes { get; set; } = ["system"];

    /// <summary>What the fleet clears against.</summary>
    public ISupplyModel Supply { get; set; } = new PriceHistoryModel();

    /// <summary>Reserves and regulation, sold a day ahead.</summary>
    public ServiceMarket[] Services { get; set; } = [];

    public CapacityMarket? Capacity { get; set; }

    /// <summary>Payments and charges besides those for energy and services.</summary>
    public ISettlementRule[] FurtherSettlementRules { get; set; } = [];

    /// <summary>Without real time, the price of undelivered energy in each step; by default the day-ahead price.</summary>
    public double[]? ImbalancePrices { get; set; }

    /// <summary>What a carbon price adds to a MWh's worth in each delivery step. It steers plans, and is not paid.</summary>
    public double[]? CarbonPrices { get; set; }

    public StateOfChargeRule StateOfCharge { get; set; } = StateOfChargeRule.Ignored;

    /// <summary>Whether real time may only add to the day-ahead charge and discharge.</summary>
    public bool RealTimeOnlyAdds { get; set; }

    /// <summary>Whether each day's result carries every asset's dispatch, or only its aggregator's.</summary>
    public bool ReportEachAsset { get; set; }

    /// <summary>The assets whose daily statements each day's result carries.</summary>
    public HashSet<string> WatchedAssets { get; set; } = [];

    public long Seed { get; set; }

    /// <summary>Which of the repeated draws of forecast noise this run is.</summary>
    public int Draw { get; set; } = 1;

    /// <summary>The most assets that one aggregator actor holds; null to choose by the fleet.</summary>
    public int? ShardSize { get; set; }

    /// <summary>The market in which the fleet first trades a day.</summary>
    public PriceHistory FirstMarket => (DayAhead ?? RealTime)!;

    /// <summary>The market in whose steps energy physically moves.</summary>
    public PriceHistory DeliveryMarket => (RealTime ?? DayAhead)!;

    public Timeline DeliveryTimeline() => DeliveryMarket.Timeline();

    public IEnumerable<StorageAsset> Assets() => Portfolios.SelectMany(portfolio => portfolio.Assets);

    /// <summary>The mean carbon price in each of a range of a market's steps; null where there is none.</summary>
    public double[]? CarbonPricesIn(PriceHistory market, Range steps)
    {
        if (CarbonPrices is null)
            return null;
        var perStep = CarbonPrices.Length / market.Baseline[0].Length;
        var delivered = CarbonPrices[(steps.Start.Value * perStep)..(steps.End.Value * perStep)];
        return [.. delivered.Chunk(perStep).Select(within => within.Average())];
    }

    /// <summary>Even a self-schedule can fall short after real time, which may leave another state than was expected.</summary>
    public bool CanHaveShortfalls() =>
        Supply.Design == AuctionDesign.CoOptimised
        || (DayAhead is not null && RealTime is not null)
        || Portfolios.Any(portfolio => portfolio.Strategy.Bidder.CanMissAwards);

    public bool MovesPrices()
    {
        PriceImpact?[] impacts =
        [
            DayAhead?.Impact,
            RealTime?.Impact,
            Capacity?.Impact,
            .. Services.Select(service => service.Impact),
        ];
        return impacts.Any(impact => impact?.MovesPrices() == true);
    }

    public bool SellsServices() => Services.Length > 0 || Capacity is not null;

    /// <summary>
    /// Whether real time must honour what was sold a day ahead. A co-optimised market clears it again.
    /// </summary>
    public bool AwardsBind() => Supply.Design == AuctionDesign.ByInterval && (RealTimeOnlyAdds || SellsServices());
}

/// <summary>A search stops at this relative duality gap, or after this many rounds.</summary>
internal sealed record EquilibriumOptions(double Gap, int MaxIterations);

/// <summary>The energy markets, as scenarios and results name them.</summary>
internal static class MarketNames
{
    public const string DayAhead = "day_ahead";
    public const string RealTime = "real_time";

    /// <summary>The commitment that follows a grid's auction whose awards storage cannot deliver.</summary>
    public const string Reliability = "reliability";
}
