using StorageEval.Core.Assets;
using StorageEval.Markets.Beliefs;
using StorageEval.Markets.Participants.Storage;
using StorageEval.Markets.Rules;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Participants.Assets;

/// <summary>One storage asset in a market. It owns its state of charge, its earnings and its bidder, and bids from them.</summary>
internal sealed class StorageUnit
{
    /// <summary>A state this near a limit or the initial state, as a share of the rating, differs from it by rounding.</summary>
    private const double RoundingShare = 1e-13;

    private readonly StorageAsset _asset;
    private readonly Strategy _strategy;
    private readonly SettlementRules _rules;
    private readonly IStorageBidder _bidder;
    private OpeningState _opening;
    private Earnings _earned;

    public StorageUnit(AssetAssignment assignment)
    {
        _asset = assignment.Asset;
        _strategy = assignment.Strategy;
        _rules = assignment.Rules;
        _opening = assignment.Saved.Opening;
        _earned = assignment.Saved.Earned;
        _bidder = _strategy.Bidder.NewInstance();
        if (assignment.Saved.Bidder.ByName.Count > 0)
            _bidder.Restore(assignment.Saved.Bidder);
    }

    /// <summary>Whether a bid may take long enough to hold up other actors.</summary>
    public bool BidsSlowly(MarketView view) =>
        view.Services.Length > 0 || view.TwoMarkets is { OnlyAdds: true } || _strategy.BidsSlowly(_asset);

    /// <summary>The same for a settlement, which solves only to find the lost opportunity.</summary>
    public bool SettlesSlowly(ClearedDay day) =>
        _rules.ReportsLostOpportunity
        && (day.Services.Length > 0 || !ArbitrageSolvers.UsesKernel(_asset, _strategy.Solvers.Options));

    public BidStep[] OfferCapacity(CapacityMonth month) =>
        _bidder.OfferCapacity(new CapacityRequest(_asset, _strategy, month));

    public ServiceOffer? OfferServices(DayAheadCall call) => _bidder.OfferServices(RequestOf(call));

    public DayAheadBid BidDayAhead(DayAheadCall call)
    {
        var request = RequestOf(call);
        var frame = request.Frame;
        var view = call.View;
        var bid = _bidder.BidDayAhead(request);
        if (view.Design != AuctionDesign.CoOptimised || bid is StoreBid)
            return bid;

        // Such a market is told of the store behind every bid. The day's end is not free if the plan goes on after it.
        if (view.Horizon > view.Steps)
            frame = frame with { EndMwh = frame.EndMwh ?? _asset.InitialMwh };
        var offer = new QuantityOffer(_asset, frame, _strategy.Solvers.Options, bid)
        {
            ExpectedPrices = view.TrialPrices(),
        };
        return StoreBid.Of(offer, view);
    }

    public IRealTimePolicy BidRealTime(RealTimeCall call)
    {
        var frame = call.Target.From(call.Session.FirstStepOfDay, SocMwhAtRebid(call));
        return _bidder.BidRealTime(new RealTimeRequest(_asset, _strategy, call.Session, frame, call.AwardMw));
    }

    /// <summary>Moves the day's energy and money, and lets the bidder hear of them.</summary>
    public AssetStatement Settle(Delivery delivery)
    {
        var (dispatch, chargedMwh, dischargedMwh) = Operate(delivery);
        var earned = _rules.Revenues(dispatch, delivery.Day) with
        {
            DegradationCost = _asset.WearCostPerMwh * (chargedMwh + dischargedMwh),
            ChargedMwh = chargedMwh,
            DischargedMwh = dischargedMwh,
            ShortfallMwh = delivery.ShortfallMwh,
        };
        if (_rules.ReportsLostOpportunity)
        {
            var lost = new LostOpportunity(_asset, _strategy.Solvers.Options, _rules.RealTimeOnlyAdds);
            earned = earned with { LostOpportunity = lost.Of(delivery, _opening, dispatch, earned) };
        }

        var closingMwh = dispatch.SocMwh[^1];
        _opening = new OpeningState(closingMwh, delivery.ExpectedSocMwh ?? closingMwh, delivery.CapacityMw);
        _earned = _earned.Plus(earned);

        var statement = new AssetStatement(dispatch, earned, _opening)
        {
            LargestPlanGap = _strategy.Solvers.LargestGap,
        };
        _bidder.Hear(statement, delivery.Day);
        return statement;
    }

    public SavedAsset Save() => new(_opening, _earned, _bidder.Save());

    /// <summary>The auction closed before the last day ended, so a bid starts from the state expected then.</summary>
    private BidRequest RequestOf(DayAheadCall call)
    {
        var frame = call.Target.From(0, _opening.ExpectedSocMwh);
        return new BidRequest(_asset, _strategy, call.View, frame, call.CapacityMw) { Sold = call.Sold };
    }

    private double SocMwhAtRebid(RealTimeCall call)
    {
        var socMwh = _opening.SocMwh;
        if (call.Session.FirstStepOfDay == 0)
            return socMwh;

        var store = new StoreStep(_asset, call.Session.View.StepHours);
        var ratedRange = new EnergyRange(_asset.MinMwh, _asset.MaxMwh);
        for (var step = 0; step < call.Session.FirstStepOfDay; step++)
            socMwh = call.Target.SocAfter(step, socMwh, call.TradedMw[step], store, ratedRange);
        return socMwh;
    }

    /// <summary>Runs the store through the day's trades, and through what its services deployed.</summary>
    private (Dispatch Dispatch, double ChargedMwh, double DischargedMwh) Operate(Delivery delivery)
    {
        var day = delivery.Day;
        var tradedMw = delivery.TradedMw;
        var steps = tradedMw.Length;
        var hours = day.Delivery().StepHours;
        var kept = _asset.KeptOver(hours);
        var hasServices = day.Services.Length > 0;
        var terms = hasServices ? Array.ConvertAll(day.Services, service => service.Terms) : [];
        var stepsPerAward = steps / (day.DayAhead?.Prices.Length ?? 1);

        var netMw = hasServices ? new double[steps] : tradedMw;
        var closingMwh = new double[steps];
        var socMwh = _opening.SocMwh;
        var chargedMwh = 0.0;
        var dischargedMwh = 0.0;
        for (var step = 0; step < steps; step++)
        {
            socMwh = (kept * socMwh) + _asset.StoredMwhAt(tradedMw[step], hours);
            chargedMwh += Math.Max(-tradedMw[step], 0) * hours;
            dischargedMwh += Math.Max(tradedMw[step], 0) * hours;
            if (hasServices)
            {
                var deployed = ServiceObligation.Of(terms, delivery.ServiceMw, step / stepsPerAward);
                netMw[step] = tradedMw[step] + deployed.NetMw;
                socMwh += deployed.StoredMwh(_asset, hours);
                chargedMwh += deployed.InMw * hours;
                dischargedMwh += deployed.OutMw * hours;
            }

            socMwh = WithoutRounding(socMwh);
            closingMwh[step] = socMwh;
        }

        var awardMw = day.DayAhead is null ? new double[steps] : Vectors.Hold(delivery.AwardMw, steps);
        var dispatch = new Dispatch(_asset.Name, awardMw, netMw, closingMwh, delivery.ServiceMw)
        {
            HeldServiceMw = delivery.HeldServiceMw,
        };
        return (dispatch, chargedMwh, dischargedMwh);
    }

    /// <summary>This removes rounding only: the audit's energy balance would catch more.</summary>
    private double WithoutRounding(double socMwh)
    {
        var roundingMwh = RoundingShare * _asset.EnergyMwh;
        if (socMwh <= _asset.MinMwh + roundingMwh)
            return _asset.MinMwh;
        if (socMwh >= _asset.MaxMwh - roundingMwh)
            return _asset.MaxMwh;
        return Math.Abs(socMwh - _asset.InitialMwh) <= roundingMwh ? _asset.InitialMwh : socMwh;
    }
}
