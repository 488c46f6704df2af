using NodaTime;
using StorageEval.Core.Series;
using StorageEval.Core.Time;
using StorageEval.Markets;
using StorageEval.Markets.Participants;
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
        setup.StateOfCharge = markets.DayAhead?.StateOfCharge ?? StateOfChargeRule.Ignored;
        addServices?.Invoke(setup, period);
        return inputs.Findings.ProblemCount > problemsBefore ? null : setup;

        PriceHistory? Place(MarketPrices? market) => market is null ? null : HistoryOf(market, period, inputs);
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
            return new MarketPrices(series, step, auction);
        inputs.Findings.Refuse(
            auction.PlaceOf(nameof(auction.Step)),
            $"a market cannot trade in steps of {Steps.Format(step)}; set 'step' to 1min or more that divides an hour, such as 1h, 15min or 5min."
        );
        return null;
    }

    /// <summary>Null after reporting a problem.</summary>
    private static PriceHistory? HistoryOf(MarketPrices market, Timeline period, StudyInputs inputs)
    {
        var settings = market.Settings;
        var timeline = period.WithStep(market.Step);
        inputs.Memory.ReserveSeries(1, timeline, "use a shorter 'period' or a longer 'step'");
        var prices = market.Series.On(timeline);
        var existingMw = settings.ExistingStorageMw is { } existing
            ? inputs.Read(existing, Quantity.PowerMw)?.On(timeline)
            : [];
        if (prices is null || existingMw is null)
            return null;
        if (settings.PriceImpact!.Read(timeline, prices, existingMw, inputs) is not { } impact)
            return null;

        var holdsStorage = existingMw.Length > 0;
        if (holdsStorage && !impact.MovesPrices())
            inputs.Findings.Refuse(
                settings.PlaceOf(nameof(settings.ExistingStorageMw)),
                "storage has no impact on these prices, so there is none to take out; give a 'price_impact' above 0."
            );
        var baseline = Vectors.Plus(prices, [.. existingMw.Select((mw, step) => impact.PriceDrop(step, mw))]);
        return PriceHistory.On(timeline, [baseline], impact) with
        {
            Limits = settings.PriceLimits,
            HeldStorage = holdsStorage,
        };
    }

    private sealed record MarketPrices(InputSeries Series, Duration Step, AuctionSettings Settings);
}
