using NodaTime;
using StorageEval.Core.Assets;
using StorageEval.Core.Time;
using StorageEval.Markets.Grid;

namespace StorageEval.Markets;

/// <summary>Everything that a market run depends on. At least one of the two markets is there.</summary>
/// <param name="DayAhead">The day-ahead market without the fleet.</param>
/// <param name="RealTime">The real-time market; its step divides the day-ahead step.</param>
/// <param name="Portfolios">In order of name and node, with their assets in order of name, so that sums do not depend on the input's order.</param>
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

    /// <summary>What the fleet clears against, if not the price histories themselves. They then hold its prices without the fleet.</summary>
    public GridSetup? Grid { get; set; }

    /// <summary>Reserves and regulation, sold a day ahead.</summary>
    public ServiceMarket[] Services { get; set; } = [];

    public CapacityMarket? Capacity { get; set; }

    /// <summary>Without a real-time market, what an undelivered MWh costs in each step; by default the day-ahead price.</summary>
    public double[]? ImbalancePrices { get; set; }

    /// <summary>What a carbon price adds to the worth of a MWh in each delivery step. It steers plans, and is not paid.</summary>
    public double[]? CarbonPrices { get; set; }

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

    /// <summary>The steps in which energy physically moves.</summary>
    public Timeline DeliveryTimeline() => (RealTime ?? DayAhead)!.Timeline();

    public IEnumerable<StorageAsset> Assets() => Portfolios.SelectMany(portfolio => portfolio.Assets);

    public bool MovesPrices() =>
        new[] { DayAhead?.Impact, RealTime?.Impact, Capacity?.Impact }
            .Concat(Services.Select(service => service.Impact))
            .Any(impact => impact?.MovesPrices() == true);

    public bool SellsServices() => Services.Length > 0 || Capacity is not null;

    /// <summary>Whether real time must honour what was sold a day ahead, and so ends each day in the state that the awards lead to.</summary>
    public bool AwardsBind() => RealTimeOnlyAdds || SellsServices();
}

/// <summary>A market's prices without the fleet, by node and step, and how the fleet's net discharge lowers them.</summary>
internal sealed record PriceHistory(
    string ZoneId,
    long StartUnixSeconds,
    long StepSeconds,
    double[][] Baseline,
    PriceImpact Impact
)
{
    public static PriceHistory On(Timeline timeline, double[][] baseline, PriceImpact impact) =>
        new(timeline.Zone.Id, timeline.Start.ToUnixTimeSeconds(), Steps.Seconds(timeline.Step), baseline, impact);

    /// <summary>For a case of fixed length, which is traded as one day however long it is.</summary>
    public bool IsOneDay { get; set; }

    /// <summary>The spans that are traded together.</summary>
    public IReadOnlyList<StepRange> Days() =>
        Timeline() is var timeline && IsOneDay
            ? [new(timeline.LocalStartOf(0).Date, 0, timeline.Count)]
            : timeline.Days();

    public Timeline Timeline() =>
        new(
            DateTimeZoneProviders.Tzdb[ZoneId],
            Instant.FromUnixTimeSeconds(StartUnixSeconds),
            Duration.FromSeconds(StepSeconds),
            Baseline[0].Length
        );
}

/// <summary>An aggregator's assets at one node, or a shard of them, and how they bid.</summary>
internal sealed record Portfolio(string Aggregator, Strategy Strategy, StorageAsset[] Assets, int Node = 0);

/// <summary>A search stops at this relative duality gap, or after this many rounds.</summary>
internal sealed record EquilibriumOptions(double Gap, int MaxIterations);
