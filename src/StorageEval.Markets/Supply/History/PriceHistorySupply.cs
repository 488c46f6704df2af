using StorageEval.Core.Auditing;
using StorageEval.Core.Time;
using StorageEval.Markets.Beliefs;
using StorageEval.Markets.Beliefs.Equilibrium;
using StorageEval.Markets.Participants;
using StorageEval.Markets.Rules;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Supply.History;

/// <summary>The setup's own price histories, as the rest of the market.</summary>
internal sealed class PriceHistoryModel : ISupplyModel
{
    public AuctionDesign Design => AuctionDesign.ByInterval;

    public ISupplySide Open(MarketSetup setup) => new PriceHistorySupply(setup);
}

/// <summary>A supply side of one node, whose price drops from its history by the price impact.</summary>
internal sealed class PriceHistorySupply(MarketSetup setup) : ISupplySide
{
    /// <summary>
    /// The fleet's ratings are stretched by this share, and a band's prices by the next, to cover rounding.
    /// </summary>
    private const double RatingMargin = 0.001;

    private const double PriceMargin = 1e-9;

    private readonly double _chargeMw = setup.Assets().Sum(asset => asset.ChargeMw);
    private readonly double _dischargeMw = setup.Assets().Sum(asset => asset.DischargeMw);
    private readonly IReadOnlyList<StepRange> _dayAheadDays = setup.DayAhead?.Days() ?? [];
    private readonly IReadOnlyList<StepRange> _realTimeDays = setup.RealTime?.Days() ?? [];

    public PriceBand DayAheadBand(int day, int step) => BandOf(DayAheadLine(day, step));

    public PriceBand RealTimeBand(int day, int step) => BandOf(RealTimeLine(day, step));

    public async Task<DayAheadClearing> ClearDayAheadAsync(int day, DayAheadBids[] bids)
    {
        var (curves, stores, serviceMw) = bids[0];
        StoreSchedule[] schedules = [];
        Convergence? convergence = null;
        var scheduledMw = new double[curves.Length];
        if (stores.Length > 0)
        {
            (schedules, convergence) = await ScheduleAsync(day, curves, stores);
            scheduledMw = Vectors.Sum(schedules.Select(schedule => schedule.NetMw));
        }

        var energy = curves.Select(
            (curve, step) => Clear(curve with { FirmMw = curve.FirmMw + scheduledMw[step] }, DayAheadLine(day, step))
        );
        var servicePrices = setup.Services.Select((service, index) => ServicePrices(service, day, serviceMw[index]));
        var takenInFull = setup.Services.Select(_ => Array.ConvertAll(curves, _ => 1.0));
        return new DayAheadClearing(
            [new NodeClearing([.. energy], schedules, [.. servicePrices], [.. takenInFull])],
            convergence
        );
    }

    public Task<IntervalClearing[]> ClearRealTimeAsync(int day, int step, BidCurve[] bids) =>
        Task.FromResult<IntervalClearing[]>([Clear(bids[0], RealTimeLine(day, step))]);

    public ISupplyReport? CloseDay(int day, ClearedDay[] nodes, AuditLog log)
    {
        var firstDayAheadStep = setup.DayAhead is null ? 0 : _dayAheadDays[day].First;
        var firstRealTimeStep = setup.RealTime is null ? 0 : _realTimeDays[day].First;
        SupplyLineAudit.Check(setup, nodes[0], firstDayAheadStep, firstRealTimeStep, log);
        return null;
    }

    /// <summary>The price as a function of the fleet's net discharge.</summary>
    private static Func<double, double> SupplyLine(PriceHistory market, int step) =>
        soldMw => market.PriceAt(step, soldMw);

    private static IntervalClearing Clear(BidCurve curve, Func<double, double> priceAt)
    {
        var (point, netMw) = curve.Cross(priceAt);
        return new IntervalClearing(priceAt(netMw), netMw, point);
    }

    private Func<double, double> DayAheadLine(int day, int step) =>
        SupplyLine(setup.DayAhead!, _dayAheadDays[day].First + step);

    private Func<double, double> RealTimeLine(int day, int step) =>
        SupplyLine(setup.RealTime!, _realTimeDays[day].First + step);

    private PriceBand BandOf(Func<double, double> priceAt)
    {
        // Deployed services can add as much again to what is traded.
        var reach = (setup.SellsServices() ? 2 : 1) + RatingMargin;
        var margin = PriceMargin * (1 + Math.Abs(priceAt(0)));
        return new PriceBand(priceAt(reach * _dischargeMw) - margin, priceAt(-reach * _chargeMw) + margin);
    }

    private double[] ServicePrices(ServiceMarket service, int day, double[] soldMw)
    {
        var first = _dayAheadDays[day].First;
        return
        [
            .. soldMw.Select(
                (mw, step) =>
                    ServicePriceFloor.Price(service.Impact, first + step, mw, service.Baseline[0][first + step])
            ),
        ];
    }

    /// <summary>The stores' schedules, and how the search for them ended if there was one.</summary>
    private async Task<(StoreSchedule[] Schedules, Convergence? Convergence)> ScheduleAsync(
        int day,
        BidCurve[] curves,
        StoreOffer[] stores
    )
    {
        Func<double, double>[] supply = [.. curves.Select((_, step) => DayAheadLine(day, step))];
        var scheduling = new StoreScheduling(supply, curves, stores, setup.DayAhead!.Timeline().StepHours);
        if (scheduling.ClearedByInterval() is { } schedules)
            return (schedules, null);

        var steps = _dayAheadDays[day];
        var carbonPrices = setup.CarbonPricesIn(setup.DayAhead, steps.First..steps.End);
        return await scheduling.SearchAsync(carbonPrices, _dischargeMw + _chargeMw, setup.Equilibrium);
    }
}
