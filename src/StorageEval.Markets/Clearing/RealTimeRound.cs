using StorageEval.Core;
using StorageEval.Core.Time;
using StorageEval.Markets.Equilibrium;

namespace StorageEval.Markets.Clearing;

/// <summary>Runs a day of real time: rebids as they fall due, and an auction in each interval.</summary>
internal sealed class RealTimeRound(Auction auction, ISupplySide supply, Fleet fleet, Expectations expectations)
{
    private readonly HashSet<Holding> _bidCurves = [];

    /// <summary>The market at each node.</summary>
    public async Task<ClearedMarket[]> RunAsync(int day)
    {
        using var span = Telemetry.StartAuction(Auction.RealTime);
        var steps = auction.Clock.Days[day].Count;
        double[][] storageMw = [.. auction.Energy.Select(_ => new double[steps])];
        for (int from = 0, until; from < steps; from = until)
        {
            until = fleet.Holdings.Select(holding => NextRebid(holding, from, steps)).DefaultIfEmpty(steps).Min();
            await RebidAsync(
                [.. fleet.Holdings.Where(holding => from % StepsPerBid(holding, steps) == 0)],
                day,
                from,
                steps
            );
            await TradeAsync(day, from, until, storageMw);
        }

        return [.. auction.Energy.Select((record, node) => auction.Cleared(record, day, storageMw[node]))];
    }

    private int StepsPerBid(Holding holding, int steps) =>
        (int?)(holding.Strategy.RebidSeconds / Steps.Seconds(auction.Clock.Timeline.Step)) ?? steps;

    private int NextRebid(Holding holding, int step, int steps) =>
        Math.Min(steps, ((step / StepsPerBid(holding, steps)) + 1) * StepsPerBid(holding, steps));

    private async Task RebidAsync(Holding[] due, int day, int from, int steps)
    {
        var outlooks = await expectations.OutlooksAsync(auction, due, day, from);
        await Task.WhenAll(
            due.Select(holding =>
            {
                var outlook = outlooks[holding] with { Steps = NextRebid(holding, from, steps) - from };
                var bidsQuantities =
                    supply.TakesQuantities && (holding.Strategy.Bids == BidForm.Schedule || !auction.MovesPrices);

                // An equilibrium on a perfect forecast leaves nothing to come up. On any other, the price is found only by clearing.
                var isFirm =
                    outlook.Forecast is null
                    || (
                        bidsQuantities
                        && outlook.Equilibrium is not null
                        && holding.Strategy.Forecast.Method == ForecastMethod.Perfect
                    );
                if (
                    holding.Strategy.CustomRealTime is not null
                    || (!isFirm && (!bidsQuantities || outlook.Equilibrium is not null))
                )
                    _bidCurves.Add(holding);
                else
                    _bidCurves.Remove(holding);
                var quotes = auction
                    .Energy[holding.Portfolio.Node]
                    .Baseline.AsSpan(auction.Clock.Days[day].First + from, outlook.Steps)
                    .ToArray();
                return holding.AskAsync<Rebid, bool>(
                    new(outlook, Vectors.Plus(quotes, outlook.CarbonPrices?[..quotes.Length]), isFirm)
                );
            })
        );
    }

    /// <summary>Quantities do not depend on the clearing, so they are gathered for the whole stretch at once.</summary>
    private async Task TradeAsync(int day, int from, int until, double[][] storageMw)
    {
        var firmMw = await fleet.AskAllAsync(async holding =>
            _bidCurves.Contains(holding)
                ? null
                : Vectors.Sum(await holding.AskAsync<Deliver, double[]>(new(until - from)))
        );
        IntervalClearing[]? cleared = null;
        for (var step = from; step < until; step++)
        {
            var band = supply.Band(isRealTime: true, day, step);
            var bids = await Task.WhenAll(
                fleet.Holdings.Select(
                    async (holding, index) =>
                        firmMw[index] is { } quantities
                            ? new BidCurve(quantities[step - from], [])
                            : BidCurve.Sum(
                                await holding.AskAsync<NextInterval, BidCurve>(
                                    new(cleared?[holding.Portfolio.Node].Cut, band)
                                )
                            )
                )
            );
            cleared = await supply.ClearRealTimeAsync(day, step, fleet.ByNode(bids, BidCurve.Sum, BidCurve.Empty));
            for (var node = 0; node < cleared.Length; node++)
            {
                auction.Energy[node].Add(cleared[node].Price);
                storageMw[node][step] = cleared[node].StorageMw;
            }
        }

        await Task.WhenAll(
            _bidCurves.Select(holding =>
                holding.AskAsync<NextInterval, BidCurve>(new(cleared![holding.Portfolio.Node].Cut, null))
            )
        );
    }
}
