using StorageEval.Core.Assets;
using StorageEval.Markets.Beliefs;
using StorageEval.Markets.Beliefs.Equilibrium;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Participants.Storage;

/// <summary>One asset's plan, in each step of a horizon.</summary>
/// <param name="TradedMw">Net power besides what services deploy.</param>
/// <param name="SocMwh">Stored energy at the close.</param>
/// <param name="ServiceMw">Each service, with capacity last.</param>
internal readonly record struct StoragePlan(double[] TradedMw, double[] SocMwh, double[][] ServiceMw);

/// <summary>Makes one asset's plans for one view of the market.</summary>
internal readonly struct StoragePlanner
{
    // An equilibrium asks for millions of plans and keeps none, so the kernel writes them here.
    [ThreadStatic]
    private static StoragePlan _scratch;

    private readonly StorageAsset _asset;
    private readonly PlanSolvers _solvers;
    private readonly MarketView _view;
    private readonly PlanFrame _frame;

    /// <summary>The capacity held in each step, as the one row of a table; no row where none is sold.</summary>
    private readonly double[][] _capacityMw = [];

    private readonly ServicesSold? _sold;

    /// <summary>Set where the services are sold, but the plan that counted on them no longer stands.</summary>
    private readonly TradesBesideServices? _besideSold;

    /// <summary>Set where services are still to be chosen without foresight.</summary>
    private readonly OptionValues? _optionValues;

    public StoragePlanner(
        StorageAsset asset,
        PlanSolvers solvers,
        MarketView view,
        PlanFrame frame,
        double capacityMw = 0,
        ServicesSold? sold = null
    )
    {
        _asset = asset;
        _solvers = solvers;
        _view = view;
        _frame = frame;
        _sold = sold;
        _optionValues = sold is null ? OptionValues.OfServices(asset, view) : null;
        if (sold is { KeptPlan: null })
            _besideSold = new TradesBesideServices(asset, view, frame, sold.HeldMw);
        if (view.Capacity is not { } capacity)
            return;

        var heldMw = Math.Min(capacityMw, MostCapacityMw(asset, view, frame.StartMwh));
        _capacityMw =
        [
            [.. Enumerable.Repeat(heldMw, view.Horizon)],
        ];
        var room = new TradingRoom(asset, frame.StartMwh, [capacity], _capacityMw, view.Horizon, view.StepHours);
        _frame = frame with { Limits = room.Limits };
    }

    /// <inheritdoc cref="_capacityMw"/>
    public double[][] CapacityMw => _capacityMw;

    public static StoragePlanner For(BidRequest request) =>
        new(request.Asset, request.Strategy.Solvers, request.View, request.Frame, request.CapacityMw, request.Sold);

    /// <summary>The capacity that a store can back in every obligation hour, if it charges flat out from its start.</summary>
    public static double MostCapacityMw(StorageAsset asset, MarketView view, double startMwh)
    {
        var terms = view.Capacity!;
        var mostMw = asset.DischargeMw;
        if (terms.SustainHours == 0)
            return mostMw;

        var socMwh = startMwh;
        for (var step = 0; step < view.Horizon; step++)
        {
            var openingMwh = socMwh;
            var chargedMwh =
                (socMwh * asset.KeptOver(view.StepHours)) + asset.StoredMwhAt(-asset.ChargeMw, view.StepHours);
            socMwh = Math.Min(asset.MaxMwh, chargedMwh);
            var backingMwh = terms.Up[step] > 0 ? Math.Min(openingMwh, socMwh) : asset.MaxMwh;
            var deliverableMwh = Math.Max(0, backingMwh - asset.MinMwh) * asset.DischargeEfficiency;
            mostMw = Math.Min(mostMw, deliverableMwh / terms.SustainHours);
        }

        return mostMw;
    }

    /// <summary>The asset's part of the view's equilibrium, or without one its best plan on the forecast.</summary>
    public StoragePlan Plan()
    {
        if (_view.Equilibrium?.Plans is { } fromTrial)
            return fromTrial[_asset.Name];
        var plan = _view.Equilibrium is { } equilibrium ? DraftFor(equilibrium.Blend) : DraftOnForecast();
        return plan with { TradedMw = [.. plan.TradedMw], SocMwh = [.. plan.SocMwh] };
    }

    /// <summary>An empty mean of this asset's plans.</summary>
    public MeanPlan NewMean() => new(_asset, _view, _frame, _capacityMw);

    public PlannedSales SalesAt(WeightedPrices[] blend)
    {
        var soldMw = new VectorSum();
        var cost = AddSalesAt(blend, soldMw);
        return new PlannedSales(soldMw.Total(), cost);
    }

    /// <summary>Adds what the reply to a blend of prices sells, laid out like those prices, and returns its cost.</summary>
    public double AddSalesAt(WeightedPrices[] blend, VectorSum sum)
    {
        var plan = DraftFor(blend);
        var services = _view.Services;
        var soldMw = plan.TradedMw;
        if (services.Length > 0)
            soldMw = [.. plan.TradedMw, .. plan.ServiceMw.Take(services.Length).SelectMany(mw => mw)];

        var throughputMw = 0.0;
        for (var step = 0; step < plan.TradedMw.Length; step++)
        {
            throughputMw += Math.Abs(plan.TradedMw[step]);
            if (services.Length == 0)
                continue;
            var obligation = ServiceObligation.Of(services, plan.ServiceMw, step);
            soldMw[step] += obligation.NetMw;
            throughputMw = throughputMw + obligation.OutMw + obligation.InMw;
        }

        sum.Add(soldMw);
        var cost = (_asset.WearCostPerMwh * _view.StepHours * throughputMw) - _frame.ValueOfEnding(plan.SocMwh[^1]);
        return cost + (_optionValues?.CostOf(soldMw) ?? 0);
    }

    // A draft lasts only until this thread's next plan.
    private StoragePlan DraftOnForecast() => _view.Forecast is { } forecast ? BestAt(forecast) : SitOut();

    /// <summary>The weighted mean of the best replies to a blend of prices.</summary>
    private StoragePlan DraftFor(WeightedPrices[] blend)
    {
        if (blend.Length == 1)
            return ReplyTo(blend[0]);

        // A mean of plans could fall below a minimum power, so such an asset takes the plan that weighs most.
        if (_asset.HasMinimumPower)
            return ReplyTo(blend.MaxBy(part => part.Weight)!);

        var mean = NewMean();
        foreach (var part in blend)
            mean.Add(ReplyTo(part), part.Weight);
        return mean.Finish();
    }

    private StoragePlan ReplyTo(WeightedPrices part)
    {
        if (part.Directions is not { } directions || _sold?.KeptPlan is not null)
            return BestAt(part.Prices);

        var replyMw = BestAt(directions.Prices).TradedMw;
        if (_besideSold is not null)
            return _besideSold.BestAt(part.Prices, _solvers.Options, directions, replyMw);
        if (_view.Services.Length == 0)
            return TradeEnergy(directions.Narrow(_frame, _asset, replyMw), part.Prices, _capacityMw);
        var powerLimits = directions.Narrow(_frame with { Limits = [] }, _asset, replyMw).Limits;
        return SellServices(part.Prices, powerLimits);
    }

    private StoragePlan BestAt(double[] prices)
    {
        if (_sold is not null)
            return _sold.KeptPlan ?? _besideSold!.BestAt(prices, _solvers.Options);
        if (_view.Services.Length == 0)
            return TradeEnergy(_frame, prices, _capacityMw);
        return SellServices(prices, powerLimits: null);
    }

    private StoragePlan SellServices(double[] prices, StepLimits[]? powerLimits)
    {
        var netPrices = _optionValues?.TakenOff(prices) ?? prices;
        return _solvers.SolveWithServices(_asset, _view, _frame, netPrices, _capacityMw, powerLimits);
    }

    private StoragePlan TradeEnergy(PlanFrame frame, double[] prices, double[][] serviceMw)
    {
        if (_scratch.TradedMw?.Length != prices.Length)
            _scratch = new StoragePlan(new double[prices.Length], new double[prices.Length], []);
        var plan = _scratch with { ServiceMw = serviceMw };
        ArbitrageSolvers
            .For(_asset, _solvers.Options)
            .Solve(frame.At(_asset, _view.StepHours, prices), plan.TradedMw, plan.SocMwh);
        return plan;
    }

    /// <summary>At a flat price and barred from selling, a store only holds the energy that it must.</summary>
    private StoragePlan SitOut()
    {
        var horizon = _view.Horizon;
        var limits = _frame.Limits.Length > 0 ? _frame.Limits : Enumerable.Repeat(StepLimits.Of(_asset), horizon);
        StepLimits[] withoutSales = [.. limits.Select(step => step with { MaxMw = Math.Min(step.MaxMw, 0) })];
        double[] flatPrices = [.. Enumerable.Repeat(1.0, horizon)];
        double[][] serviceMw = [.. _view.Services.Select(_ => new double[horizon]), .. _capacityMw];
        return TradeEnergy(new PlanFrame(_frame.StartMwh, null, withoutSales), flatPrices, serviceMw);
    }
}
