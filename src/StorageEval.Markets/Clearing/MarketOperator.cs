using StorageEval.Markets.Auditing;
using StorageEval.Markets.Equilibrium;
using StorageEval.Markets.Forecasting;
using StorageEval.Markets.Grid;

namespace StorageEval.Markets.Clearing;

/// <summary>Owns a run's clock: each day it clears capacity if a month opens, the day-ahead auction, then real time, and settles.</summary>
internal sealed class MarketOperator
{
    private readonly MarketSetup _setup;
    private readonly Fleet _fleet;
    private readonly Auction? _dayAhead;
    private readonly Auction? _realTime;
    private readonly CapacityAuction? _capacity;
    private readonly GridSupply? _grid;
    private readonly ISupplySide _supply;
    private readonly Expectations _expectations;
    private int _day;

    public MarketOperator(MarketSetup setup, Func<IAggregatorActor> newAggregator)
    {
        _setup = setup;
        _fleet = new Fleet(
            [.. setup.Portfolios.Select(portfolio => new Holding(setup, portfolio, newAggregator))],
            setup.Nodes.Length
        );
        _dayAhead = setup.DayAhead is null ? null : new Auction(setup, isRealTime: false);
        _realTime = setup.RealTime is null ? null : new Auction(setup, isRealTime: true, _dayAhead);
        _expectations = new Expectations(setup, _fleet);
        _capacity = setup.Capacity is null
            ? null
            : new CapacityAuction(setup.Capacity, _dayAhead!, _fleet, _expectations);
        _grid = setup.Grid is null ? null : new GridSupply(setup.Grid, _dayAhead!.Clock.Days);
        _supply = (ISupplySide?)_grid ?? new PriceLines(setup, _dayAhead, _realTime);
    }

    private IEnumerable<Auction> Auctions => new[] { _dayAhead, _realTime }.OfType<Auction>();

    /// <inheritdoc cref="IOperatorActor.OpenAsync"/>
    public async Task OpenAsync(MarketState? saved)
    {
        if (saved is not null)
            Restore(saved);
        var (states, assigned) = (saved?.Assets ?? [.. _setup.Assets().Select(AssetState.Initial)], 0);
        await Task.WhenAll(
            _fleet.Holdings.Select(holding =>
                holding.AssignAsync(_setup, states[assigned..(assigned += holding.Portfolio.Assets.Length)])
            )
        );
    }

    /// <inheritdoc cref="IOperatorActor.ViewAsync"/>
    public Task<PlanningView[]> ViewAsync(string aggregator, int days)
    {
        var auction = Auctions.First();
        var (first, end) = (auction.Clock.Days[_day].First, auction.Clock.EndOf(_day, days - 1));
        return Task.WhenAll(
            _fleet
                .Holdings.Where(holding => holding.Portfolio.Aggregator == aggregator)
                .Select(async holding => new PlanningView(
                    auction.OutlookOf(
                        holding.Portfolio,
                        holding.Portfolio.Node,
                        _day,
                        first,
                        end,
                        withImpact: !auction.ImpactIsForeseenBy(holding.Strategy)
                    ),
                    [.. (await StatesOfAsync(holding)).Select(state => state.ExpectedSocMwh)]
                ))
        );
    }

    /// <inheritdoc cref="IOperatorActor.RunNextDayAsync"/>
    public async Task<DayResult> RunNextDayAsync(Dictionary<string, Guidance> guidance)
    {
        _expectations.Searches.Clear();
        await OpenDayAsync(guidance);
        var capacity = _capacity is null ? null : await _capacity.RunAsync(_day);
        var dayAhead = _dayAhead is null
            ? null
            : await new DayAheadRound(_dayAhead, _capacity, _supply, _fleet, _expectations).RunAsync(_day);
        if (_grid is not null && _realTime is not null)
            Announce(Array.ConvertAll(dayAhead!, node => node.Energy), _realTime);
        var realTime = _realTime is null
            ? null
            : await new RealTimeRound(_realTime, _supply, _fleet, _expectations).RunAsync(_day);

        var clock = Auctions.First().Clock;
        var (date, imbalancePrices) = (
            $"{clock.Days[_day].Date:uuuu-MM-dd}",
            _setup.ImbalancePrices?[clock.During(_day)]
        );
        ClearedDay[] nodes =
        [
            .. _setup.Nodes.Select(
                (_, node) =>
                    new ClearedDay(
                        date,
                        dayAhead?[node].Energy,
                        realTime?[node],
                        dayAhead?[node].Services ?? [],
                        imbalancePrices
                    )
            ),
        ];
        var result = await SettleAsync(nodes, capacity);
        _day++;
        return result with { Grid = _grid?.CloseDay() };
    }

    /// <inheritdoc cref="IOperatorActor.StateAsync"/>
    public async Task<MarketState> StateAsync()
    {
        // A custom forecast sees the whole past, but a run that has one is never resumed.
        var days = _setup.Portfolios.Select(portfolio => portfolio.Strategy.Forecast.Days).DefaultIfEmpty().Max();
        var pastPrices = Auctions.SelectMany(auction =>
            auction.Records.Select(record =>
                record
                    .Past(withImpact: true)[Math.Max(0, record.Known - auction.Clock.StepsRemembered(days))..]
                    .ToArray()
            )
        );
        return new MarketState(
            _day,
            [.. (await _fleet.AskAllAsync(StatesOfAsync)).SelectMany(states => states)],
            [.. pastPrices],
            _capacity?.Standing
        )
        {
            Grid = _grid?.State,
        };
    }

    private static async Task<IEnumerable<AssetState>> StatesOfAsync(Holding holding) =>
        (await holding.AskAsync<ReportStates, AssetState[]>(new())).SelectMany(states => states);

    private void Restore(MarketState saved)
    {
        _day = saved.Day;
        _capacity?.Standing = saved.Capacity;
        _grid?.State = saved.Grid!;
        foreach (
            var ((auction, record), prices) in Auctions
                .SelectMany(auction => auction.Records.Select(record => (auction, record)))
                .Zip(saved.PastPrices)
        )
            record.Restore(_day == 0 ? 0 : auction.Clock.Days[_day - 1].End, prices);
    }

    private Task<bool[][]> OpenDayAsync(Dictionary<string, Guidance> guidance)
    {
        var clock = Auctions.Last().Clock;
        var endIsUncertain = _dayAhead is not null && _realTime is not null && !_setup.AwardsBind();
        var terms = new DayTerms(
            clock.Days[_day].Count,
            clock.StepHours,
            _realTime is not null,
            endIsUncertain ? clock.StepsBeforeNoon(_day) : null,
            _setup.AwardsBind(),
            _setup.RealTimeOnlyAdds
        );
        return _fleet.AskAllAsync(holding =>
            holding.AskEachAsync<OpenDay, bool>(assets =>
                new(
                    terms,
                    guidance.Count == 0
                        ? null
                        : Array.ConvertAll(holding.Portfolio.Assets[assets], asset =>
                            guidance.GetValueOrDefault(asset.Name)
                        )
                )
            )
        );
    }

    private void Announce(ClearedMarket[] dayAhead, Auction realTime)
    {
        var day = realTime.Clock.Days[_day];
        double[] fall =
        [
            .. Vectors
                .Hold(Vectors.Sum(dayAhead.Select(node => node.StorageMw)), day.Count)
                .Select((mw, step) => realTime.Impact.Fall(day.First + step, mw)),
        ];
        foreach (var (record, node) in realTime.Energy.Zip(dayAhead))
            record.News = new DayAheadNews(
                day.First,
                Vectors.Hold(node.Prices, day.Count),
                Vectors.Hold(node.BaselinePrices, day.Count),
                fall
            );
    }

    private async Task<DayResult> SettleAsync(ClearedDay[] nodes, ClearedCapacity? capacity)
    {
        var statements = await _fleet.AskAllAsync(async holding =>
            PortfolioStatement.Sum(
                await holding.AskAsync<Settle, PortfolioStatement>(new(nodes[holding.Portfolio.Node]))
            )
        );
        var log = new AuditLog(nodes[0].Date);
        _supply.Audit(_day, nodes, log);
        foreach (var atNode in statements.Zip(_setup.Portfolios).GroupBy(pair => pair.Second.Node, pair => pair.First))
            MarketAudit.CheckBalance(nodes[atNode.Key], [.. atNode], log);

        var dispatch = _setup.ReportEachAsset
            ? statements.SelectMany(statement => statement.EachAsset)
            : statements
                .Select(statement => statement.Total)
                .GroupBy(total => total.Name)
                .Select(parts => Dispatch.Sum(parts.Key, [.. parts]));
        return new DayResult(
            nodes,
            capacity,
            [.. dispatch],
            Vectors.Sum(
                statements
                    .Select(statement => statement.ChargingMw)
                    .DefaultIfEmpty(new double[nodes[0].Delivery().Prices.Length])
            ),
            [
                .. statements
                    .Zip(_setup.Portfolios)
                    .SelectMany(pair =>
                        pair.First.Watched.Select(statement => new WatchedDay(statement, pair.Second.Node))
                    ),
            ],
            [.. _expectations.Searches],
            log.Checks + statements.Sum(statement => statement.AuditChecks),
            [.. statements.SelectMany(statement => statement.Violations), .. log.Violations]
        );
    }
}
