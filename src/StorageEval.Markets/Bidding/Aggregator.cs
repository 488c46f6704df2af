using StorageEval.Markets.Auditing;
using StorageEval.Markets.Clearing;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Bidding;

/// <summary>Passes the market's messages to a portfolio's assets, merges their bids, splits their awards, and has their statements audited.</summary>
/// <param name="findAsset">The actor of the asset at an index in the portfolio.</param>
internal sealed class Aggregator(Func<int, IAssetActor> findAsset)
{
    // Bounds the asset calls in flight in one process, however many shards it holds.
    private static readonly SemaphoreSlim Askers = new(2 * Environment.ProcessorCount);

    private PortfolioAssignment _assignment = null!;
    private IAssetActor[] _assets = [];
    private AssetAudit[] _audits = [];
    private AssetState[] _states = [];
    private bool _solvesSlowly;
    private DayTerms _terms = null!;
    private DayBook[] _days = [];
    private BidStep[][] _capacityOffers = [];
    private AssetBid[] _bids = [];
    private RealTimeDesk? _desk;

    private Strategy Strategy => _assignment.Portfolio.Strategy;

    public async Task AssignAsync(PortfolioAssignment assignment)
    {
        var assets = assignment.Portfolio.Assets;
        (_assignment, _states) = (assignment, [.. assignment.States]);
        _assets = [.. Enumerable.Range(0, assets.Length).Select(findAsset)];
        _audits = [.. assets.Select((asset, index) => new AssetAudit(asset, _states[index].SocMwh))];
        _solvesSlowly =
            Strategy.CustomRealTime is not null
            || assets.Any(asset => !ArbitrageSolvers.UsesKernel(asset, Strategy.Solver));
        await AskAllAsync(
            async (asset, index) =>
            {
                await asset.AssignAsync(new AssetAssignment(assets[index], Strategy, _states[index]));
                return true;
            }
        );
    }

    public AssetState[] States() => [.. _states];

    public bool Open(OpenDay day)
    {
        _terms = day.Terms;
        _days =
        [
            .. _assignment.Portfolio.Assets.Select(
                (asset, index) => new DayBook(asset, Strategy, _states[index], _terms, day.Guidance?[index])
            ),
        ];
        return true;
    }

    /// <summary>An asset whose longer plan has set its offer asks no price for it.</summary>
    public async Task<BidCurve> OfferCapacityAsync(CapacityCall call)
    {
        _capacityOffers = await AskAllAsync(
            (asset, index) =>
                _days[index].Guidance?.CapacityMw is { } plannedMw
                    ? new([new BidStep(0, plannedMw)])
                    : asset.OfferCapacityAsync(call)
        );
        return new BidCurve(0, [.. _capacityOffers.SelectMany(offer => offer)]);
    }

    public bool AwardCapacity(Cut cut)
    {
        for (var index = 0; index < _days.Length; index++)
            _days[index].CapacityMw = cut.Award(0, _capacityOffers[index]);
        return true;
    }

    /// <summary>Plans from its own books: a call to each asset in every round would cost more than the solves.</summary>
    public Task<Reply> ReplyAsync(Trial trial) =>
        Task.Run(() =>
        {
            var (soldMw, costs) = (new VectorSum(), new double[_days.Length]);
            for (var index = 0; index < _days.Length; index++)
            {
                var request = trial.IsRealTime
                    ? _days[index].RealTimeRequest(trial.Outlook)
                    : _days[index].DayAheadRequest(trial.Outlook);
                costs[index] = new Planner(_days[index].Asset, Strategy.Solver, request).AddReply(trial.Blend, soldMw);
                if (trial.IsRealTime && _terms.AwardsBind)
                    soldMw.Add(_days[index].DeployedMwLeft);
            }

            return new Reply(soldMw.Total(), Vectors.Sum(costs));
        });

    public async Task<DayAheadBids> BidDayAheadAsync(BidDayAhead call)
    {
        _bids = await AskAllAsync((asset, index) => asset.BidDayAheadAsync(_days[index].DayAheadRequest(call.Outlook)));
        var (sureMw, open) = (new double[_bids.Length], new List<BidStep>());
        var curves = new BidCurve[call.Outlook.Steps];
        for (var interval = 0; interval < curves.Length; interval++)
        {
            open.Clear();
            for (var index = 0; index < _bids.Length; index++)
                sureMw[index] =
                    _bids[index].FirmMw[interval]
                    + (
                        _bids[index].Curves is { } steps
                            ? Offers.Trim(steps.In(interval), call.Bands[interval], open)
                            : 0
                    );
            curves[interval] = new BidCurve(Vectors.Sum(sureMw), [.. open]);
        }

        StoreOffer[] stores =
            Strategy.Bids == BidForm.Operator
                ? [.. _bids.Select((bid, index) => new StoreOffer(_days[index].Asset, bid.Store!, Strategy.Solver))]
                : [];
        return new DayAheadBids(curves, stores, Vectors.SumRows(Array.ConvertAll(_bids, bid => bid.ServiceMw)));
    }

    public double[] Award(AwardDayAhead awards)
    {
        for (var index = 0; index < _days.Length; index++)
        {
            var bid = _bids[index];
            var awardMw = bid.Store is null ? new double[bid.FirmMw.Length] : [.. awards.StoreMw[index]];
            for (var interval = 0; interval < awardMw.Length; interval++)
                awardMw[interval] += awards
                    .Cuts[interval]
                    .Award(bid.FirmMw[interval], bid.Curves is null ? [] : bid.Curves.In(interval));
            double[][] serviceMw =
                bid.ServiceMw.Length == 0
                    ? []
                    :
                    [
                        .. bid.ServiceMw.Zip(awards.ServiceShares, (offerMw, shares) =>
                            offerMw.Zip(shares, (mw, share) => mw * share).ToArray()
                        ),
                    ];
            _days[index]
                .Accept(
                    awardMw,
                    awards.Services,
                    awards.StoreServiceMw?[index] ?? serviceMw,
                    isPlanned: bid.Store is null && bid.Curves is null && awardMw.SequenceEqual(bid.FirmMw)
                );
        }

        _bids = [];
        return Vectors.Sum(_days.Select(day => day.AwardMw));
    }

    public async Task<bool> RebidAsync(Rebid rebid)
    {
        var policies = await AskAllAsync(
            (asset, index) => asset.BidRealTimeAsync(_days[index].RealTimeRequest(rebid.Outlook))
        );
        _desk = new RealTimeDesk(_days, policies, rebid, Strategy, _terms);
        return true;
    }

    /// <summary>Work that solves with OR-Tools, or runs a user's code, leaves the actor's turn.</summary>
    public Task<T> AtDeskAsync<T>(Func<RealTimeDesk, T> work) =>
        _solvesSlowly ? Task.Run(() => work(_desk!)) : Task.FromResult(work(_desk!));

    public async Task<PortfolioStatement> SettleAsync(ClearedDay day)
    {
        _desk = null;
        var statements = await AskAllAsync((asset, index) => asset.SettleAsync(_days[index].Close(day)));
        _days = [];
        var log = new AuditLog(day.Date);
        for (var index = 0; index < statements.Length; index++)
        {
            _audits[index].Check(statements[index], day, log, _terms.OnlyAdds);
            _states[index] = statements[index].State;
        }

        var each = Array.ConvertAll(statements, statement => statement.Dispatch);
        return new PortfolioStatement(
            Dispatch.Sum(_assignment.Portfolio.Aggregator, each),
            ChargingMw(each),
            _assignment.ReportEachAsset ? each : [],
            _assignment.WatchedAssets.Length == 0
                ? []
                : Array.FindAll(statements, statement => _assignment.WatchedAssets.Contains(statement.Dispatch.Name)),
            Ledger.Sum(statements.Select(statement => statement.Day)),
            log.Checks,
            [.. log.Violations]
        );
    }

    private static double[] ChargingMw(Dispatch[] each)
    {
        var (totalMw, partsMw) = (new double[each[0].NetMw.Length], new double[each.Length]);
        for (var step = 0; step < totalMw.Length; step++)
        {
            for (var index = 0; index < each.Length; index++)
                partsMw[index] = double.MaxNative(-each[index].NetMw[step], 0);
            totalMw[step] = Vectors.Sum(partsMw);
        }

        return totalMw;
    }

    private async Task<T[]> AskAllAsync<T>(Func<IAssetActor, int, ValueTask<T>> ask)
    {
        await Askers.WaitAsync();
        try
        {
            return await Task.WhenAll(_assets.Select((asset, index) => ask(asset, index).AsTask()));
        }
        finally
        {
            Askers.Release();
        }
    }
}
