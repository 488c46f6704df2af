using StorageEval.Core.Auditing;
using StorageEval.Markets.Auditing;
using StorageEval.Markets.Beliefs;
using StorageEval.Markets.Beliefs.Equilibrium;
using StorageEval.Markets.Participants.Assets;
using StorageEval.Markets.Participants.LongPlans;
using StorageEval.Markets.Participants.Storage;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Participants.Aggregators;

/// <summary>Passes the market's calls to a shard's assets, merges their bids, splits their awards, and has them audited.</summary>
/// <param name="findAsset">The actor of the asset at an index in the shard.</param>
internal sealed class Aggregator(Func<int, IAssetActor> findAsset) : IDisposable
{
    // Bounds the asset calls in flight in one process, however many shards it holds.
    private static readonly SemaphoreSlim CallSlots = new(2 * Environment.ProcessorCount);

    private ShardAssignment _assignment = null!;
    private Strategy _strategy = null!;
    private IAssetActor[] _assets = [];
    private AssetAudit[] _audits = [];
    private bool _policiesAreSlow;

    /// <summary>As each asset last reported it.</summary>
    private OpeningState[] _openings = [];

    // The day under way.
    private DayTerms _terms = null!;
    private AssetPosition[] _positions = [];
    private BidStep[][] _capacityOffers = [];
    private ServiceOffer?[] _serviceOffers = [];
    private MarketView _dayAheadView = null!;
    private DayAheadBid[] _bids = [];
    private RealTimeBidding? _realTime;

    public async Task AssignAsync(ShardAssignment assignment)
    {
        var (_, strategy, assets, _) = assignment.Portfolio;
        _assignment = assignment with { Saved = [] };
        _strategy = strategy with
        {
            Solvers = new PlanSolvers(strategy.Solvers.BranchLimited, assignment.MostModelStepsKept),
        };
        _assets = [.. Enumerable.Range(0, assets.Length).Select(findAsset)];
        _openings = Array.ConvertAll(assignment.Saved, saved => saved.Opening);
        _audits = [.. assets.Select((asset, index) => new AssetAudit(asset, _openings[index].SocMwh))];
        _policiesAreSlow =
            strategy.Bidder.IsSlow
            || assets.Any(asset => !ArbitrageSolvers.UsesKernel(asset, strategy.Solvers.Options));
        await AskAssetsAsync(
            async (asset, index) =>
            {
                await asset.AssignAsync(
                    new AssetAssignment(assets[index], _strategy, assignment.Rules, assignment.Saved[index])
                );
                return true;
            }
        );
    }

    public Task<SavedAsset[]> SaveAsync() => AskAssetsAsync((asset, _) => asset.SaveAsync());

    public void OpenDay(DayTerms terms, DailyTarget?[]? targets)
    {
        _terms = terms;
        _positions =
        [
            .. _assignment.Portfolio.Assets.Select(
                (asset, index) => new AssetPosition(asset, _strategy, _openings[index], terms, targets?[index])
            ),
        ];
    }

    /// <summary>
    /// A long plan has weighed its offer against the day-ahead market, so it asks no price for it. It knows nothing of
    /// real time or of its forecast's errors, so where those count it only limits the asset's own offer.
    /// </summary>
    public async Task<BidCurve> OfferCapacityAsync(CapacityMonth month)
    {
        _capacityOffers = await AskAssetsAsync(
            (asset, index) =>
            {
                if (_positions[index].PlannedCapacityMw is not { } plannedMw)
                    return asset.OfferCapacityAsync(month);
                var knowsMoreThanPlan = month.Days[0].TwoMarkets is not null || month.Days[0].TrackRecord is not null;
                return knowsMoreThanPlan
                    ? asset.OfferCapacityAsync(month with { MostMw = plannedMw })
                    : new([new BidStep(0, plannedMw)]);
            }
        );
        return new BidCurve(0, [.. _capacityOffers.SelectMany(offer => offer)]);
    }

    public void AwardCapacity(ProRataClearing cleared)
    {
        for (var index = 0; index < _positions.Length; index++)
            _positions[index].CapacityMw = cleared.Award(_capacityOffers[index]);
    }

    public async Task<BidCurve[][]> OfferServicesAsync(MarketView view)
    {
        _serviceOffers = await AskAssetsAsync(
            (asset, index) => asset.OfferServicesAsync(_positions[index].DayAheadCall(view))
        );
        return BidMerging.Merge([.. _serviceOffers.OfType<ServiceOffer>()], view.Services.Length, view.Steps);
    }

    /// <summary>True if every asset won just what it had planned to.</summary>
    public bool AwardServices(ProRataClearing[][] cleared)
    {
        foreach (var (position, offer) in _positions.Zip(_serviceOffers))
            position.Sold = offer?.Award(cleared);
        _serviceOffers = [];
        return !_positions.Any(position => position.Sold is { KeptPlan: null });
    }

    public PlannedSales BestTwoMarketReply(MarketView view, WeightedPrices[] blend) =>
        PlannedSales.Sum(
            Array.ConvertAll(_positions, position => position.PlannerFor(view, _strategy).PlanAt(blend).Sales)
        );

    /// <summary>Plans from the positions: a call to each asset in every round would cost more than the solves.</summary>
    public PlannedSales BestReply(MarketView view, WeightedPrices[] blend, bool isRealTime)
    {
        var soldMw = new VectorSum();
        var costs = new double[_positions.Length];
        for (var index = 0; index < _positions.Length; index++)
        {
            var position = _positions[index];
            var planner = isRealTime
                ? new StoragePlanner(position.Asset, _strategy.Solvers, view, position.RealTimeFrame(view.Horizon))
                : new StoragePlanner(
                    position.Asset,
                    _strategy.Solvers,
                    view,
                    position.DayAheadFrame(),
                    position.CapacityMw,
                    position.Sold?.Over(view.Horizon)
                );
            costs[index] = planner.AddSalesAt(blend, soldMw);
            if (isRealTime && _terms.AwardsBind)
                soldMw.Add(Vectors.Resized(position.DeployedMwLeft, view.Horizon));
        }

        return new PlannedSales(soldMw.Total(), Vectors.Sum(costs));
    }

    public StoreOffer[] OfferInTrial(MarketView view) =>
        Array.ConvertAll(_positions, position => TrialOffers.Of(position, _strategy, view));

    public async Task<DayAheadBids> BidDayAheadAsync(MarketView view, PriceBand[] bands)
    {
        _dayAheadView = view;
        _bids = await AskAssetsAsync((asset, index) => asset.BidDayAheadAsync(_positions[index].DayAheadCall(view)));
        if (_terms.Design == AuctionDesign.ByInterval)
            _bids = [.. _positions.Zip(_bids, (position, bid) => position.Admit(bid, view, _strategy.Solvers.Options))];
        return BidMerging.Merge(_bids, bands);
    }

    /// <summary>Books each asset's awards, and returns their energy added up.</summary>
    public double[] Award(NodeAwards awards, ServiceTerms[] services)
    {
        var storesSeen = 0;
        foreach (var (position, bid) in _positions.Zip(_bids))
        {
            var scheduled = bid is StoreBid ? awards.Stores[storesSeen++] : null;
            if (_terms.Design == AuctionDesign.CoOptimised)
            {
                position.Accept(scheduled!);
                continue;
            }

            double[] awardMw = scheduled is null ? new double[bid.FirmMw.Length] : [.. scheduled.NetMw];
            for (var interval = 0; interval < awardMw.Length; interval++)
                awardMw[interval] += awards.Energy[interval].Award(bid.FirmMw[interval], bid.StepsIn(interval));

            position.Accept(awardMw, services, awards.TakenOf(bid.ServiceMw), bid.IsSureToDeliver(awardMw));
            if (_terms is { HasRealTime: true, AwardsBind: true, OnlyAdds: false })
                position.AimBesideServices(_dayAheadView);
        }

        _bids = [];
        return Vectors.Sum(_positions.Select(position => position.AwardMw));
    }

    /// <summary>Takes new policies from the assets.</summary>
    public async Task<RealTimeBids> RebidAsync(RealTimeSession session, double[] quotes)
    {
        var policies = await AskAssetsAsync(
            (asset, index) => asset.BidRealTimeAsync(_positions[index].RealTimeCall(session))
        );
        _realTime = new RealTimeBidding(_positions, policies, quotes, _terms.GateClosureStep);
        var leaveAllToOperator = Array.TrueForAll(policies, policy => policy is OperatorDispatchPolicy);
        RealTimeStoreOffer[] stores = leaveAllToOperator
            ? [.. policies.Cast<OperatorDispatchPolicy>().Select(policy => policy.Store)]
            : [];
        return new RealTimeBids(_realTime.BidsQuantities, stores);
    }

    /// <summary>Books what the operator had each asset do in the next intervals.</summary>
    public void Follow(StoreInterval[][] dispatched)
    {
        foreach (var (position, intervals) in _positions.Zip(dispatched))
            Array.ForEach(intervals, position.Follow);
    }

    /// <summary>Work that solves with OR-Tools, or runs a user's code, leaves the actor's turn.</summary>
    public Task<T> InRealTimeAsync<T>(Func<RealTimeBidding, T> work) =>
        _policiesAreSlow ? Task.Run(() => work(_realTime!)) : Task.FromResult(work(_realTime!));

    public async Task<PortfolioStatement> SettleAsync(ClearedDay day)
    {
        _realTime = null;
        var statements = await AskAssetsAsync((asset, index) => asset.SettleAsync(_positions[index].Close(day)));
        _positions = [];

        var log = new AuditLog(day.Date);
        for (var index = 0; index < statements.Length; index++)
        {
            _audits[index].Check(statements[index], day, log, _terms.OnlyAdds);
            _openings[index] = statements[index].Next;
        }

        // An asset on another silo has solvers of its own.
        _strategy.Solvers.NoteGap(statements.Max(statement => statement.LargestPlanGap));
        return PortfolioStatement.Of(statements, _assignment, log) with
        {
            LargestPlanGap = _strategy.Solvers.LargestGap,
        };
    }

    public void Dispose() => _strategy?.Solvers.Dispose();

    private async Task<T[]> AskAssetsAsync<T>(Func<IAssetActor, int, ValueTask<T>> ask)
    {
        await CallSlots.WaitAsync();
        try
        {
            return await Task.WhenAll(_assets.Select((asset, index) => ask(asset, index).AsTask()));
        }
        finally
        {
            CallSlots.Release();
        }
    }
}
