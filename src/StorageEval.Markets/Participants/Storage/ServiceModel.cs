using StorageEval.Core.Assets;
using StorageEval.Markets.Beliefs;
using StorageEval.Optimization;
using StorageEval.Optimization.Arbitrage;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Services;

namespace StorageEval.Markets.Participants.Storage;

/// <summary>One asset's dispatch model of energy and services together, which can be solved at one price after another.</summary>
internal sealed class ServiceModel : IPlanModel
{
    private readonly MarketView _view;
    private readonly double? _capacityMw;
    private readonly bool _valuesEnd;
    private readonly double[] _prices;
    private readonly ServiceOnSale[] _onSale;
    private readonly DispatchModel _model;

    public ServiceModel(StorageAsset asset, SolverOptions solver, MarketView view, double? capacityMw, bool valuesEnd)
    {
        _view = view;
        _capacityMw = capacityMw;
        _valuesEnd = valuesEnd;
        _prices = new double[view.Horizon * (1 + view.Services.Length)];
        _onSale =
        [
            .. view.Services.Select((terms, index) => new ServiceOnSale(terms, _prices, view.Horizon * (1 + index))),
        ];

        List<IService> services = [new EnergyService(_prices), .. _onSale];
        if (capacityMw is { } heldMw)
            services.Add(new CapacityHeld(view.Capacity!, heldMw));
        _model = new DispatchModel([asset], view.Horizon, view.StepHours, [.. services], solver);
    }

    public int Steps => _view.Horizon;

    public double Gap { get; private set; }

    /// <summary>Whether only prices and states tell this model from the one that these would build.</summary>
    public bool Serves(MarketView view, double? capacityMw, bool valuesEnd)
    {
        var hasSameSteps = view.Horizon == _view.Horizon && view.StepHours == _view.StepHours;
        if (!hasSameSteps || capacityMw != _capacityMw || valuesEnd != _valuesEnd)
            return false;
        return view.AllTerms().Zip(_view.AllTerms()).All(pair => pair.First.AsksAsMuchAs(pair.Second));
    }

    /// <summary>Any power limits may close a direction of trading in a step.</summary>
    public StoragePlan Solve(
        PlanFrame frame,
        double[] prices,
        double[][] capacityMw,
        int[] servicesLeftOut,
        StepLimits[]? powerLimits
    )
    {
        var store = _model.Stores[0];
        prices.CopyTo(_prices, 0);
        foreach (var (index, service) in _onSale.Index())
        {
            if (servicesLeftOut.Contains(index))
                service.Fix(_model.Program, new double[_model.Steps]);
            else
                service.Free(_model.Program);
        }

        for (var step = 0; step < _model.Steps; step++)
        {
            var limits = powerLimits?[step] ?? StepLimits.Of(store.Asset);
            _model.Program.SetBounds(store.ChargeMw[step], 0, Math.Abs(limits.MinMw));
            _model.Program.SetBounds(store.DischargeMw[step], 0, limits.MaxMw);
        }

        var reach = new EnergyRange[_model.Steps];
        var energyProblem = frame.At(store.Asset, _model.StepHours, prices.AsSpan(0, _model.Steps));
        new StoreStep(store.Asset, _model.StepHours).Reach(energyProblem, reach);
        double? fixedEndMwh = frame.EndMwh is { } endMwh && !_valuesEnd ? reach[^1].Nearest(endMwh) : null;
        store.SetStates(frame.StartMwh, fixedEndMwh);
        if (frame.EndValue is { } value)
            store.SetEndValue(frame.EndMwh!.Value, value.BelowPerMwh, value.AbovePerMwh);

        var solution = _model.Solve().Solution;
        Gap = solution.OpenGap;
        var tradedMw = Vectors.Plus(solution[store.DischargeMw], solution[store.ChargeMw], -1);
        double[][] serviceMw = [.. _onSale.Select(service => solution[service.Mw]), .. capacityMw];
        return new StoragePlan(tradedMw, solution[store.EnergyMwh], serviceMw);
    }

    public void Dispose() => _model.Dispose();
}
