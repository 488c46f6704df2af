using System.Collections.Concurrent;
using StorageEval.Core.Assets;
using StorageEval.Optimization;
using StorageEval.Optimization.Arbitrage;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Programs;
using StorageEval.Optimization.Services;

namespace StorageEval.Markets.Bidding;

/// <summary>Plans energy and services together on the dispatch model.</summary>
internal sealed class ServicePlanner : IDisposable
{
    // About 600 MB of solver models.
    private const int MostStepsKept = 50_000;

    // Building a model costs as much as solving it. Every solve starts cold, so a kept model changes no digit.
    private static readonly ConcurrentDictionary<StorageAsset, ServicePlanner> Kept = new(
        ReferenceEqualityComparer.Instance
    );

    private readonly Outlook _outlook;
    private readonly double? _capacityMw;
    private readonly bool _valuesEnd;
    private readonly double[] _prices;
    private readonly Awards[] _awards;
    private readonly DispatchModel _model;

    private ServicePlanner(
        StorageAsset asset,
        SolverOptions solver,
        Outlook outlook,
        double? capacityMw,
        bool valuesEnd
    )
    {
        (_outlook, _capacityMw, _valuesEnd, _prices) = (
            outlook,
            capacityMw,
            valuesEnd,
            new double[outlook.Horizon * (1 + outlook.Services.Length)]
        );
        _awards =
        [
            .. outlook.Services.Select((terms, index) => new Awards(terms, _prices, outlook.Horizon * (1 + index))),
        ];
        IService[] held = capacityMw is { } mw ? [new Held(outlook.Capacity!, mw)] : [];
        _model = new DispatchModel(
            [asset],
            outlook.Horizon,
            outlook.StepHours,
            [new EnergyService(_prices), .. _awards, .. held],
            solver
        );
    }

    public static Plan Solve(
        StorageAsset asset,
        SolverOptions solver,
        Outlook outlook,
        PlanFrame frame,
        double[] prices,
        double[][] capacityMw
    )
    {
        var (heldMw, valuesEnd) = (capacityMw.FirstOrDefault()?[0], frame.EndValue is not null);
        if (!Kept.TryRemove(asset, out var planner) || !planner.Serves(outlook, heldMw, valuesEnd))
        {
            planner?.Dispose();
            planner = new ServicePlanner(asset, solver, outlook, heldMw, valuesEnd);
        }

        var plan = planner.Solve(frame, prices, capacityMw);
        if (Kept.Count * outlook.Horizon >= MostStepsKept)
            DropKept();
        if (!Kept.TryAdd(asset, planner))
            planner.Dispose();
        return plan;
    }

    public void Dispose() => _model.Dispose();

    private static void DropKept()
    {
        foreach (var asset in Kept.Keys)
        {
            if (Kept.TryRemove(asset, out var planner))
                planner.Dispose();
        }
    }

    private static void Promise(StoreModel store, ServiceTerms terms, int step, Linear mw)
    {
        store.PromiseUp(step, mw * terms.Up[step], terms.SustainHours);
        store.PromiseDown(step, mw * terms.Down[step], terms.SustainHours);
        store.DeployedUpMw.Add(step, mw, terms.DeployedUp[step]);
        store.DeployedDownMw.Add(step, mw, terms.DeployedDown[step]);
    }

    private bool Serves(Outlook outlook, double? capacityMw, bool valuesEnd) =>
        (outlook.Horizon, outlook.StepHours, capacityMw, valuesEnd)
            == (_outlook.Horizon, _outlook.StepHours, _capacityMw, _valuesEnd)
        && outlook.AllTerms().Zip(_outlook.AllTerms()).All(pair => pair.First.AsksAsMuchAs(pair.Second));

    private Plan Solve(PlanFrame frame, double[] prices, double[][] capacityMw)
    {
        var (store, reach) = (_model.Stores[0], new EnergyRange[_model.Steps]);
        prices.CopyTo(_prices, 0);
        new StoreStep(store.Asset, _model.StepHours).Reach(
            frame.At(store.Asset, _model.StepHours, prices.AsSpan(0, _model.Steps)),
            reach
        );
        store.SetStates(frame.StartMwh, frame.EndMwh is { } endMwh && !_valuesEnd ? reach[^1].Nearest(endMwh) : null);
        if (frame.EndValue is { } value)
            store.SetEndValue(frame.EndMwh!.Value, value.BelowPerMwh, value.AbovePerMwh);

        var solution = _model.Solve().Solution;
        var tradedMw = Vectors.Plus(solution[store.DischargeMw], solution[store.ChargeMw], -1);
        return new Plan(
            tradedMw,
            solution[store.EnergyMwh],
            [.. _awards.Select(awards => solution[awards.Mw]), .. capacityMw]
        );
    }

    /// <summary>A service on sale, whose prices start at an offset among all the prices.</summary>
    private sealed class Awards(ServiceTerms terms, double[] prices, int offset) : IService
    {
        public Variable[] Mw { get; private set; } = [];

        public void AddTo(DispatchModel model)
        {
            var store = model.Stores[0];
            Mw = store.AddPowers(model.Steps, store.Asset.ChargeMw + store.Asset.DischargeMw);
            for (var step = 0; step < model.Steps; step++)
            {
                if (terms.Up[step] > 0 && terms.Down[step] > 0)
                    model.Program.SetBounds(Mw[step], 0, Math.Min(store.Asset.ChargeMw, store.Asset.DischargeMw));
                else if (terms.Up[step] + terms.Down[step] == 0)
                    model.Program.Fix(Mw[step], 0);
                Promise(store, terms, step, Mw[step]);
                model.Ledger.Sell(
                    terms.Name,
                    step,
                    new Quote(prices, offset + step),
                    model.StepHours,
                    [new Offer(0, Mw[step])]
                );
            }
        }
    }

    /// <summary>A service already sold.</summary>
    private sealed class Held(ServiceTerms terms, double mw) : IService
    {
        public void AddTo(DispatchModel model)
        {
            for (var step = 0; step < model.Steps; step++)
                Promise(model.Stores[0], terms, step, mw);
        }
    }
}
