using System.Runtime.CompilerServices;
using StorageEval.Markets.Beliefs;
using StorageEval.Markets.Beliefs.Equilibrium;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Participants.Storage;

/// <summary>
/// Plans one asset's day-ahead position, its services and its real-time dispatch, for the most profit from all three.
/// A joint planner may take any position that the store could carry out.
/// </summary>
/// <remarks>
/// A sequential planner's position must be the best at day-ahead prices beside the services that it sells. Two kinds of
/// plan are sure to meet that: the position that it would take without services, with any services that fit beside it;
/// and a day-ahead plan of energy and some set of services, taken whole. The first includes selling nothing, so by its
/// own forecast it never does worse for being allowed to sell.
/// </remarks>
internal sealed class TwoMarketPlanner
{
    /// <summary>An alternative must earn more by this share of the profit, which covers rounding.</summary>
    private const double LeastGainShare = 1e-9;

    private readonly BidRequest _request;
    private readonly TwoMarketView _layout;
    private readonly StoragePlanner _dayAheadAlone;

    /// <summary>The services if they are sold, and else none of them; then the capacity held.</summary>
    private readonly double[][] _heldMw;

    private readonly TwoMarketTrades _trades;

    /// <summary>The day-ahead trades; null where any will do.</summary>
    private readonly double[]? _positionMw;

    /// <summary>Day-ahead plans of energy and services, each to be taken whole or not at all.</summary>
    private readonly StoragePlan[] _alternatives;

    /// <summary>Set where services are still to be chosen without foresight.</summary>
    private readonly OptionValues? _optionValues;

    /// <summary>
    /// By their prices, for as long as a search holds on to those: it asks for its whole blend again.
    /// </summary>
    private readonly ConditionalWeakTable<double[], KnownReply> _knownReplies = [];

    private (FixedDirections Directions, double[] TradedMw)? _directed;

    public TwoMarketPlanner(BidRequest request)
    {
        var view = request.View;
        _request = request;
        _layout = view.TwoMarkets!;
        _dayAheadAlone = StoragePlanner.For(request);
        _heldMw = request.Sold?.HeldMw
            ?? [.. view.Services.Select(_ => new double[view.Horizon]), .. _dayAheadAlone.CapacityMw];
        _trades = new TwoMarketTrades(request, _heldMw);
        _optionValues = request.Sold is null ? OptionValues.OfServices(request.Asset, view) : null;

        var dayAheadPlans = Array.ConvertAll(_layout.PositionViews, alone =>
            StoragePlanner.For(request with { View = alone }).Plan()
        );
        _positionMw = request.Sold?.KeptPlan?.TradedMw ?? dayAheadPlans.FirstOrDefault().TradedMw;
        _alternatives = [.. dayAheadPlans.Skip(1)];
    }

    public long ViewId => _layout.Id;

    /// <summary>
    /// Whether services that are still to be chosen, or a position that binds real time, join the markets.
    /// </summary>
    private bool NeedsModel =>
        (_request.View.Services.Length > 0 && _request.Sold is null) || (_layout.OnlyAdds && _positionMw is null);

    /// <summary>The asset's part of the view's equilibrium, or without one its best plan on the forecast.</summary>
    public StoragePlan Plan() =>
        PlanAt(_layout.Equilibrium?.Blend ?? [new WeightedPrices(_layout.Forecast, 1)]).Position;

    /// <summary>The weighted mean of the best replies to a blend of prices.</summary>
    public TwoMarketPlan PlanAt(WeightedPrices[] blend)
    {
        // A mean of plans could fall below a minimum power, so such an asset takes the plan that weighs most.
        if (blend.Length == 1 || _request.Asset.HasMinimumPower)
            return WithOptionValues(ReplyTo(blend.MaxBy(part => part.Weight)!));

        var meanPosition = _dayAheadAlone.NewMean();
        var soldMw = new double[_layout.Forecast.Length];
        var cost = 0.0;
        foreach (var part in blend)
        {
            var reply = ReplyTo(part);
            meanPosition.Add(reply.Position, part.Weight);
            soldMw = Vectors.Plus(soldMw, reply.Sales.SoldMw, part.Weight);
            cost += part.Weight * reply.Sales.Cost;
        }

        var position = meanPosition.Finish();
        new TwoMarketTrades(_request, position.ServiceMw).DayAheadSalesMw(position.TradedMw).CopyTo(soldMw, 0);
        return WithOptionValues(new TwoMarketPlan(position, new PlannedSales(soldMw, cost)));
    }

    private TwoMarketPlan WithOptionValues(TwoMarketPlan plan)
    {
        var cost = plan.Sales.Cost + (_optionValues?.CostOf(plan.Sales.SoldMw) ?? 0);
        return plan with { Sales = plan.Sales with { Cost = cost } };
    }

    private TwoMarketPlan ReplyTo(WeightedPrices part)
    {
        // The kernel's replies are not worth their memory.
        if (!NeedsModel)
            return SolveReplyTo(part);
        if (_knownReplies.TryGetValue(part.Prices, out var known) && ReferenceEquals(known.Directions, part.Directions))
            return known.Plan;
        var plan = SolveReplyTo(part);
        _knownReplies.AddOrUpdate(part.Prices, new KnownReply(part.Directions, plan));
        return plan;
    }

    /// <summary>Only a position that is free to follow the spread needs its directions fixed.</summary>
    private TwoMarketPlan SolveReplyTo(WeightedPrices part)
    {
        var prices = NetOfOptionValues(part.Prices);
        if (part.Directions is not { } directions || _positionMw is not null)
            return BestAt(prices);

        // A whole search keeps to one set of directions.
        if (!ReferenceEquals(_directed?.Directions, directions))
            _directed = (directions, BestAt(NetOfOptionValues(directions.Prices)).Position.TradedMw);
        var tradedMw = _directed!.Value.TradedMw;
        if (!NeedsModel)
            return _trades.BestAt(prices, _trades.BestPositionAt(prices, directions, tradedMw));
        var narrowed = directions.Narrow(_request.Frame, _request.Asset, tradedMw);
        return SolveModel(prices, narrowed.Limits);
    }

    private double[] NetOfOptionValues(double[] prices) => _optionValues?.TakenOff(prices) ?? prices;

    private TwoMarketPlan BestAt(double[] prices)
    {
        var best = NeedsModel ? SolveModel(prices, PositionLimits()) : _trades.BestAt(prices, _positionMw);

        // A store that sells no service chooses among equally good trades as it would with none on sale.
        var sellsNone = best.Position.ServiceMw.Take(_request.View.Services.Length).All(mw => mw.Max() <= 0);
        if (NeedsModel && sellsNone && !_layout.OnlyAdds)
            best = _trades.BestAt(prices, _positionMw);

        foreach (var alternative in _alternatives)
        {
            var plan = new TwoMarketTrades(_request, alternative.ServiceMw).BestAt(prices, alternative.TradedMw);
            var toBeat = best.Sales.ProfitAt(prices, _request.View.StepHours);
            if (plan.Sales.ProfitAt(prices, _request.View.StepHours) > toBeat + (LeastGainShare * Math.Abs(toBeat)))
                best = plan;
        }

        return best;
    }

    private StepLimits[] PositionLimits()
    {
        var rated = StepLimits.Of(_request.Asset);
        return _positionMw is null
            ? [.. Enumerable.Repeat(rated, _request.View.Horizon)]
            : Array.ConvertAll(_positionMw, mw => rated with { MinMw = mw, MaxMw = mw });
    }

    private TwoMarketPlan SolveModel(double[] prices, StepLimits[] positionLimits)
    {
        var (asset, strategy, view, frame, _) = _request;
        double? capacityMw = view.Capacity is null ? null : _heldMw[^1][0];
        var valuesEnd = frame.EndValue is not null;

        // A position that was planned on a value for its end has already chosen where to end.
        var positionEndMwh = valuesEnd && _positionMw is not null ? null : _trades.PositionEndMwh();
        var problem = new TwoMarketProblem(
            frame,
            positionEndMwh,
            _trades.PhysicalEndMwh(),
            positionLimits,
            _request.Sold?.HeldMw
        );
        var choice = strategy.Solvers.Solve(
            asset,
            serves: model => model.Serves(view, capacityMw, valuesEnd),
            build: () => new TwoMarketModel(asset, strategy.Solvers.BranchLimited, view, capacityMw, valuesEnd),
            solve: model => model.Solve(problem, prices)
        );

        // Self-discharge on finer steps can put the end of a position out of real time's reach. It then sells no more.
        if (choice is null)
            return _trades.BestAt(prices, _positionMw);
        var trades = new TwoMarketTrades(_request, [.. choice.ServiceMw, .. _heldMw[choice.ServiceMw.Length..]]);
        return trades.PlanOf(choice.PositionMw, choice.PhysicalMw);
    }

    private sealed record KnownReply(FixedDirections? Directions, TwoMarketPlan Plan);
}
