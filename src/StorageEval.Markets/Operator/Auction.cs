using NodaTime;
using StorageEval.Markets.Beliefs;
using StorageEval.Markets.Beliefs.Forecasts;
using StorageEval.Markets.Participants;
using StorageEval.Markets.Rules;

namespace StorageEval.Markets.Operator;

/// <summary>One market through the run: the prices that it has cleared at, and what bidders may expect of it.</summary>
internal sealed class Auction
{
    private readonly MarketSetup _setup;
    private readonly PriceHistory _history;
    private readonly Auction? _dayAhead;

    /// <inheritdoc cref="Forecaster.RepeatedDay"/>
    private int? _repeatedDay;

    private Auction(MarketSetup setup, string name, PriceHistory history, ServiceMarket[] services, Auction? dayAhead)
    {
        _setup = setup;
        _history = history;
        _dayAhead = dayAhead;
        IsRealTime = name == MarketNames.RealTime;
        Clock = new MarketClock(history);
        ServiceMarkets = services;
        MovesPrices =
            setup.Supply.Design == AuctionDesign.CoOptimised
            || history.Impact.MovesPrices()
            || services.Any(service => service.Impact.MovesPrices());
        Energy = Array.ConvertAll(history.Baseline, EnergyRecord);
        Services =
        [
            .. Energy.Select(
                (_, node) =>
                    Array.ConvertAll(services, service => new PriceRecord(service.Terms.Name, service.Baseline[node]))
            ),
        ];

        PriceRecord EnergyRecord(double[] baseline) =>
            new(name, Array.ConvertAll(baseline, history.Limits.Clamp)) { UnlimitedBaseline = baseline };
    }

    public bool IsRealTime { get; }

    public MarketClock Clock { get; }

    public PriceImpact Impact => _history.Impact;

    public ServiceMarket[] ServiceMarkets { get; }

    public bool MovesPrices { get; }

    /// <summary>By node.</summary>
    public PriceRecord[] Energy { get; }

    /// <summary>By node and service.</summary>
    public PriceRecord[][] Services { get; }

    /// <summary>Set for a day-ahead market in which owners price their offers of services.</summary>
    public TrackRecords? TrackRecords { get; set; }

    public int DaysCleared => Clock.Days.Count(day => day.End <= Energy[0].Known);

    public IEnumerable<PriceRecord> Records => Energy.Concat(Services.SelectMany(node => node));

    /// <summary>Null if the run has no such market.</summary>
    public static Auction? DayAhead(MarketSetup setup) =>
        setup.DayAhead is { } history ? new Auction(setup, MarketNames.DayAhead, history, setup.Services, null) : null;

    /// <summary>Null if the run has no such market.</summary>
    public static Auction? RealTime(MarketSetup setup, Auction? dayAhead) =>
        setup.RealTime is { } history ? new Auction(setup, MarketNames.RealTime, history, [], dayAhead) : null;

    public bool ImpactIsForeseenBy(Strategy strategy) => MovesPrices && strategy.Conduct != Conduct.PriceTaker;

    public Forecast ForecastOf(Strategy strategy) => IsRealTime ? strategy.RealTimeForecast : strategy.Forecast;

    /// <summary>Whether a past day's cleared prices are still held.</summary>
    public bool Remembers(int day) => Clock.Days[day].First >= Energy[0].FirstRemembered;

    /// <summary>
    /// The same market, in which owners who forecast from the past expect one past day to come again.
    /// </summary>
    public Auction Repeating(int pastDay)
    {
        var repeating = (Auction)MemberwiseClone();
        repeating._repeatedDay = pastDay;
        return repeating;
    }

    /// <summary>
    /// What was expected of a past day's energy prices without the fleet, as its day-ahead auction closed; null if
    /// nothing.
    /// </summary>
    public double[]? PastForecast(Forecast forecast, string owner, int node, int day)
    {
        if (forecast.NeedsPast && day == 0)
            return null;

        var steps = Clock.Days[day];
        var before = Energy[node].AsOf(steps.First);
        var dayAhead = _dayAhead?.Energy[node].AsOf(_dayAhead.Clock.Days[day].First);
        var forecaster = ForecasterOf(forecast, owner, node, Clock.GateClosure(day), withImpact: false);
        var (prices, _) = forecaster.Make(IsRealTime ? AsOfLastNoon(before) : before, dayAhead, steps.First, steps.End);
        return prices is null ? null : Array.ConvertAll(prices, _history.Limits.Clamp);
    }

    /// <summary>What an aggregator expects at a node, as it bids on a day for a range of the run's steps.</summary>
    /// <remarks>Real time is seen from its first step, unless it is asked for as the day-ahead auction
    /// closes.</remarks>
    public MarketView ViewOf(
        Portfolio bidder,
        int node,
        int day,
        Range steps,
        bool withImpact,
        bool atGateClosure = false
    )
    {
        var first = steps.Start.Value;
        var end = steps.End.Value;
        var forecast = ForecastOf(bidder.Strategy);
        var (prices, chain) = Forecast(forecast, bidder.Aggregator, node, day, steps, withImpact, atGateClosure);
        var isCoOptimised = _setup.Supply.Design == AuctionDesign.CoOptimised;
        var learnsFromTrials = isCoOptimised && !withImpact && prices is not null;

        // Only the operator can hold a store to its awards of services, or to those that real time only adds to.
        if (isCoOptimised && (_setup.SellsServices() || _setup.RealTimeOnlyAdds))
            chain = null;

        var trackRecord = TrackRecords?.Of(bidder);
        var deliveryForecast = _setup.RealTime is null ? forecast : bidder.Strategy.RealTimeForecast;
        var carbonPrices = _setup.CarbonPricesIn(_history, steps);
        var services = Array.ConvertAll(ServiceMarkets, service => service.Terms.During(steps));
        return new MarketView(
            prices is null ? null : Vectors.Plus(prices, carbonPrices),
            end - first,
            end - first,
            Clock.StepHours,
            services
        )
        {
            FirstStep = first,
            Design = _setup.Supply.Design,
            StateOfCharge = _setup.StateOfCharge,
            KnowsActuals = forecast.SeesPastGateClosure,
            ForecastBias = learnsFromTrials ? BiasOf(prices!, forecast, node, day, steps) : null,
            MovesPrices = MovesPrices,
            Capacity = IsRealTime ? null : _setup.Capacity?.Terms.During(steps),
            CarbonPrices = carbonPrices,
            Chain = chain,
            TrackRecord = trackRecord,
            RepeatsPastDay = _repeatedDay is not null && deliveryForecast.AveragesPast,
            SlotOfStep = trackRecord is null ? [] : [.. Enumerable.Range(first, end - first).Select(Clock.SlotOf)],
        }.HeldWithin(_history.Limits);
    }

    /// <summary>A real-time view's forecast, moved by as much as the fleet moved the day-ahead prices.</summary>
    public EquilibriumView WithDayAheadImpact(MarketView view, int node)
    {
        var dayAhead = _dayAhead!.Energy[node];
        var withFleet = dayAhead.PastOnStepsOf(Energy[node], view.FirstStep, withImpact: true);
        var impact = Vectors.Plus(
            withFleet,
            dayAhead.PastOnStepsOf(Energy[node], view.FirstStep, withImpact: false),
            -1
        );
        var prices = Vectors.Plus(view.Forecast!, impact);
        return new EquilibriumView([new WeightedPrices(prices, 1)], prices, prices);
    }

    /// <summary>How far an entry of a view's prices drops if the fleet sells so much of it.</summary>
    public double PriceDrop(MarketView view, int entry, double soldMw)
    {
        var (product, step) = Math.DivRem(entry, view.Horizon);
        if (product == 0)
        {
            var drop = Impact.PriceDrop(view.FirstStep + step, soldMw);
            if (view.UnlimitedForecast is not { } unlimited)
                return drop;
            return _history.Limits.Clamp(unlimited[step]) - _history.Limits.Clamp(unlimited[step] - drop);
        }

        return ServicePriceFloor.PriceDrop(
            ServiceMarkets[product - 1].Impact,
            view.FirstStep + step,
            soldMw,
            view.Forecast![entry]
        );
    }

    /// <summary>A day of one of this auction's records, once it has been cleared.</summary>
    public ClearedMarket Cleared(PriceRecord record, int day, double[] storageMw)
    {
        var steps = Clock.During(day);
        return new ClearedMarket(
            Clock.StepHours,
            record.Past(withImpact: true)[steps].ToArray(),
            record.Baseline[steps],
            storageMw
        );
    }

    /// <summary>The day-ahead auction closes before the last afternoon that a real-time record holds.</summary>
    private PriceRecord AsOfLastNoon(PriceRecord record)
    {
        var lastDay = Clock.Days.Count(day => day.End <= record.Known) - 1;
        return lastDay < 0 ? record : record.AsOf(Clock.Days[lastDay].First + Clock.StepsBeforeNoon(lastDay));
    }

    /// <summary>Energy prices, followed by those of each service.</summary>
    private ForecastPrices Forecast(
        Forecast forecast,
        string owner,
        int node,
        int day,
        Range steps,
        bool withImpact,
        bool atGateClosure = false
    )
    {
        if (atGateClosure && forecast.NeedsPast && Energy[node].Known == 0)
            return default;

        var first = steps.Start.Value;
        var end = steps.End.Value;
        var known = atGateClosure ? AsOfLastNoon(Energy[node]) : Energy[node];
        var issued = IsRealTime && !atGateClosure ? Clock.Timeline.StartOf(first) : Clock.GateClosure(day);
        var forecaster = ForecasterOf(forecast, owner, node, issued, withImpact);
        var energy = forecaster.Make(known, _dayAhead?.Energy[node], first, end);
        if (energy.Prices is null || ServiceMarkets.Length == 0)
            return energy;
        var services = Services[node].SelectMany(record => forecaster.Make(record, null, first, end).Prices!);
        return energy with { Prices = [.. energy.Prices, .. services] };
    }

    private Forecaster ForecasterOf(Forecast forecast, string owner, int node, Instant issued, bool withImpact) =>
        new(Clock, forecast, issued, withImpact, _setup.Seed, $"noise/{_setup.Draw}/{owner}")
        {
            Node = _setup.Nodes[node],
            RepeatedDay = _repeatedDay,
        };

    /// <summary>See <see cref="MarketView.ForecastBias"/>. A forecast from the past says no more than the past conditions do.</summary>
    private double[]? BiasOf(double[] prices, Forecast forecast, int node, int day, Range steps)
    {
        var known = forecast.Method switch
        {
            ForecastMethod.Noise => ByMethod(ForecastMethod.Perfect),
            ForecastMethod.File or ForecastMethod.Custom when IsRealTime => _dayAhead!
                .Energy[node]
                .PastOnStepsOf(Energy[node], steps.Start.Value, withImpact: false),
            ForecastMethod.File or ForecastMethod.Custom => ByMethod(ForecastMethod.Backcast),
            _ => null,
        };
        return known is null ? null : Vectors.Plus(prices, known, -1);

        double[]? ByMethod(ForecastMethod method) =>
            Forecast(new Forecast(method), owner: "", node, day, steps, withImpact: false).Prices;
    }
}
