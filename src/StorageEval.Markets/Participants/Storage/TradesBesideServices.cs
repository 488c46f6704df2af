using StorageEval.Core.Assets;
using StorageEval.Markets.Beliefs;
using StorageEval.Optimization;
using StorageEval.Optimization.Arbitrage;

namespace StorageEval.Markets.Participants.Storage;

/// <summary>
/// A store's energy trades in one market, once its services are settled on. They need only the kernel.
/// </summary>
internal sealed class TradesBesideServices
{
    private readonly StorageAsset _asset;
    private readonly PlanFrame _frame;
    private readonly double[][] _heldMw;
    private readonly double _stepHours;
    private readonly ServiceTerms[] _terms;
    private readonly int _stepsPerAward;
    private readonly ServiceObligation[] _obligations;

    /// <summary>
    /// Over a day-ahead view's horizon, on steps of which <paramref name="stepsPerAward"/> make one of its.
    /// </summary>
    public TradesBesideServices(
        StorageAsset asset,
        MarketView view,
        PlanFrame frame,
        double[][] heldMw,
        int stepsPerAward = 1
    )
    {
        _asset = asset;
        _frame = frame;
        _heldMw = heldMw;
        _stepHours = view.StepHours / stepsPerAward;
        _terms = view.AllTerms();
        _stepsPerAward = stepsPerAward;
        _obligations = new ServiceObligation[view.Horizon];
        for (var award = 0; award < _obligations.Length; award++)
            _obligations[award] = ServiceObligation.Of(_terms, heldMw, award);
    }

    private int Steps => _obligations.Length * _stepsPerAward;

    public StoragePlan BestAt(ReadOnlySpan<double> prices, SolverOptions solver)
    {
        var room = NewRoom();
        return Solve(FrameIn(room), prices, solver);
    }

    /// <summary>
    /// The best plan that keeps to the directions of some trades, in the steps where those are fixed.
    /// </summary>
    public StoragePlan BestAt(
        ReadOnlySpan<double> prices,
        SolverOptions solver,
        FixedDirections directions,
        double[] tradedMw
    ) => Solve(directions.Narrow(FrameIn(NewRoom()), _asset, tradedMw), prices, solver);

    /// <summary>The best plan that takes back no part of a day-ahead position, and ends where that leads.</summary>
    public StoragePlan BestAddingTo(double[] positionMw, ReadOnlySpan<double> prices, SolverOptions solver)
    {
        var room = NewRoom();
        var (feasibleMw, endMwh) = room.Follow(Vectors.Hold(positionMw, Steps));
        room.KeepAtLeast(feasibleMw);
        return Solve(new PlanFrame(_frame.StartMwh, endMwh, room.Limits), prices, solver);
    }

    /// <summary>
    /// The trades that come nearest to a net power, deployment included, and that end as the frame asks.
    /// </summary>
    public double[] TradesNearest(double[] netMw)
    {
        var room = NewRoom();
        var wantedMw = Vectors.Plus(netMw, room.DeployedMw, -1);
        foreach (var (step, limits) in room.Limits.Index())
            wantedMw[step] = StoreStep.Clamp(wantedMw[step], limits.MinMw, limits.MaxMw);
        if (EndWithin(room) is { } endMwh)
            room.Limits[^1] = room.Limits[^1] with { MinMwh = endMwh, MaxMwh = endMwh };
        return room.Follow(wantedMw).TradedMw;
    }

    /// <summary>The state nearest to the frame's end that can be reached; null if the end is not fixed.</summary>
    public double? FixedEndMwh()
    {
        var room = NewRoom();
        return EndWithin(room) + room.DeployedMwh;
    }

    /// <summary>The plan that these trades make.</summary>
    public StoragePlan Following(double[] tradedMw)
    {
        var kept = _asset.KeptOver(_stepHours);
        var closingMwh = new double[Steps];
        var socMwh = _frame.StartMwh;
        for (var step = 0; step < closingMwh.Length; step++)
        {
            var deployedMwh = _obligations[step / _stepsPerAward].StoredMwh(_asset, _stepHours);
            socMwh = (kept * socMwh) + _asset.StoredMwhAt(tradedMw[step], _stepHours) + deployedMwh;
            closingMwh[step] = socMwh;
        }

        return new StoragePlan(tradedMw, closingMwh, _heldMw);
    }

    /// <summary>The net power of some trades and of what the services deploy.</summary>
    public double[] NetMw(double[] tradedMw)
    {
        var netMw = new double[tradedMw.Length];
        for (var step = 0; step < netMw.Length; step++)
            netMw[step] = tradedMw[step] + _obligations[step / _stepsPerAward].NetMw;
        return netMw;
    }

    /// <summary>Degradation, less the value of the state that the plan ends in.</summary>
    public double CostOf(StoragePlan plan)
    {
        var throughputMw = 0.0;
        for (var step = 0; step < plan.TradedMw.Length; step++)
        {
            var obligation = _obligations[step / _stepsPerAward];
            throughputMw += Math.Abs(plan.TradedMw[step]) + obligation.OutMw + obligation.InMw;
        }

        return (_asset.WearCostPerMwh * _stepHours * throughputMw) - _frame.ValueOfEnding(plan.SocMwh[^1]);
    }

    /// <summary>What a plan's energy earns, less its cost.</summary>
    public double ProfitOf(StoragePlan plan, ReadOnlySpan<double> prices) =>
        (_stepHours * Vectors.Dot(NetMw(plan.TradedMw), prices)) - CostOf(plan);

    private TradingRoom NewRoom() => new(_asset, _frame.StartMwh, _terms, _heldMw, Steps, _stepHours, _stepsPerAward);

    private PlanFrame FrameIn(TradingRoom room) =>
        _frame with
        {
            EndMwh = _frame.EndMwh - room.DeployedMwh,
            Limits = room.Limits,
        };

    /// <summary>As the room counts stored energy.</summary>
    private double? EndWithin(TradingRoom room)
    {
        var frame = FrameIn(room);
        if (frame.EndMwh is not { } endMwh || frame.EndValue is not null)
            return null;
        var reach = new EnergyRange[Steps];
        new StoreStep(_asset, _stepHours).Reach(frame.At(_asset, _stepHours, new double[Steps]), reach);
        return reach[^1].Nearest(endMwh);
    }

    private StoragePlan Solve(PlanFrame frame, ReadOnlySpan<double> prices, SolverOptions solver)
    {
        var tradedMw = new double[Steps];
        var problem = frame.At(_asset, _stepHours, prices[..Steps]);
        ArbitrageSolvers.For(_asset, solver).Solve(problem, tradedMw, new double[Steps]);
        return Following(tradedMw);
    }
}
