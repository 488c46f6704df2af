using StorageEval.Core.Assets;
using StorageEval.Markets.Beliefs;
using StorageEval.Markets.Beliefs.Forecasts;
using StorageEval.Markets.Participants;
using StorageEval.Markets.Participants.Storage;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Operator;

/// <summary>
/// The least memory that a portfolio's real-time policies hold. Each is a table with a value curve for each interval,
/// and a curve has about as many segments as there are intervals in the store's duration. So this solves a few.
/// </summary>
internal static class PolicyMemory
{
    private const int Samples = 8;

    // A run's forecasts and end states differ from those of the samples.
    private const double SureShare = 0.8;

    // No fleet with fewer assets times intervals is worth the solves.
    private const int FewAssetSteps = 20_000;

    public static double LeastBytes(MarketSetup setup, Portfolio portfolio)
    {
        if (setup.RealTime is not { } market || !KeepsTables(setup, portfolio.Strategy))
            return 0;
        var assets = Array.FindAll(portfolio.Assets, asset =>
            ArbitrageSolvers.UsesKernel(asset, portfolio.Strategy.Solvers.Options)
        );
        var daySteps = market.Days()[0].Count;
        var steps = (int)Math.Min(daySteps, portfolio.Strategy.RebidSeconds / market.StepSeconds ?? daySteps);

        // Awards narrow the curves, and may add a rebid at noon.
        if (setup.AwardsBind())
            return (double)assets.Length * ValueTable.LeastBytes(Math.Min(steps, daySteps / 2));
        if ((long)assets.Length * steps < FewAssetSteps)
            return (double)assets.Length * ValueTable.LeastBytes(steps);

        // The store with the shortest duration in each group stands for the group.
        var prices = FirstForecast(setup, portfolio.Strategy, daySteps);
        var chain = LastingChain(setup, portfolio.Strategy);
        var groups = assets.OrderBy(DurationHours).Chunk((assets.Length / Samples) + 1);
        return SureShare * groups.Sum(group => (double)group.Length * TableBytes(group[0]));

        long TableBytes(StorageAsset asset)
        {
            var frame = new PlanFrame(asset.InitialMwh, asset.InitialMwh, []);
            var problem = frame.At(asset, market.StepSeconds / 3600.0, prices);
            var table = chain is null
                ? new ArbitrageKernel().Values(problem, steps, new ValueTable())
                : StochasticRecursion.Solve(problem, chain, steps, new ValueTable());
            return table.Bytes;
        }
    }

    /// <summary>False wherever <see cref="OptimisingBidder.BidRealTime"/> may do without.</summary>
    private static bool KeepsTables(MarketSetup setup, Strategy strategy)
    {
        if (strategy.Bidder is not OptimisingBidder || setup.Supply.Design != AuctionDesign.ByInterval)
            return false;
        var forecast = strategy.RealTimeForecast;
        if (forecast.NeedsPast)
            return setup.DayAhead is not null || setup.RealTime!.Days().Count > 1;

        var mayHaveEquilibrium = strategy.Conduct != Conduct.PriceTaker && setup.MovesPrices();
        var bidsCurves = strategy.Bidder is CurveBidder && setup.RealTime!.Impact.MovesPrices();
        return !mayHaveEquilibrium || bidsCurves || forecast.Method != ForecastMethod.Perfect;
    }

    /// <summary>What the store can hold, over what it can move in an hour each way.</summary>
    private static double DurationHours(StorageAsset asset) =>
        (asset.MaxMwh - asset.MinMwh)
        / ((asset.ChargeMw * asset.ChargeEfficiency) + (asset.DischargeMw / asset.DischargeEfficiency));

    private static double[] FirstForecast(MarketSetup setup, Strategy strategy, int steps)
    {
        var forecast = strategy.RealTimeForecast;
        if (forecast.Given?.GetValueOrDefault(MarketNames.RealTime) is { } given)
            return given[..steps];
        var goesByDayAhead = forecast.NeedsPast && setup.DayAhead is not null;
        return goesByDayAhead ? DayAheadPrices(setup, steps) : setup.RealTime!.Baseline[0][..steps];
    }

    /// <summary>The chain of a stochastic forecast that has all the past it will get; null for any other.</summary>
    private static PriceChain? LastingChain(MarketSetup setup, Strategy strategy)
    {
        var market = setup.RealTime!;
        if (strategy.RealTimeForecast.Method != ForecastMethod.Stochastic || setup.DayAhead is null)
            return null;
        var days = market.Days();
        var pastSteps = days[Math.Min(strategy.RealTimeForecast.Days, days.Count - 1)].First;
        var deviations = Vectors.Plus(market.Baseline[0][..pastSteps], DayAheadPrices(setup, pastSteps), -1);
        return ChainFit.To(deviations, market.StepSeconds / 3600.0);
    }

    /// <summary>In the first real-time steps.</summary>
    private static double[] DayAheadPrices(MarketSetup setup, int steps)
    {
        var perStep = setup.DayAhead!.StepSeconds / setup.RealTime!.StepSeconds;
        return [.. Enumerable.Range(0, steps).Select(step => setup.DayAhead.Baseline[0][step / perStep])];
    }
}
