using StorageEval.Core.Grids;
using StorageEval.Markets;
using StorageEval.Markets.Beliefs.Forecasts;
using StorageEval.Markets.Participants;
using StorageEval.Markets.Participants.Storage;
using StorageEval.Markets.Supply.Grid;

namespace StorageEval.Studies.Common.Trading;

/// <summary>Why a fleet may have raised cost, or an owner lost money, as far as a run shows it.</summary>
internal static class LossReasons
{
    /// <summary>Less energy than this is the solver's noise.</summary>
    private const double NoticeableMwh = 1e-4;

    /// <summary>The same for power.</summary>
    private const double NoticeableMw = 1e-6;

    /// <summary>The comparison is null on a price history.</summary>
    public static IEnumerable<string> ForHigherCost(MarketSetup setup, OwnerResult fleet, GridComparison? comparison)
    {
        if (comparison is not null)
        {
            if (-comparison.WelfareChange <= comparison.GapCost)
                yield return "the rise is within the commitment gap, so lower market.day_ahead.mip_gap to tell";
            if (comparison.Change(run => run.ReserveShortageMwh + run.SurplusMwh()) < -NoticeableMwh)
                yield return "the fleet cut a reserve shortage or a surplus, whose penalties the clearing weighs but "
                    + "this cost leaves out";
        }

        foreach (var reason in OfOwners(setup, setup.Portfolios, fleet))
            yield return reason;
        if (setup.Portfolios.Any(portfolio => !HasForesight(setup, portfolio.Strategy)))
            yield return "bids rest on an imperfect forecast";
        if (setup.Portfolios.Any(portfolio => portfolio.Strategy.Bidder is UserStrategyBidder))
            yield return "a strategy of your own bids";
        if (setup.Portfolios.Any(portfolio => BidsAs(Conduct.Strategic, setup, portfolio.Strategy)))
            yield return "strategic owners withhold to move prices, and do not aim at the least cost";
        if (setup.Grid is not { } grid)
            yield break;

        if (HasForecastErrors(grid))
            yield return "units and storage were scheduled on an imperfect forecast, from which real time departed";
        if (grid.Grid.Generators.Any(IsNonConvex))
            yield return "starts and minimum outputs make costs non-convex, so prices do not show all that a schedule "
                + "costs, and one day's commitment can leave the next a dearer start";
    }

    public static IEnumerable<string> ForLoss(MarketSetup setup, Portfolio[] portfolios, OwnerResult owner)
    {
        foreach (var reason in OfOwners(setup, portfolios, owner))
            yield return reason;
        var othersHerd = setup.Portfolios.Any(portfolio =>
            portfolio.Aggregator != owner.Name && BidsAs(Conduct.PriceTaker, setup, portfolio.Strategy)
        );
        if (othersHerd && !portfolios.Any(portfolio => BidsAs(Conduct.PriceTaker, setup, portfolio.Strategy)))
            yield return "other owners are price-takers, whose herding moves its prices";
        if (setup.Portfolios.Any(portfolio => BidsAs(Conduct.Strategic, setup, portfolio.Strategy)))
            yield return "strategic withholding moves prices away from those that were planned on";
        if (setup.Grid is not { } grid)
            yield break;

        if (HasForecastErrors(grid))
            yield return "the day-ahead market cleared on an imperfect forecast, from which real time departed";
        if (grid.Grid.Generators.Any(IsNonConvex))
            yield return "prices are non-convex: with starts and minimum outputs they need not pay for a schedule that "
                + "lowers cost, and storage gets no uplift (see lost_opportunity)";
    }

    /// <summary>The operator schedules on the true supply, whatever the owner's forecast; real time goes by that.</summary>
    public static bool HasForesight(MarketSetup setup, Strategy strategy)
    {
        var foreseesDayAhead =
            setup.DayAhead is null
            || strategy.Bidder.IsScheduledByOperator
            || strategy.Forecast.Method == ForecastMethod.Perfect;
        var foreseesRealTime = setup.RealTime is null || strategy.RealTimeForecast.Method == ForecastMethod.Perfect;
        return foreseesDayAhead && foreseesRealTime;
    }

    private static IEnumerable<string> OfOwners(MarketSetup setup, Portfolio[] portfolios, OwnerResult result)
    {
        if (portfolios.Any(portfolio => BidsAs(Conduct.PriceTaker, setup, portfolio.Strategy)))
            yield return "price-takers plan on the prices without the fleet, and herd into the same hours";
        if (portfolios.Any(portfolio => portfolio.Assets.Any(asset => asset.SelfDischargePerHour > 0)))
            yield return "self-discharge loses energy even from an idle store, and its end state makes it buy that back";
        if (result.EndsElsewhere)
            yield return result.StoredEnergyValue is null
                ? "the end state is not the initial one, and no value is put on the difference"
                : "the end state is not the initial one, and the difference is valued at the last day's mean price, not "
                    + "at what it was traded for";
        if (result.Earned.ShortfallMwh > NoticeableMwh)
            yield return "some awards could not be met";
        if (setup.CarbonPrices is not null)
            yield return "plans weigh a carbon price that the market does not pay";
    }

    private static bool IsLeftToOperator(MarketSetup setup, Strategy strategy) =>
        strategy.Bidder.IsScheduledByOperator && setup.RealTime is null;

    private static bool BidsAs(Conduct conduct, MarketSetup setup, Strategy strategy)
    {
        var movesPrices = setup.Grid is not null || setup.MovesPrices();
        return movesPrices && strategy.Conduct == conduct && !IsLeftToOperator(setup, strategy);
    }

    private static bool IsNonConvex(Generator unit)
    {
        var hasFixedCosts = unit.Curve[0].CostPerHour != 0 || unit.Starts.Any(start => start.Cost > 0);
        return !unit.MustRun && (unit.MinMw() > 0 || hasFixedCosts);
    }

    private static bool HasForecastErrors(GridSetup grid)
    {
        if (grid.RealTime is not { } realTime)
            return false;
        foreach (var (forecast, actual) in grid.Forecasts.Zip(realTime.Actuals))
        {
            var seconds = Math.Min(forecast.Seconds(), actual.Seconds());
            for (var second = 0L; second + grid.Rules.StepSeconds <= seconds; second += grid.Rules.StepSeconds)
            {
                var expected = forecast.Mean(second, grid.Rules.StepSeconds);
                for (var within = 0L; within < grid.Rules.StepSeconds; within += realTime.StepSeconds)
                {
                    if (Math.Abs(actual.Mean(second + within, realTime.StepSeconds) - expected) > NoticeableMw)
                        return true;
                }
            }
        }

        return false;
    }
}
