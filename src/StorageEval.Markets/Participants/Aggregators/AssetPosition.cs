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
    private PlanTarget _target;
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
        _target = PlanTarget.Of(asset, strategy, fromLongPlan);
        if (terms.HasRealTime)
            _tradedMw = new double[terms.Steps];
    }

    public StorageAsset Asset { get; }

    /// <summary>The capacity offer that a longer plan has set, if any.</summary>
    public double? PlannedCapacityMw { get; }

    public double CapacityMw { get; set; }

    public double[] AwardMw { get; private set; } = [];

    /// <summary>The next delivery step.</summary>
    public int Step { get; private set; }

    /// <summary>Stored energy as that step opens, as a <see cref="TradingRoom"/> counts it.</summary>
    public double SocMwh { get; private set; }

    /// <summary>Set at gate closure, where the day's end is not yet certain.</summary>
    public double? ExpectedEndMwh { get; set; }

    /// <summary>The net power that services deploy in the next step.</summary>
    public double DeployedMw => _deployedMw.Length == 0 ? 0 : _deployedMw[Step];

    /// <summary>The same for the rest of the day; empty where real time has no awards to honour.</summary>
    public ReadOnlySpan<double> DeployedMwLeft => _deployedMw.Length == 0 ? [] : _deployedMw.AsSpan(Step);

    public PlanFrame DayAheadFrame() => _target.From(0, _expectedOpeningMwh);

    public PlanFrame RealTimeFrame() => _target.From(Step, SocMwh);

    public DayAheadCall DayAheadCall(MarketView view) => new(view, _target, CapacityMw);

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
