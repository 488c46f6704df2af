using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Planning;
using StorageEval.Optimization.Services;
using StorageEval.Studies.Common.Services;

namespace StorageEval.Studies.Valuation;

/// <summary>One scenario's plan run against the regulation signal.</summary>
/// <param name="Stores">Each store's steps.</param>
/// <param name="Achieved">
/// The plan with its power, stored energy, energy revenue, performance pay and wear as achieved.
/// </param>
/// <param name="EnergyPrices">After the impact of what was achieved; null without that service.</param>
internal sealed record Replay(StoreReplay[] Stores, Schedule Achieved, double[]? EnergyPrices)
{
    public static Replay Of(PlanningProblem problem, int scenario, Schedule planned, RegulationSignal signal)
    {
        var services = problem.Scenarios[scenario].Services;
        var hours = problem.Timeline.StepHours;
        var regulation = services.OfType<RegulationInput>().Single();
        StoreReplay[] stores =
        [
            .. problem.Assets.Select(
                (asset, store) => new StoreReplay(planned, regulation, signal, asset, store, hours)
            ),
        ];
        var achieved = new Schedule(planned.Steps);
        achieved.Place(planned, 0);
        foreach (var (store, asset) in problem.Assets.Index())
        {
            var steps = stores[store].Steps;
            achieved.Quantities[new(Quantities.In, store)] = Array.ConvertAll(steps, step => step.InMw);
            achieved.Quantities[new(Quantities.Out, store)] = Array.ConvertAll(steps, step => step.OutMw);
            achieved.Quantities[new(Quantities.Soc, store)] = Array.ConvertAll(steps, step => step.TurnsMwh[^1]);
            achieved.Earnings[new(DispatchModel.WearAccount, store)] = Array.ConvertAll(steps, step =>
                -asset.WearCostPerMwh * (step.InMw + step.OutMw) * hours
            );
            achieved.Earnings[new(RegulationService.PerformanceAccount, store)] =
            [
                .. steps.Select((step, index) => regulation.PerformancePay(index) * step.AwardMw * step.Score * hours),
            ];
        }

        var energy = services.OfType<EnergyInput>().SingleOrDefault();
        return new(
            stores,
            achieved,
            energy is null ? null : SettleEnergy(energy, regulation.Terms.SettlesEnergy, stores, achieved, hours)
        );
    }

    private static double[] SettleEnergy(
        EnergyInput energy,
        bool settlesResponse,
        StoreReplay[] stores,
        Schedule achieved,
        double hours
    )
    {
        List<(int? Store, double[] Mw)> sellers =
        [
            .. stores.Select(
                (replay, store) =>
                    (
                        (int?)store,
                        Array.ConvertAll(replay.Steps, step => step.NetMw - (settlesResponse ? 0 : step.ResponseMw))
                    )
            ),
        ];
        if (achieved.Quantities.TryGetValue(new(PlantService.Output, null), out var plantMw))
            sellers.Add((null, plantMw));
        double[] prices =
        [
            .. energy.Prices.Select(
                (price, step) => price - energy.PriceImpact * sellers.Sum(seller => seller.Mw[step])
            ),
        ];
        foreach (var (store, soldMw) in sellers)
            achieved.Earnings[new(EnergyService.Account, store)] =
            [
                .. soldMw.Zip(prices, (mw, price) => mw * price * hours),
            ];
        return prices;
    }
}
