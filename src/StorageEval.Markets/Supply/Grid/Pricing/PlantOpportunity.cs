using StorageEval.Core.Grids;

namespace StorageEval.Markets.Supply.Grid.Pricing;

/// <summary>
/// What each plant's best schedule would have earned at a day's prices, less what it did earn before uplift. With two markets
/// it is the larger of their figures: in real time, the day-ahead award is sunk and the commitment stands as delivered.
/// </summary>
internal static class PlantOpportunity
{
    /// <summary>Less money than this in one market's day comes from the solver's tolerances.</summary>
    public const double NegligibleAmount = 0.01;

    /// <summary>For generators, then renewable plants.</summary>
    public static double[] Of(DayAheadResult dayAhead, ClearedGrid? realTime)
    {
        var grid = dayAhead.Window.Grid;
        var inAuction = new GeneratorOpportunity(grid, dayAhead.WithLookahead());
        var tradedSteps = dayAhead.Day.Intervals.Length;
        var lost = ByPlant(grid, dayAhead.Day, unit => inAuction.LostDayAhead(unit, tradedSteps));
        if (realTime is null)
            return lost;

        var inRealTime = new GeneratorOpportunity(grid, realTime);
        return [.. lost.Zip(ByPlant(grid, realTime, inRealTime.LostInRealTime), Math.Max)];
    }

    private static double[] ByPlant(PowerGrid grid, ClearedGrid market, Func<int, double> ofGenerator)
    {
        var generators = Enumerable.Range(0, grid.Generators.Length).Select(ofGenerator);
        var renewables = grid.Renewables.Select((_, plant) => OfRenewable(grid, market, plant));
        return [.. generators.Concat(renewables).Select(amount => amount < NegligibleAmount ? 0 : amount)];
    }

    private static double OfRenewable(PowerGrid grid, ClearedGrid market, int index) =>
        market.Intervals.Sum(interval => OfRenewablePerHour(grid, interval, index)) * market.StepHours;

    /// <summary>
    /// Each MW above the plant's minimum is either made, and can then be downward reserve, or held as upward reserve.
    /// </summary>
    private static double OfRenewablePerHour(PowerGrid grid, GridInterval interval, int index)
    {
        var plant = grid.Renewables[index];
        var price = interval.Prices[plant.Bus];
        var earned = price * interval.RenewableMw[index];
        var bestUpPrice = 0.0;
        var bestDownPrice = 0.0;
        foreach (var (product, cleared) in grid.Reserves.Zip(interval.Reserves))
        {
            if (!plant.Reserves.Contains(product.Name))
                continue;
            earned += cleared.Price * cleared.RenewableMw[index];
            if (product.IsUp)
                bestUpPrice = Math.Max(bestUpPrice, cleared.Price);
            else
                bestDownPrice = Math.Max(bestDownPrice, cleared.Price);
        }

        var minMw = interval.Conditions.RenewableMinMw[index];
        var rangeMw = interval.Conditions.RenewableMaxMw[index] - minMw;
        var best = (price * minMw) + (rangeMw * Math.Max(price + bestDownPrice, bestUpPrice));
        return best - earned;
    }
}
