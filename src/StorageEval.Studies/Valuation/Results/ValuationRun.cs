using System.Text.Json.Nodes;
using StorageEval.Core.Time;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Planning;
using StorageEval.Optimization.Services;

namespace StorageEval.Studies.Valuation.Results;

/// <summary>A finished valuation, as its reports see it.</summary>
internal sealed class ValuationRun(ValuationInput input, ValuationResult result, Replay[]? replays)
{
    public ValuationInput Input => input;

    public ValuationResult Result => result;

    /// <summary>By scenario; null without a regulation signal.</summary>
    public Replay[]? Replays => replays;

    public AssetLedgers Planned { get; } = new(input.Problem, result.Plan.Schedules, result.Without.Schedules);

    public AssetLedgers? Achieved { get; } =
        replays is null
            ? null
            : new(input.Problem, Array.ConvertAll(replays, replay => replay.Achieved), result.Without.Schedules);

    public PlanningProblem Problem => input.Problem;

    public Timeline Timeline => Problem.Timeline;

    public string Currency => input.Settings.Currency;

    public bool HasScenarios => input.Settings.PriceScenarios is not null;

    /// <summary>
    /// The scenario that stands for all where an average would mislead: the first of the most probable.
    /// </summary>
    public int Likeliest => Problem.Scenarios.Index().MaxBy(scenario => scenario.Item.Probability).Index;

    public string Money(double amount) => $"{(Math.Abs(amount) < 0.005 ? 0 : amount):N2} {Currency}";

    /// <summary>A quantity of all the assets together, by step.</summary>
    public double[] Total(Func<int, double[]> ofStore) =>
        Problem
            .Assets.Index()
            .Aggregate(new double[Timeline.Count], (sum, asset) =>
                [.. sum.Zip(ofStore(asset.Index), (left, right) => left + right)]
            );

    public double[] ExportMw(Schedule schedule) =>
        [
            .. Total(schedule.NetMw)
                .Zip(schedule.Quantity(PlantService.Output, null), (netMw, plantMw) => netMw + plantMw),
        ];

    /// <summary>A scenario's energy prices after the impact of its plan.</summary>
    public double[] EnergyPrices(int scenario)
    {
        var services = Problem.Scenarios[scenario].Services;
        var schedule = result.Plan.Schedules[scenario];
        var energy = services.OfType<EnergyInput>().Single();
        var settledMw = ExportMw(schedule);
        if (services.OfType<RegulationInput>().SingleOrDefault() is { Terms.SettlesEnergy: false, Signal: var signal })
        {
            var upMw = Total(store => schedule.Quantity(RegulationService.FollowedUp, store));
            var downMw = Total(store => schedule.Quantity(RegulationService.FollowedDown, store));
            settledMw =
            [
                .. settledMw.Select(
                    (exportMw, step) => exportMw - upMw[step] * signal[step].Up + downMw[step] * signal[step].Down
                ),
            ];
        }

        return [.. energy.Prices.Zip(settledMw, (price, mw) => price - energy.PriceImpact * mw)];
    }

    /// <summary>The totals other than revenue, under the names that the summary and the asset table share.</summary>
    public IEnumerable<(string Name, double Value)> Totals(AssetLedgers ledgers, int? store = null)
    {
        yield return ("degradation_cost", -ledgers.Total(DispatchModel.WearAccount, store));
        if (input.Accounts.HasPenalty)
            yield return ("penalty_cost", -ledgers.Total(LocalLimitService.Account, store));
        yield return ("profit", ledgers.Profit(store));
        yield return ("charged_mwh", ledgers.EnergyMwh(Quantities.In, store));
        yield return ("discharged_mwh", ledgers.EnergyMwh(Quantities.Out, store));
    }

    public JsonObject TotalsJson(AssetLedgers ledgers)
    {
        var totals = new JsonObject
        {
            ["revenue"] = new JsonObject(
                input.Accounts.Revenues.Select(account =>
                    KeyValuePair.Create(account, (JsonNode?)ledgers.Total(account))
                )
            ),
        };
        foreach (var (name, value) in Totals(ledgers))
            totals[name] = value;
        return totals;
    }
}
