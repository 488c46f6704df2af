using StorageEval.Core.Assets;
using StorageEval.Markets.Beliefs;
using StorageEval.Markets.Participants.Assets;
using StorageEval.Markets.Participants.LongPlans;
using StorageEval.Markets.Participants.Storage;
using StorageEval.Optimization;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Participants.Aggregators;

/// <summary>
/// An aggregator's record of one asset's day: its awards and its trades so far. It starts from what the asset reported
/// at its last settlement, and follows the state of charge between the asset's calls.
/// </summary>
internal sealed class AssetPosition
{
    private readonly DayTerms _terms;
    private readonly StoreStep _store;
    private readonly EnergyRange _ratedRange;
    private readonly double _expectedOpeningMwh;
    private readonly PlanTarget _ownTarget;
    private PlanTarget _target;
    private TwoMarketPlanner? _planner;
    private double[][] _serviceMw = [];
    private double[][] _heldServiceMw = [];
    private double[] _tradedMw = [];
    private double[] _deployedMw = [];
    private double _shortfallMwh;

    public AssetPosition(
        StorageAsset asset,
        Strategy strategy,
        OpeningState opening,
        DayTerms terms,
        DailyTarget? fromLongPlan
    )
    {
        Asset = asset;
        SocMwh = opening.SocMwh;
        CapacityMw = opening.CapacityMw;
        PlannedCapacityMw = fromLongPlan?.CapacityMw;
        _terms = terms;
        _store = new StoreStep(asset, terms.StepHours);
        _ratedRange = new EnergyRange(asset.MinMwh, asset.MaxMwh);
        _expectedOpeningMwh = opening.ExpectedSocMwh;
        _ownTarget = PlanTarget.Of(asset, strategy, fromLongPlan);
        _target = _ownTarget;
        if (terms.HasRealTime)
            _tradedMw = new double[terms.Steps];
    }

    public StorageAsset Asset { get; }

    /// <summary>The capacity offer that a longer plan has set, if any.</summary>
    public double? PlannedCapacityMw { get; }

    public double CapacityMw { get; set; }

    /// <summary>Its reserves and regulation, once their auction has closed.</summary>
    public ServicesSold? Sold { get; set; }

    public double[] AwardMw { get; private set; } = [];

    /// <summary>The next delivery step.</summary>
    public int Step { get; private set; }

    /// <summary>Stored energy as that step opens, as a <see cref="TradingRoom"/> counts it.</summary>
    public double SocMwh { get; private set; }

    /// <summary>Set at gate closure, where the day's end is not yet certain.</summary>
    public double? ExpectedEndMwh { get; set; }

    /// <summary>The net power that services deploy in the next step.</summary>
    public double DeployedMw => _deployedMw.Length == 0 ? 0 : _deployedMw[Step];

    /// <summary>The same for the rest of its plan; empty where real time has no awards to honour.</summary>
    public ReadOnlySpan<double> DeployedMwLeft => _deployedMw.Length == 0 ? [] : _deployedMw.AsSpan(Step);

    public PlanFrame DayAheadFrame() => _target.From(0, _expectedOpeningMwh);

    /// <summary>Over so many steps. A rival may plan more or fewer of them than this asset has limits for.</summary>
    public PlanFrame RealTimeFrame(int steps)
    {
        var frame = _target.From(Step, SocMwh);
        if (frame.Limits.Length == 0 || frame.Limits.Length == steps)
            return frame;
        var later = Enumerable.Repeat(
            StepLimits.Of(Asset) with
            {
                MinMwh = frame.Limits[^1].MinMwh,
                MaxMwh = frame.Limits[^1].MaxMwh,
            },
            steps
        );
        return frame with { Limits = [.. frame.Limits.Concat(later).Take(steps)] };
    }

    /// <summary>Its positions take plans of their own, so the planner is kept through a search.</summary>
    public TwoMarketPlanner PlannerFor(MarketView view, Strategy strategy)
    {
        if (_planner?.ViewId != view.TwoMarkets!.Id)
            _planner = new TwoMarketPlanner(
                new BidRequest(Asset, strategy, view, DayAheadFrame(), CapacityMw) { Sold = Sold?.Over(view.Horizon) }
            );
        return _planner;
    }

    public DayAheadCall DayAheadCall(MarketView view) => new(view, _target, CapacityMw, Sold);

    public RealTimeCall RealTimeCall(RealTimeSession session) => new(session, _target, AwardMw, _tradedMw);

    /// <summary>A bid as an auction on a price history takes it.</summary>
    public DayAheadBid Admit(DayAheadBid bid, MarketView view, SolverOptions solver)
    {
        var admission = new BidAdmission(Asset, _expectedOpeningMwh, view);
        var held = admission.WithServicesItCanHold(bid, _terms.Steps);
        if (held is CurveBid curves && view.StateOfCharge == StateOfChargeRule.Enforced)
            return admission.OnEnergyBalance(curves, solver);
        return held;
    }

    /// <summary>Books the day-ahead awards. Without real time, the asset then delivers what it can of them.</summary>
    /// <param name="awardMw">Energy, deployment included.</param>
    /// <param name="services">The day's terms.</param>
    /// <param name="serviceMw">Each service.</param>
    /// <param name="isSureToDeliver">Whether the awards are the asset's own plan.</param>
    public void Accept(double[] awardMw, ServiceTerms[] services, double[][] serviceMw, bool isSureToDeliver)
    {
        AwardMw = awardMw;
        _serviceMw = serviceMw;
        if (_terms.AwardsBind)
            FollowAwards(services);
        else if (_terms.HasRealTime)
            _shortfallMwh = isSureToDeliver && SocMwh == _expectedOpeningMwh ? 0 : OverrunMwh();
        else if (isSureToDeliver)
            _tradedMw = awardMw;
        else
            FollowAwards(services);
    }

    /// <summary>Books the awards of a co-optimised market, whose operator has already found what the store can deliver.</summary>
    public void Accept(StoreSchedule award)
    {
        AwardMw = award.NetMw;
        _serviceMw = award.ServiceMw;
        if (!_terms.HasRealTime)
        {
            _tradedMw = award.Replacement?.NetMw ?? AwardMw;
            _heldServiceMw = award.Replacement?.ServiceMw ?? [];
            _shortfallMwh = _terms.StepHours * Vectors.Plus(AwardMw, _tradedMw, -1).Sum(Math.Abs);
            return;
        }

        _heldServiceMw = Array.ConvertAll(_serviceMw, _ => new double[_terms.Steps]);
        _shortfallMwh = OverrunMwh();
        _target = award.Midnight;
        if (_terms.OnlyAdds)
            _target = _target with { Limits = LimitsThatKeepAward() };
    }

    /// <summary>Carries out the next step as the operator dispatched it.</summary>
    public void Follow(StoreInterval dispatched)
    {
        if (Step + 1 == _terms.GateClosureStep)
            ExpectedEndMwh = dispatched.ExpectedEndMwh;
        foreach (var (service, mw) in dispatched.ServiceMw.Index())
            _heldServiceMw[service][Step] = mw;
        Trade(dispatched.NetMw);
    }

    /// <summary>
    /// Has real time aim where it would without services, over the same horizon, and only leave room for them: for
    /// those won today, and for those planned on later days.
    /// </summary>
    public void AimBesideServices(MarketView dayAhead)
    {
        var heldMw = Array.ConvertAll(_serviceMw, mw => Vectors.Resized(mw, dayAhead.Horizon));
        foreach (var (mw, plannedMw) in heldMw.Zip(Sold?.HeldMw ?? []))
            plannedMw.AsSpan(AwardMw.Length).CopyTo(mw.AsSpan(AwardMw.Length));
        if (dayAhead.Capacity is not null)
            Array.Fill(heldMw[^1], _serviceMw[^1][0]);

        var stepsPerAward = _terms.Steps / AwardMw.Length;
        var steps = dayAhead.Horizon * stepsPerAward;
        var room = new TradingRoom(Asset, SocMwh, dayAhead.AllTerms(), heldMw, steps, _terms.StepHours, stepsPerAward);
        _target = new PlanTarget(_ownTarget.EndMwh - room.DeployedMwh, _ownTarget.EndValue, room.Limits);
        _deployedMw = room.DeployedMw;
    }

    /// <summary>The next day's services are offered from this state, so the rest of the day must lead to it.</summary>
    public void CommitToEnd(double endMwh) => _target = new PlanTarget(endMwh, null, _target.Limits[.._terms.Steps]);

    /// <summary>Carries out the next step.</summary>
    public void Trade(double netMw)
    {
        SocMwh = _target.SocAfter(Step, SocMwh, netMw, _store, _ratedRange);
        _tradedMw[Step] = netMw;
        Step++;
    }

    public Delivery Close(ClearedDay day) =>
        new(day, AwardMw, _serviceMw, _tradedMw, _shortfallMwh, ExpectedEndMwh, CapacityMw)
        {
            HeldServiceMw = _heldServiceMw,
        };

    /// <summary>Limits within which the store delivers all that it can of its award, now and later.</summary>
    private StepLimits[] LimitsThatKeepAward()
    {
        var room = new TradingRoom(Asset, SocMwh, [], [], _terms.Steps, _terms.StepHours);
        var awardMw = Vectors.Hold(AwardMw, _terms.Steps);
        var (feasibleMw, _) = room.Follow(awardMw);
        _shortfallMwh = _terms.StepHours * Vectors.Plus(awardMw, feasibleMw, -1).Sum(Math.Abs);
        room.KeepAtLeast(feasibleMw);
        return
        [
            .. room.Limits.Zip(room.SafeRanges(), (limits, safe) =>
                limits with
                {
                    MinMwh = safe.LowMwh,
                    MaxMwh = safe.HighMwh,
                }
            ),
        ];
    }

    /// <summary>Finds what the store can deliver of its awards. Real time must then end the day where that leads.</summary>
    private void FollowAwards(ServiceTerms[] services)
    {
        var stepsPerAward = _terms.Steps / AwardMw.Length;
        var room = new TradingRoom(Asset, SocMwh, services, _serviceMw, _terms.Steps, _terms.StepHours, stepsPerAward);
        var wantedMw = Vectors.Hold(AwardMw, _terms.Steps);
        if (services.Length > 0)
            wantedMw = Vectors.Plus(wantedMw, room.DeployedMw, -1);

        var (feasibleMw, endMwh) = room.Follow(wantedMw);
        for (var step = 0; step < wantedMw.Length; step++)
            _shortfallMwh += Math.Abs(wantedMw[step] - feasibleMw[step]) * _terms.StepHours;

        if (!_terms.HasRealTime)
        {
            _tradedMw = feasibleMw;
            return;
        }

        if (_terms.OnlyAdds)
            room.KeepAtLeast(feasibleMw);
        _target = new PlanTarget(endMwh, null, room.Limits);
        _deployedMw = room.DeployedMw;
    }

    /// <summary>Where real time is free to undo the awards, only how far they overrun the store is of interest.</summary>
    private double OverrunMwh()
    {
        var hours = _terms.StepHours * _terms.Steps / AwardMw.Length;
        var kept = Asset.KeptOver(hours);
        var socMwh = SocMwh;
        var overrunMwh = 0.0;
        foreach (var mw in AwardMw)
        {
            var idleMwh = kept * socMwh;
            var wantedMwh = idleMwh + Asset.StoredMwhAt(mw, hours);
            socMwh = _ratedRange.Nearest(wantedMwh);
            if (Math.Abs(wantedMwh - socMwh) > TradingRoom.RoundingShare * Asset.EnergyMwh)
                overrunMwh += Math.Abs(mw - Asset.NetMwToStore(socMwh - idleMwh, hours)) * hours;
        }

        return overrunMwh;
    }
}
