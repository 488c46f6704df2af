using StorageEval.Markets;
using StorageEval.Markets.Auditing;
using StorageEval.Markets.Beliefs.Forecasts;
using StorageEval.Markets.Participants;
using StorageEval.Markets.Participants.Assets;
using StorageEval.Markets.Participants.Storage;
using StorageEval.Markets.Supply.Grid;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Studies.Common.Trading;

/// <summary>What a market run's numbers rest on, and what a reader must know before using them.</summary>
internal static class MarketNotes
{
    private const double RoundingShareOfThroughput = 1e-6;

    public static string Counted(int count, string noun) => count == 1 ? $"1 {noun}" : $"{count:N0} {noun}s";

    /// <summary>Aggregators are named, unless <paramref name="who"/> stands for them all.</summary>
    public static IEnumerable<string> Assumptions(MarketSetup setup, string? who = null)
    {
        foreach (var note in ForecastNotes(setup, who))
            yield return note;

        foreach (
            var note in CustomBidNotes(setup, who, "a day ahead", bidder => bidder.DayAhead)
                .Concat(CustomBidNotes(setup, who, "in real time", bidder => bidder.RealTime))
        )
            yield return note;

        var movesPrices = setup.Grid is not null || setup.MovesPrices();
        foreach (
            var conduct in setup
                .Portfolios.Select(portfolio => movesPrices ? portfolio.Strategy.Conduct : (Conduct?)null)
                .Distinct()
        )
        {
            yield return conduct switch
            {
                Conduct.PriceTaker =>
                    "Price-takers do not allow for the fleet's effect on prices, so a large fleet can crowd out its own profit.",
                Conduct.Competitive => "Competitive owners take as given the prices that the whole fleet will cause.",
                Conduct.Strategic =>
                    "Strategic owners hold back to protect their prices, in each market on its own unless they plan jointly.",
                _ => "The fleet does not move prices.",
            };
        }

        foreach (var note in PriceHistoryNotes.Assumptions(setup))
            yield return note;

        if (
            setup.Portfolios.Where(portfolio => portfolio.Strategy.Bidder.IsScheduledByOperator).ToList()
            is [_, ..] scheduled
        )
            yield return $"The operator schedules the stores of {who ?? Who(scheduled)} a day ahead, on the true supply and whatever their forecast.";
        if (setup.Portfolios.Where(portfolio => portfolio.Strategy.Plan is not null).ToList() is [_, ..] planning)
            yield return $"A longer plan on the same forecast sets the end-of-day value of stored energy, and any capacity offer, for {who ?? Who(planning)}.";
        foreach (var note in PlanningNotes.Assumptions(setup, owners => who ?? Who(owners)))
            yield return note;
        if (setup.RealTimeOnlyAdds)
            yield return "Real time may only add to the day-ahead charge and discharge.";

        var (assets, onKernel) = (
            setup.Assets().Count(),
            setup.Portfolios.Sum(portfolio =>
                portfolio.Assets.Count(asset => ArbitrageSolvers.UsesKernel(asset, portfolio.Strategy.Solvers.Options))
            )
        );
        if (setup.Grid is null && setup.Services.Length == 0 && assets > 0 && who is null)
            yield return $"Solved by the exact kernel: {Counted(onKernel, "asset")}. By OR-Tools: {Counted(assets - onKernel, "asset")}.";
    }

    public static IEnumerable<string> ShortfallWarning(MarketSetup setup, Earnings total)
    {
        if (total.ShortfallMwh <= RoundingShareOfThroughput * (total.ChargedMwh + total.DischargedMwh))
            yield break;

        var settled = setup switch
        {
            { RealTime: not null } => "at the real-time price, as a financial position that can gain or lose.",
            { ImbalancePrices: null } =>
                "at the day-ahead price with no penalty. Set market.imbalance_price to charge one.",
            _ => "at the worse of the imbalance price and the day-ahead price.",
        };
        yield return $"{total.ShortfallMwh:#,0.0##} MWh of awards could not be met, and were settled {settled}";
    }

    /// <summary>Those releases took a self-schedule as met, even from another state than it was planned for.</summary>
    public static IEnumerable<string> PartialShortfallWarning(MarketSetup setup, RunChecks checks)
    {
        var hasFreeRealTime = setup.DayAhead is not null && setup.RealTime is not null && !setup.AwardsBind();
        var mayOpenElsewhere =
            setup.Grid is not null || setup.Portfolios.Any(portfolio => portfolio.Strategy.ChoosesEndOfDay);
        if (checks.HasDaysOfVersion1 && hasFreeRealTime && mayOpenElsewhere)
            yield return "shortfall_mwh may be too low: the release that began this run did not count what a "
                + "self-schedule misses when its day opens in another state than was expected. Run it afresh for that.";
    }

    public static IEnumerable<string> StoredEnergyWarning(MarketSetup setup, SavedAsset[] states)
    {
        var offTarget = setup.Assets().Zip(states, StoredEnergy.HasChanged).Count(hasChanged => hasChanged);
        if (offTarget > 0)
            yield return $"{Counted(offTarget, "asset")} ended away from initial_soc. Profit puts no value on the difference; see final_soc_mwh in assets.csv.";
    }

    private static string Who(IEnumerable<Portfolio> portfolios) =>
        portfolios.Select(portfolio => portfolio.Aggregator).Distinct().ToList() is var names && names.Count > 5
            ? Counted(names.Count, "aggregator")
            : string.Join(", ", names);

    private static IEnumerable<string> CustomBidNotes(
        MarketSetup setup,
        string? who,
        string when,
        Func<UserStrategyBidder, UserStrategy?> codeOf
    ) =>
        setup
            .Portfolios.GroupBy(portfolio =>
                portfolio.Strategy.Bidder is UserStrategyBidder bidder ? codeOf(bidder)?.Name : null
            )
            .Where(named => named.Key is not null)
            .Select(named =>
                $"Own strategy ({who ?? Who(named)}): the code named '{named.Key}' bids {when}, in place of the optimiser. Bids are cut to the asset's limits."
            );

    /// <summary>One note for each forecast in use, which names its market if the owner has another besides.</summary>
    private static IEnumerable<string> ForecastNotes(MarketSetup setup, string? who)
    {
        var owners = setup.Portfolios.GroupBy(portfolio =>
            (
                DayAhead: portfolio.Strategy.Forecast with
                {
                    Given = null,
                },
                RealTime: portfolio.Strategy.RealTimeForecast with
                {
                    Given = null,
                }
            )
        );
        foreach (var alike in owners)
        {
            var (dayAhead, realTime) = alike.Key;
            var names = who ?? Who(alike);
            if (dayAhead == realTime || setup.DayAhead is null)
            {
                yield return ForecastNote(setup, realTime, names);
                continue;
            }

            yield return ForecastNote(setup, dayAhead, $"{names}, a day ahead");
            yield return ForecastNote(setup, realTime, $"{names}, in real time");
        }
    }

    private static string ForecastNote(MarketSetup setup, Forecast forecast, string who) =>
        forecast.Method switch
        {
            ForecastMethod.Perfect when setup.Grid is not null =>
                $"Perfect foresight ({who}): bids rest on the load and renewable output that each market will clear on.",
            ForecastMethod.Perfect =>
                $"Perfect foresight ({who}): bids use the true prices before the fleet's impact. In a single market without price impact, this gives an upper bound on profit.",
            ForecastMethod.Noise =>
                $"Foresight with noise ({who}): bids use the true prices with an error whose standard deviation is {100 * forecast.ErrorShare:G4}%"
                    + (forecast.GrowthHours is { } hours ? $" from {hours:G4} hours ahead, and less before." : "."),
            ForecastMethod.File =>
                $"Own forecast ({who}): the files are taken as given. Nothing checks that they were made before gate closure.",
            ForecastMethod.Custom =>
                $"Own forecast ({who}): the code named '{forecast.Custom!.Name}' was shown only the prices cleared by gate closure. With no past, the first day is left out of the first market.",
            ForecastMethod.Stochastic =>
                $"No foresight ({who}): real-time bids come from a price model fitted to the last {Counted(forecast.Days, "day")}, and day-ahead bids from those days' mean.",
            _ =>
                $"No foresight ({who}): each day is backcast from the {(forecast.Days == 1 ? "day" : $"mean of the {forecast.Days:N0} days")} before. With no past, the first day is left out of the first market.",
        };
}
