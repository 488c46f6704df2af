using NodaTime;
using StorageEval.Core.Assets;
using StorageEval.Core.Time;
using StorageEval.Optimization;

namespace StorageEval.Markets;

/// <summary>Everything that a market run depends on. At least one of the two markets is there.</summary>
/// <param name="DayAhead">The day-ahead market's supply side.</param>
/// <param name="RealTime">The real-time market's; its step divides the day-ahead step.</param>
/// <param name="Portfolios">In order of name, as are their assets, so that sums do not depend on the input's order.</param>
/// <param name="ReportEachAsset">Whether each day's result carries every asset's dispatch, or only its portfolio's.</param>
/// <param name="Equilibrium">When the search for an equilibrium stops.</param>
internal sealed record MarketSetup(PriceHistory? DayAhead, PriceHistory? RealTime, Portfolio[] Portfolios, bool ReportEachAsset, EquilibriumOptions Equilibrium)
{
    /// <summary>The steps in which energy physically moves.</summary>
    public Timeline DeliveryTimeline() => (RealTime ?? DayAhead)!.Timeline();
}

/// <summary>The rest of a market: a price that falls from its baseline by a slope for each MW of net discharge.</summary>
internal sealed record PriceHistory(string ZoneId, long StartUnixSeconds, long StepSeconds, double[] Baseline, double ImpactPerMw)
{
    public static PriceHistory On(Timeline timeline, double[] baseline, double impactPerMw) =>
        new(timeline.Zone.Id, timeline.Start.ToUnixTimeSeconds(), Steps.Seconds(timeline.Step), baseline, impactPerMw);

    public Timeline Timeline() =>
        new(DateTimeZoneProviders.Tzdb[ZoneId], Instant.FromUnixTimeSeconds(StartUnixSeconds), Duration.FromSeconds(StepSeconds), Baseline.Length);
}

/// <summary>An aggregator's assets, or a shard of them, and how they bid.</summary>
internal sealed record Portfolio(string Aggregator, Strategy Strategy, StorageAsset[] Assets);

/// <summary>How an aggregator's assets plan.</summary>
internal sealed record Strategy(Conduct Conduct, ForecastMethod Forecast, int LookaheadDays, HorizonEnd HorizonEnd, SolverOptions Solver);

/// <summary>A search stops at this relative duality gap, or after this many rounds.</summary>
internal sealed record EquilibriumOptions(double Gap, int MaxIterations);

/// <summary>How an owner allows for price impact.</summary>
internal enum Conduct
{
    /// <summary>Takes as given the price that the whole fleet will cause.</summary>
    Competitive,

    /// <summary>Believes the forecast, whatever the fleet does.</summary>
    PriceTaker,

    /// <summary>Also counts its own effect on the price (Cournot).</summary>
    Strategic,
}

internal enum ForecastMethod
{
    Perfect,
    Backcast,
}

/// <summary>Where the state of charge must be when a plan ends.</summary>
internal enum HorizonEnd
{
    InitialSoc,
    Free,
}
