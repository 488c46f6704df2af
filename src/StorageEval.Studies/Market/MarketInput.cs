using NodaTime;
using StorageEval.Core.Input;
using StorageEval.Core.Series;
using StorageEval.Core.Settings;
using StorageEval.Core.Time;
using StorageEval.Markets;
using StorageEval.Optimization;
using StorageEval.Studies.Common;

namespace StorageEval.Studies.Market;

/// <summary>Reads a market scenario's prices and fleets into a <see cref="MarketSetup"/>.</summary>
internal static class MarketInput
{
    private const int MaxAssetsReportedSingly = 100;

    public static MarketSetup Read(MarketScenario scenario, StudyInputs inputs)
    {
        var (dayAhead, realTime) = ReadMarkets(scenario.Market, inputs);
        var portfolios = ReadPortfolios(scenario, inputs);
        inputs.Findings.ThrowIfRefused();
        var reportEachAsset = scenario.Output.Dispatch == DispatchDetail.Auto
            ? portfolios.Sum(portfolio => portfolio.Assets.Length) <= MaxAssetsReportedSingly
            : scenario.Output.Dispatch == DispatchDetail.Assets;
        return new MarketSetup(dayAhead, realTime, portfolios, reportEachAsset, new EquilibriumOptions(scenario.Solve.Gap, scenario.Solve.MaxIterations));
    }

    private static (PriceHistory? DayAhead, PriceHistory? RealTime) ReadMarkets(MarketsSettings markets, StudyInputs inputs)
    {
        var problemsBefore = inputs.Findings.ProblemCount;
        var (dayAhead, realTime) = (ReadPrices(markets.DayAhead, inputs), ReadPrices(markets.RealTime, inputs));
        if (inputs.Findings.ProblemCount > problemsBefore)
            return default;

        // Every day-ahead interval must be a whole number of real-time ones, to be settled against them.
        if (dayAhead is not null && realTime is not null && Steps.Common(dayAhead.Step, realTime.Step) is var common && common != realTime.Step)
        {
            inputs.Findings.Warn($"Real time runs in steps of {Steps.Format(common)}, to fit the day-ahead steps; each real-time price is held over its interval.");
            realTime = realTime with { Step = common };
        }

        MarketPrices[] given = [.. new[] { dayAhead, realTime }.OfType<MarketPrices>()];
        if (inputs.Period(given[0].Step, [.. given.Select(market => market.Series)]) is not { } period)
            return default;
        return (Place(dayAhead), Place(realTime));

        PriceHistory? Place(MarketPrices? market) =>
            market is not null && period.WithStep(market.Step) is var timeline && market.Series.On(timeline) is { } baseline
                ? PriceHistory.On(timeline, baseline, market.ImpactPerMw)
                : null;
    }

    private static MarketPrices? ReadPrices(AuctionSettings? auction, StudyInputs inputs)
    {
        if (auction is null || inputs.Read(auction.Prices, Quantity.PricePerMwh) is not { } series)
            return null;
        var step = auction.Step ??= series.Step ?? Steps.Hour;
        if (AuctionSettings.Allows(step))
            return new MarketPrices(series, step, auction.PriceImpact);
        inputs.Findings.Refuse(
            auction.PlaceOf(nameof(auction.Step)),
            $"a market cannot trade in steps of {Steps.Format(step)}; set 'step' to 1min or more that divides an hour, such as 1h, 15min or 5min.");
        return null;
    }

    private static Portfolio[] ReadPortfolios(MarketScenario scenario, StudyInputs inputs)
    {
        var fleets = scenario.Aggregators.Select(aggregator => (Aggregator: aggregator, Entries: ReadFleet(aggregator.Assets, inputs))).ToList();
        var count = fleets.SelectMany(fleet => fleet.Entries).Sum(entry => (long)entry.Count);
        if (count > AssetSettings.MaxAssets)
        {
            inputs.Findings.Refuse(scenario.PlaceOf(nameof(scenario.Aggregators)), $"the fleet has {count:N0} assets; the limit is {AssetSettings.MaxAssets:N0}.");
            return [];
        }

        var names = new HashSet<string>();
        foreach (var entry in fleets.SelectMany(fleet => fleet.Entries))
        {
            if (entry.ToAssets().FirstOrDefault(asset => !names.Add(asset.Name)) is { } twin)
                inputs.Findings.Refuse(entry.PlaceOf(nameof(entry.Name)), $"two assets are named {Spelling.Quote(twin.Name)}; give each its own name.");
        }

        var solver = new SolverOptions(scenario.Solver, scenario.Solve.TimeLimitSeconds);
        return
        [
            .. fleets.OrderBy(fleet => fleet.Aggregator.Name, StringComparer.Ordinal).Select(fleet => new Portfolio(
                fleet.Aggregator.Name,
                new Strategy(fleet.Aggregator.Conduct, fleet.Aggregator.Forecast, fleet.Aggregator.LookaheadDays, fleet.Aggregator.HorizonEnd, solver),
                [.. fleet.Entries.SelectMany(entry => entry.ToAssets()).OrderBy(asset => asset.Name, StringComparer.Ordinal)])),
        ];
    }

    private static List<AssetSettings> ReadFleet(FleetSettings fleet, StudyInputs inputs)
    {
        var problemsBefore = inputs.Findings.ProblemCount;
        var entries = fleet.List ?? inputs.Findings.Attempt(() =>
        {
            var binder = new SettingsBinder(Path.GetDirectoryName(fleet.File!.FullPath)!, inputs.Findings);
            return inputs.Files.ReadRows(fleet.File).Select(binder.Bind<AssetSettings>).OfType<AssetSettings>().ToList();
        }) ?? [];
        if (entries.Count == 0 && inputs.Findings.ProblemCount == problemsBefore)
            inputs.Findings.Refuse(fleet.Place, "there are no assets; give at least one.");
        return entries;
    }

    private sealed record MarketPrices(InputSeries Series, Duration Step, double ImpactPerMw);
}
