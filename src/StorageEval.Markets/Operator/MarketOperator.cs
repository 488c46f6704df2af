using StorageEval.Markets.Beliefs;
using StorageEval.Markets.Beliefs.Forecasts;
using StorageEval.Markets.Beliefs.Trials;
using StorageEval.Markets.Participants.Aggregators;
using StorageEval.Markets.Participants.Assets;
using StorageEval.Markets.Participants.LongPlans;
using StorageEval.Markets.Supply;

namespace StorageEval.Markets.Operator;

/// <summary>
/// Owns a run's clock. Each day it clears capacity if a month opens, then the day-ahead auction, then real time, and
/// has the day settled and audited.
/// </summary>
internal sealed class MarketOperator
{
    private readonly MarketSetup _setup;
    private readonly Fleet _fleet;
    private readonly Auction? _dayAhead;
    private readonly Auction? _realTime;
    private readonly CapacityAuction? _capacity;
    private readonly ISupplySide _supply;
    private readonly Expectations _expectations;
    private readonly DayAheadRound? _dayAheadRound;
    private int _day;

    public MarketOperator(MarketSetup setup, Func<IAggregatorActor> newAggregator)
    {
        _setup = setup;
        _fleet = new Fleet(setup, newAggregator);
        _supply = setup.Supply.Open(setup);
        _dayAhead = Auction.DayAhead(setup);
        _realTime = Auction.RealTime(setup, _dayAhead);
        _expectations = new Expectations(setup, _fleet, _supply as ITrialMarket);
        if (_dayAhead is null)
            return;

        if (setup.SellsServices() && setup.Supply.Design == AuctionDesign.ByInterval)
            _dayAhead.TrackRecords = new TrackRecords(_dayAhead, _realTime);
        var atGateClosure = new DayAheadExpectations(setup, _fleet, _expectations, _dayAhead, _realTime);
        if (setup.Capacity is { } capacity)
            _capacity = new CapacityAuction(capacity, _dayAhead, _fleet, atGateClosure);
        var servicesClearAlone = setup.Services.Length > 0 && setup.Supply.Design == AuctionDesign.ByInterval;
        var services = servicesClearAlone ? new ServiceAuction(_dayAhead, _fleet, atGateClosure) : null;
        _dayAheadRound = new DayAheadRound(_dayAhead, _capacity, _supply, _fleet, atGateClosure, services);
    }

    private Auction FirstAuction => (_dayAhead ?? _realTime)!;

    private Auction DeliveryAuction => (_realTime ?? _dayAhead)!;

    /// <inheritdoc cref="IOperatorActor.OpenAsync"/>
    public Task OpenAsync(MarketState? saved)
    {
        if (saved is null)
            return _fleet.AssignAsync([.. _setup.Assets().Select(SavedAsset.Initial)]);

        _day = saved.Day;
        _capacity?.Standing = saved.Capacity;
        _supply.Restore(saved.Supply);
        foreach (var ((clock, record), prices) in PriceRecords().Zip(saved.PastPrices))
            record.Restore(_day == 0 ? 0 : clock.Days[_day - 1].End, prices);
        return _fleet.AssignAsync(saved.Assets);
    }

    /// <inheritdoc cref="IOperatorActor.ViewAsync"/>
    public Task<LongView[]> ViewAsync(string aggregator, int days)
    {
        var auction = FirstAuction;
        var steps = auction.Clock.Days[_day].First..auction.Clock.EndOf(_day, days - 1);
        return Task.WhenAll(
            _fleet.Portfolios.Where(bidder => bidder.Portfolio.Aggregator == aggregator).Select(ViewOfAsync)
        );

        async Task<LongView> ViewOfAsync(PortfolioShards bidder)
        {
            var withImpact = !auction.ImpactIsForeseenBy(bidder.Strategy);
            var view = auction.ViewOf(bidder.Portfolio, bidder.Node, _day, steps, withImpact);
            var openings = Array.ConvertAll(await bidder.SaveAsync(), asset => asset.Opening);
            var capacityIsSold = _capacity is not null && _capacity.HasSoldMonthOf(_day);
            return new LongView(
                view,
                Array.ConvertAll(openings, opening => opening.ExpectedSocMwh),
                capacityIsSold ? Array.ConvertAll(openings, opening => opening.CapacityMw) : null
            );
        }
    }

    /// <inheritdoc cref="IOperatorActor.RunNextDayAsync"/>
    public async Task<DayResult> RunNextDayAsync(Dictionary<string, DailyTarget> targets)
    {
        _expectations.Searches.Clear();
        await OpenDayAsync(targets);

        var capacity = _capacity is null ? null : await _capacity.RunAsync(_day);
        var dayAhead = _dayAheadRound is null ? null : await _dayAheadRound.RunAsync(_day);
        var realTime = _realTime is null
            ? null
            : await new RealTimeRound(_realTime, _supply, _fleet, _expectations, _day)
            {
                CommitsAtGateClosure = _setup.AwardsBind() && !_setup.RealTimeOnlyAdds,
            }.RunAsync();

        var date = $"{FirstAuction.Clock.Days[_day].Date:uuuu-MM-dd}";
        var imbalancePrices = _setup.ImbalancePrices?[FirstAuction.Clock.During(_day)];
        var nodes = new ClearedDay[_setup.Nodes.Length];
        for (var node = 0; node < nodes.Length; node++)
            nodes[node] = new ClearedDay(
                date,
                dayAhead?[node].Energy,
                realTime?[node],
                AsHeld(dayAhead?[node].Services ?? [], node),
                imbalancePrices
            );

        var settled = await new SettlementRound(_setup, _supply, _fleet).RunAsync(_day, nodes);
        _day++;
        return settled with { Capacity = capacity, Equilibria = [.. _expectations.Searches] };
    }

    /// <inheritdoc cref="IOperatorActor.StateAsync"/>
    public async Task<MarketState> StateAsync()
    {
        // A custom forecast sees the whole past, but a run that has one is never resumed.
        var days = _setup
            .Portfolios.Select(portfolio => portfolio.Strategy)
            .Select(strategy => Math.Max(strategy.Forecast.Days, strategy.RealTimeForecast.Days))
            .DefaultIfEmpty()
            .Max();
        if (_dayAhead?.TrackRecords is not null)
            days = Math.Max(days, TrackRecords.DaysRemembered);
        var pastPrices = PriceRecords().Select(one => one.Record.Latest(one.Clock.StepsRemembered(days)));
        return new MarketState(_day, await _fleet.SaveAsync(), [.. pastPrices], _capacity?.Standing, _supply.Save());
    }

    /// <summary>In the order in which a state holds their past.</summary>
    private IEnumerable<(MarketClock Clock, PriceRecord Record)> PriceRecords() =>
        new[] { _dayAhead, _realTime }
            .OfType<Auction>()
            .SelectMany(auction => auction.Records.Select(record => (auction.Clock, record)));

    private Task<bool[][]> OpenDayAsync(Dictionary<string, DailyTarget> targets)
    {
        var clock = DeliveryAuction.Clock;
        var endIsUncertain = _dayAhead is not null && _realTime is not null && !_setup.AwardsBind();
        var terms = new DayTerms(
            clock.Days[_day].Count,
            clock.StepHours,
            HasRealTime: _realTime is not null,
            GateClosureStep: endIsUncertain ? clock.StepsBeforeNoon(_day) : null,
            _setup.AwardsBind(),
            _setup.RealTimeOnlyAdds
        )
        {
            Design = _setup.Supply.Design,
        };
        return _fleet.AskAllAsync(bidder =>
            bidder.AskEachAsync<OpenDay, bool>(shard => new(terms, TargetsOf(bidder, shard)))
        );

        DailyTarget?[]? TargetsOf(PortfolioShards bidder, int shard)
        {
            if (targets.Count == 0)
                return null;
            return Array.ConvertAll(bidder.Portfolio.Assets[bidder.AssetsOf(shard)], asset =>
                targets.GetValueOrDefault(asset.Name)
            );
        }
    }

    /// <summary>A node's services, each with what was held of it where the supply side cleared it again.</summary>
    private ClearedService[] AsHeld(ClearedService[] awarded, int node)
    {
        if (awarded.Length == 0 || (_supply as ICoOptimisingSupply)?.ServicesHeld(node) is not [_, ..] held)
            return awarded;
        return [.. awarded.Zip(held, (service, market) => service with { Held = market })];
    }
}
