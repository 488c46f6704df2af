using NodaTime;
using StorageEval.Core.Series;
using StorageEval.Core.Time;
using StorageEval.Markets;
using StorageEval.Studies.Common.Services;

namespace StorageEval.Studies.Common.Trading;

/// <summary>Reads a scenario's markets into a <see cref="MarketSetup"/> that has no fleet yet.</summary>
internal static class MarketInput
{
    /// <summary>Null after reporting a problem.</summary>
    public static MarketSetup? Read(TradingScenario scenario, StudyInputs inputs)
    {
        if (scenario.Market.Grid is not null)
            return inputs.Findings.Attempt(new GridInput(scenario, inputs).Read);
        var (markets, problemsBefore) = (scenario.Market, inputs.Findings.ProblemCount);
        var (dayAhead, realTime) = (ReadPrices(markets.DayAhead, inputs), ReadPrices(markets.RealTime, inputs));
        var serviceSeries = new SeriesSet(inputs);
        var addServices = markets.Services?.Read(serviceSeries);
        if (inputs.Findings.ProblemCount > problemsBefore)
            return null;

        // Every day-ahead interval must be a whole number of real-time ones, to be settled against them.
        if (
            dayAhead is not null
            && realTime is not null
            && Steps.Common(dayAhead.Step, realTime.Step) is var common
            && common != realTime.Step
        )
        {
            inputs.Findings.Warn(
                $"Real time runs in steps of {Steps.Format(common)}, to fit the day-ahead steps; each real-time price is held over its interval."
            );
            realTime = realTime with { Step = common };
        }

        MarketPrices[] given = [.. new[] { dayAhead, realTime }.OfType<MarketPrices>()];
        if (
            inputs.Period(given[0].Step, [.. given.Select(market => market.Series), .. serviceSeries.All])
            is not { } period
        )
            return null;
        var setup = WithSharedKeys(scenario, inputs, period, Place(dayAhead), Place(realTime));
        addServices?.Invoke(setup, period);
        return inputs.Findings.ProblemCount > problemsBefore ? null : setup;

        PriceHistory? Place(MarketPrices? market) =>
            market is not null
            && period.WithStep(market.Step) is var timeline
            && market.Series.On(timeline) is { } baseline
            && market.Impact.Read(timeline, baseline, inputs) is { } impact
                ? PriceHistory.On(timeline, [baseline], impact)
                : null;
    }

    /// <summary>The markets, with the keys that mean the same on a price history and on a grid.</summary>
    public static MarketSetup WithSharedKeys(
        TradingScenario scenario,
        StudyInputs inputs,
        Timeline period,
        PriceHistory? dayAhead,
        PriceHistory? realTime
    ) =>
        new(dayAhead, realTime, [], new EquilibriumOptions(scenario.Solve.Gap, scenario.Solve.MaxIterations))
        {
            ImbalancePrices = scenario.Market.ImbalancePrice is { } price
                ? inputs.Read(price, Quantity.PricePerMwh)?.On(period)
                : null,
            RealTimeOnlyAdds = scenario.Market.RealTime?.AddOnly == true,
            Seed = scenario.Seed,
            ShardSize = scenario.Solve.ShardSize,
        };

    private static MarketPrices? ReadPrices(AuctionSettings? auction, StudyInputs inputs)
    {
        if (auction is null || inputs.Read(auction.Prices!, Quantity.PricePerMwh) is not { } series)
            return null;
        var step = auction.Step ??= series.Step ?? Steps.Hour;
        if (AuctionSettings.Allows(step))
            return new MarketPrices(series, step, auction.PriceImpact!);
        inputs.Findings.Refuse(
            auction.PlaceOf(nameof(auction.Step)),
            $"a market cannot trade in steps of {Steps.Format(step)}; set 'step' to 1min or more that divides an hour, such as 1h, 15min or 5min."
        );
        return null;
    }

    private sealed record MarketPrices(InputSeries Series, Duration Step, ImpactSettings Impact);
}
