using StorageEval.Core.Assets;
using StorageEval.Markets.Beliefs;
using StorageEval.Optimization;
using StorageEval.Optimization.Arbitrage;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Programs;
using StorageEval.Optimization.Services;

namespace StorageEval.Markets.Participants.Storage;

/// <summary>What a <see cref="TwoMarketModel"/> is solved for, besides its prices.</summary>
/// <param name="Frame">The store's.</param>
/// <param name="PositionEndMwh">Where the day-ahead position must lead; null leaves that free.</param>
/// <param name="PhysicalEndMwh">The same for real time.</param>
/// <param name="PositionLimits">The power that may be traded a day ahead in each step.</param>
/// <param name="SoldMw">The services, if they are no longer a choice.</param>
internal sealed record TwoMarketProblem(
    PlanFrame Frame,
    double? PositionEndMwh,
    double? PhysicalEndMwh,
    StepLimits[] PositionLimits,
    double[][]? SoldMw
);

/// <summary>A solution's day-ahead trades, its services without capacity, and its real-time trades.</summary>
internal sealed record TwoMarketChoice(double[] PositionMw, double[][] ServiceMw, double[] PhysicalMw);

/// <summary>
/// One program with two schedules of a store: its day-ahead position, which causes no wear, and its physical dispatch
/// on real-time steps. Each must leave room for the same services. Prices are laid out as in a
/// <see cref="TwoMarketView"/>.
/// </summary>
internal sealed class TwoMarketModel : IPlanModel
{
    private readonly MarketView _view;
    private readonly double? _capacityMw;
    private readonly bool _valuesEnd;
    private readonly double[] _dayAheadPrices;
    private readonly double[] _realTimePrices;
    private readonly ServiceOnSale[] _onSale;
    private readonly MathProgram _program;
    private readonly DispatchModel _dayAhead;
    private readonly DispatchModel _realTime;

    public TwoMarketModel(StorageAsset asset, SolverOptions solver, MarketView view, double? capacityMw, bool valuesEnd)
    {
        var layout = view.TwoMarkets!;
        _view = view;
        _capacityMw = capacityMw;
        _valuesEnd = valuesEnd;
        _dayAheadPrices = new double[layout.FirstRealTimeEntry];
        _realTimePrices = new double[layout.RealTimeSteps];
        _onSale =
        [
            .. view.Services.Select(
                (terms, index) => new ServiceOnSale(terms, _dayAheadPrices, view.Horizon * (1 + index))
            ),
        ];

        IService[] capacity = capacityMw is { } heldMw ? [new CapacityHeld(view.Capacity!, heldMw)] : [];
        _program = new MathProgram(DispatchModel.SubjectOf([asset]), solver) { UsesPlainPricing = true };
        _dayAhead = new DispatchModel(
            _program,
            [asset with { WearCostPerMwh = 0 }],
            view.Horizon,
            view.StepHours,
            [new EnergyService(_dayAheadPrices), .. _onSale, .. capacity]
        );
        _realTime = new DispatchModel(
            _program,
            [asset],
            layout.RealTimeSteps,
            view.StepHours / layout.StepsPerAward,
            [new EnergyService(_realTimePrices), new ServicesHeld(_onSale, layout.StepsPerAward), .. capacity]
        );
        if (layout.OnlyAdds)
            ForbidTakingBack(layout.StepsPerAward);
    }

    public int Steps => _dayAhead.Steps + _realTime.Steps;

    public double Gap { get; private set; }

    private StoreModel Position => _dayAhead.Stores[0];

    private StoreModel Physical => _realTime.Stores[0];

    /// <summary>Whether only prices and states tell this model from the one that these would build.</summary>
    public bool Serves(MarketView view, double? capacityMw, bool valuesEnd)
    {
        if (view.Horizon != _view.Horizon || capacityMw != _capacityMw || valuesEnd != _valuesEnd)
            return false;
        return view.AllTerms().Zip(_view.AllTerms()).All(pair => pair.First.AsksAsMuchAs(pair.Second));
    }

    /// <summary>Null if no plan meets the problem's end states, or no solver can vouch for one.</summary>
    public TwoMarketChoice? Solve(TwoMarketProblem problem, double[] prices)
    {
        prices.AsSpan(0, _dayAheadPrices.Length).CopyTo(_dayAheadPrices);
        prices.AsSpan(_dayAheadPrices.Length).CopyTo(_realTimePrices);
        SetUp(problem);

        var solution = TrySolve();
        if (solution is null)
            return null;
        return new TwoMarketChoice(
            TradedMw(Position),
            Array.ConvertAll(_onSale, service => solution[service.Mw]),
            TradedMw(Physical)
        );

        // Where real time only adds, a position that is not quite zero would bar the other direction.
        double[] TradedMw(StoreModel store)
        {
            var tradedMw = Vectors.Plus(solution[store.DischargeMw], solution[store.ChargeMw], -1);
            return Array.ConvertAll(tradedMw, mw => Math.Abs(mw) <= TradingRoom.RoundingShare * store.UnitMw ? 0 : mw);
        }
    }

    public void Dispose() => _program.Dispose();

    /// <summary>
    /// A position that was planned to the store's limits can leave a program on the very edge of feasibility. Its
    /// planner has other plans, so that need not end the run, but nothing is then known of how good they are.
    /// </summary>
    private Solution? TrySolve()
    {
        try
        {
            var solution = _program.Solve();
            Gap = solution?.OpenGap ?? 0;
            return solution;
        }
        catch (NumericalTroubleException)
        {
            Gap = 1;
            return null;
        }
    }

    private void ForbidTakingBack(int stepsPerAward)
    {
        for (var step = 0; step < _realTime.Steps; step++)
        {
            _program.AddAtLeast(Physical.ChargeMw[step], Position.ChargeMw[step / stepsPerAward]);
            _program.AddAtLeast(Physical.DischargeMw[step], Position.DischargeMw[step / stepsPerAward]);
        }

        _program.AddEqual(Physical.EndMwh, Position.EndMwh);
    }

    private void SetUp(TwoMarketProblem problem)
    {
        var frame = problem.Frame;
        Position.SetStates(frame.StartMwh, problem.PositionEndMwh);
        Physical.SetStates(frame.StartMwh, problem.PhysicalEndMwh);
        if (frame.EndValue is { } value)
            Physical.SetEndValue(frame.EndMwh!.Value, value.BelowPerMwh, value.AbovePerMwh);

        foreach (var (index, service) in _onSale.Index())
        {
            if (problem.SoldMw is null)
                service.Free(_program);
            else
                service.Fix(_program, problem.SoldMw[index]);
        }

        foreach (var (step, limits) in problem.PositionLimits.Index())
        {
            _program.SetBounds(Position.ChargeMw[step], Math.Max(-limits.MaxMw, 0), Math.Max(-limits.MinMw, 0));
            _program.SetBounds(Position.DischargeMw[step], Math.Max(limits.MinMw, 0), Math.Max(limits.MaxMw, 0));
        }

        _program.Objective.Clear();
        _dayAhead.AddToObjective(weight: 1);
        _realTime.AddToObjective(weight: 1);
    }

    /// <summary>The services that the day-ahead schedule sells, as real time must back them.</summary>
    private sealed class ServicesHeld(ServiceOnSale[] onSale, int stepsPerAward) : IService
    {
        public void AddTo(DispatchModel model)
        {
            foreach (var service in onSale)
            {
                for (var step = 0; step < model.Steps; step++)
                {
                    var award = step / stepsPerAward;
                    ServiceOnSale.Promise(model.Stores[0], step, service.Terms, award, service.Mw[award]);
                }
            }
        }
    }
}
