using StorageEval.Markets.Forecasting;

namespace StorageEval.Markets.Clearing;

/// <summary>One market through the run: the prices that it has cleared at, and what bidders may expect of it.</summary>
internal sealed class Auction
{
    public const string DayAhead = "day_ahead";
    public const string RealTime = "real_time";

    private readonly MarketSetup _setup;
    private readonly Auction? _earlier;

    /// <summary>The day-ahead market, or the real-time market after <paramref name="earlier"/>, if there is one.</summary>
    public Auction(MarketSetup setup, bool isRealTime, Auction? earlier = null)
    {
        var history = (isRealTime ? setup.RealTime : setup.DayAhead)!;
        (_setup, _earlier, IsRealTime, Impact, Clock) = (
            setup,
            earlier,
            isRealTime,
            history.Impact,
            new MarketClock(history)
        );
        CarbonPrices = setup
            .CarbonPrices?.Chunk(setup.CarbonPrices.Length / Clock.Timeline.Count)
            .Select(within => within.Average())
            .ToArray();
        ServiceMarkets = isRealTime ? [] : setup.Services;
        MovesPrices = Impact.MovesPrices() || ServiceMarkets.Any(service => service.Impact.MovesPrices());
        Energy = [.. history.Baseline.Select(baseline => new PriceRecord(isRealTime ? RealTime : DayAhead, baseline))];
        Services =
        [
            .. Energy.Select(
                (_, node) =>
                    ServiceMarkets
                        .Select(service => new PriceRecord(service.Terms.Name, service.Baseline[node]))
                        .ToArray()
            ),
        ];
    }

    public bool IsRealTime { get; }

    public MarketClock Clock { get; }

    public PriceImpact Impact { get; }

    public ServiceMarket[] ServiceMarkets { get; }

    public bool MovesPrices { get; }

    /// <inheritdoc cref="MarketSetup.CarbonPrices"/>
    public double[]? CarbonPrices { get; }

    /// <summary>By node.</summary>
    public PriceRecord[] Energy { get; }

    /// <summary>By node and service.</summary>
    public PriceRecord[][] Services { get; }

    public IEnumerable<PriceRecord> Records => Energy.Concat(Services.SelectMany(node => node));

    public bool ImpactIsForeseenBy(Strategy strategy) => MovesPrices && strategy.Conduct != Conduct.PriceTaker;

    /// <summary>What an aggregator expects at a node, as it bids during a day for the run's steps from <paramref name="first"/> up to <paramref name="end"/>.</summary>
    public Outlook OutlookOf(Portfolio bidder, int node, int day, int first, int end, bool withImpact)
    {
        var issued = IsRealTime ? Clock.Timeline.StartOf(first) : Clock.GateClosure(day);
        var forecaster = new Forecaster(
            Clock,
            bidder.Strategy.Forecast,
            issued,
            withImpact,
            _setup.Seed,
            $"noise/{_setup.Draw}/{bidder.Aggregator}"
        )
        {
            Node = _setup.Nodes[node],
        };
        var (prices, chain) = forecaster.Make(Energy[node], _earlier?.Energy[node], first, end);
        if (prices is not null && CarbonPrices is not null)
            prices = Vectors.Plus(prices, CarbonPrices.AsSpan(first..end));
        if (prices is not null && ServiceMarkets.Length > 0)
            prices =
            [
                .. prices,
                .. Services[node].SelectMany(record => forecaster.Make(record, null, first, end).Prices!),
            ];
        return new Outlook(
            prices,
            end - first,
            end - first,
            Clock.StepHours,
            [.. ServiceMarkets.Select(service => service.Terms.During(first..end))]
        )
        {
            FirstStep = first,
            Capacity = IsRealTime ? null : _setup.Capacity?.Terms.During(first..end),
            CarbonPrices = CarbonPrices?[first..end],
            Chain = chain,
            OperatorChoosesServices = _setup.Grid is not null,
        };
    }

    /// <summary>How far an entry of an outlook's prices falls if the fleet sells so much of it.</summary>
    public double Fall(Outlook outlook, int first, int entry, double soldMw)
    {
        var (product, step) = Math.DivRem(entry, outlook.Horizon);
        return product == 0
            ? Impact.Fall(first + step, soldMw)
            : ServiceMarkets[product - 1].Impact.FallToZero(first + step, soldMw, outlook.Forecast![entry]);
    }

    public ClearedMarket Cleared(PriceRecord record, int day, double[] storageMw) =>
        new(
            Clock.StepHours,
            record.Past(withImpact: true)[Clock.During(day)].ToArray(),
            record.Baseline[Clock.During(day)],
            storageMw
        );
}
