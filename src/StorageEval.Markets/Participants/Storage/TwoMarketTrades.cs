using StorageEval.Markets.Beliefs;
using StorageEval.Markets.Beliefs.Equilibrium;

namespace StorageEval.Markets.Participants.Storage;

/// <summary>One asset's plan for both energy markets.</summary>
/// <param name="Position">Its day-ahead trades and its services.</param>
/// <param name="Sales">
/// With the real-time dispatch that it expects, laid out as in a <see cref="TwoMarketView"/>.
/// </param>
internal readonly record struct TwoMarketPlan(StoragePlan Position, PlannedSales Sales);

/// <summary>
/// A store's trades in both energy markets, once its services are settled on. The two then come apart.
/// </summary>
/// <param name="request">With a view of both markets.</param>
/// <param name="heldMw">Each service, with capacity last.</param>
internal sealed class TwoMarketTrades(BidRequest request, double[][] heldMw)
{
    private readonly TwoMarketView _layout = request.View.TwoMarkets!;
    private readonly TradesBesideServices _position = PositionTrades(request, heldMw);
    private readonly TradesBesideServices _physical = new(
        request.Asset,
        request.View,
        request.Frame,
        heldMw,
        request.View.TwoMarkets!.StepsPerAward
    );

    public double? PositionEndMwh() => _position.FixedEndMwh();

    /// <summary>Where real time only adds, it ends with the position.</summary>
    public double? PhysicalEndMwh() => _layout.OnlyAdds ? null : _physical.FixedEndMwh();

    public double[] PositionNearest(double[] netMw) => _position.TradesNearest(netMw);

    public double[] BestPositionAt(double[] prices, FixedDirections directions, double[] tradedMw) =>
        _position.BestAt(prices, request.Strategy.Solvers.Options, directions, tradedMw).TradedMw;

    /// <summary>The best plan with a given position, or else with the position that earns most by itself.</summary>
    public TwoMarketPlan BestAt(double[] prices, double[]? positionMw)
    {
        var solver = request.Strategy.Solvers.Options;
        var realTimePrices = prices.AsSpan(_layout.FirstRealTimeEntry);
        positionMw ??= _position.BestAt(prices, solver).TradedMw;
        var physical = _layout.OnlyAdds
            ? _physical.BestAddingTo(positionMw, realTimePrices, solver)
            : _physical.BestAt(realTimePrices, solver);
        return PlanOf(positionMw, physical);
    }

    public TwoMarketPlan PlanOf(double[] positionMw, double[] physicalMw) =>
        PlanOf(positionMw, _physical.Following(physicalMw));

    /// <summary>The position's net power and then each service, as the day-ahead entries of its sales.</summary>
    public double[] DayAheadSalesMw(double[] positionMw) =>
        [.. _position.NetMw(positionMw), .. heldMw.Take(request.View.Services.Length).SelectMany(mw => mw)];

    private static TradesBesideServices PositionTrades(BidRequest request, double[][] heldMw)
    {
        var position = request.ForPosition();
        return new TradesBesideServices(position.Asset, position.View, position.Frame, heldMw);
    }

    private TwoMarketPlan PlanOf(double[] positionMw, StoragePlan physical)
    {
        var outputMw = _physical.NetMw(physical.TradedMw);
        double[] soldMw = [.. DayAheadSalesMw(positionMw), .. outputMw.Select(mw => mw / _layout.StepsPerAward)];
        return new TwoMarketPlan(_position.Following(positionMw), new PlannedSales(soldMw, _physical.CostOf(physical)));
    }
}
