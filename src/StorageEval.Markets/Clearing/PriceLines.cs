using StorageEval.Markets.Auditing;
using StorageEval.Markets.Bidding;
using StorageEval.Markets.Equilibrium;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Clearing;

/// <summary>A supply side of one node, whose price falls from its history by the price impact.</summary>
internal sealed class PriceLines(MarketSetup setup, Auction? dayAhead, Auction? realTime) : ISupplySide
{
    private readonly double _chargeMw = setup.Assets().Sum(asset => asset.ChargeMw);
    private readonly double _dischargeMw = setup.Assets().Sum(asset => asset.DischargeMw);

    public bool TakesQuantities => true;

    public PriceBand Band(bool isRealTime, int day, int step)
    {
        // Deployed services can add as much again to what is traded, and the margin covers rounding.
        var (priceAt, reach) = (
            PriceAt(isRealTime ? realTime! : dayAhead!, day, step),
            setup.SellsServices() ? 2.001 : 1.001
        );
        var margin = 1e-9 * (1 + Math.Abs(priceAt(0)));
        return new(priceAt(reach * _dischargeMw) - margin, priceAt(-reach * _chargeMw) + margin);
    }

    public async Task<DayAheadClearing> ClearDayAheadAsync(int day, DayAheadBids[] bids)
    {
        var (curves, stores, serviceMw) = bids[0];
        var first = dayAhead!.Clock.Days[day].First;
        var (storeMw, convergence) = stores.Length == 0 ? ([], null) : await ScheduleAsync(day, curves, stores);
        var scheduledMw = stores.Length == 0 ? new double[curves.Length] : Vectors.Sum(storeMw);
        var node = new NodeClearing(
            [
                .. curves.Select(
                    (curve, step) =>
                        Clear(curve with { FirmMw = curve.FirmMw + scheduledMw[step] }, PriceAt(dayAhead, day, step))
                ),
            ],
            storeMw,
            [
                .. setup.Services.Select(
                    (service, index) =>
                        serviceMw[index]
                            .Select(
                                (mw, step) =>
                                    service.Baseline[0][first + step]
                                    - service.Impact.FallToZero(first + step, mw, service.Baseline[0][first + step])
                            )
                            .ToArray()
                ),
            ],
            [.. setup.Services.Select(_ => Enumerable.Repeat(1.0, curves.Length).ToArray())]
        );
        return new DayAheadClearing([node], convergence);
    }

    public Task<IntervalClearing[]> ClearRealTimeAsync(int day, int step, BidCurve[] bids) =>
        Task.FromResult<IntervalClearing[]>([Clear(bids[0], PriceAt(realTime!, day, step))]);

    public void Audit(int day, ClearedDay[] nodes, AuditLog log) =>
        MarketAudit.CheckPrices(setup, nodes[0], dayAhead?.Clock.Days[day].First, realTime?.Clock.Days[day].First, log);

    private static Func<double, double> PriceAt(Auction auction, int day, int step)
    {
        var index = auction.Clock.Days[day].First + step;
        return soldMw => auction.Energy[0].Baseline[index] - auction.Impact.Fall(index, soldMw);
    }

    private static IntervalClearing Clear(BidCurve curve, Func<double, double> priceAt)
    {
        var (cut, netMw) = curve.Cross(priceAt);
        return new(priceAt(netMw), netMw, cut);
    }

    /// <summary>The schedules of most welfare are those of competitive stores that face the true supply and everyone else's bids.</summary>
    private async Task<(double[][] StoreMw, Convergence? Convergence)> ScheduleAsync(
        int day,
        BidCurve[] curves,
        StoreOffer[] stores
    )
    {
        Func<double, double>[] residuals =
        [
            .. curves.Select((curve, step) => curve.ResidualPrice(PriceAt(dayAhead!, day, step))),
        ];
        double[] idlePrices = [.. residuals.Select(priceAt => priceAt(0))];
        var prices = Vectors.Plus(idlePrices, dayAhead!.CarbonPrices?[dayAhead.Clock.During(day)]);
        var outlook = new Outlook(prices, prices.Length, prices.Length, dayAhead.Clock.StepHours, []);
        var bloc = new Bloc(async blend => Reply.Sum(await PlanAsync(blend)), null);
        var response = new PriceResponse(
            prices,
            (step, mw) => idlePrices[step] - residuals[step](mw),
            _dischargeMw + _chargeMw
        );
        var convergence = await new EquilibriumSearch(response, outlook.StepHours, [bloc]).RunAsync(setup.Equilibrium);
        return (Array.ConvertAll(await PlanAsync(bloc.Blend()), reply => reply.SoldMw), convergence);

        async Task<Reply[]> PlanAsync(WeightedPrices[] blend)
        {
            var chunks = stores
                .Chunk((stores.Length / (4 * Environment.ProcessorCount)) + 1)
                .Select(chunk =>
                    Task.Run(() =>
                        Array.ConvertAll(chunk, store =>
                            new Planner(store.Asset, store.Solver, new BidRequest(outlook, store.Frame)).ReplyTo(blend)
                        )
                    )
                );
            return [.. (await Task.WhenAll(chunks)).SelectMany(replies => replies)];
        }
    }
}
