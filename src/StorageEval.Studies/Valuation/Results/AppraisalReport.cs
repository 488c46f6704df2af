using StorageEval.Core.Results;
using StorageEval.Core.Wear;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Planning;
using StorageEval.Studies.Common;
using StorageEval.Studies.Common.Finance;

namespace StorageEval.Studies.Valuation.Results;

/// <summary>Carries a valuation through to project finance.</summary>
internal static class AppraisalReport
{
    public static void AddTo(StudyOutcome outcome, IResultTables tables, ValuationRun run, FinancePlan finance)
    {
        // Under a tariff, or without a price, the cost of charging is not known.
        double[][]? energyPrices = run.Input.Settings is { Services.Energy: not null, Site: null }
            ?
            [
                .. run.Problem.Scenarios.Select(
                    (_, scenario) => run.Replays?[scenario].EnergyPrices ?? run.EnergyPrices(scenario)
                ),
            ]
            : null;
        using var books = finance.Open(tables);
        foreach (var (store, asset) in run.Problem.Assets.Index())
        {
            foreach (var day in Days(run, store, energyPrices is null ? null : ChargingCost(run, store, energyPrices)))
                books.Add(asset.Name, day);
        }

        books.AddTo(outcome, financed =>
            run.Problem.Scenarios.Index()
                .Sum(scenario => scenario.Item.Probability * Cycles(run, scenario.Index, financed))
        );
        if (run.Replays is not null)
            outcome.Assumptions.Add("Finance and ageing rest on the replay's revenue and cycles, not the plan's.");
        if (run.HasScenarios)
            outcome.Assumptions.Add("Finance rests on expected revenue, and ageing on expected cycles.");
        if (
            run.Result.Site is not null
            && (run.Timeline.LocalStartOf(0).Day != 1 || run.Timeline.LocalStartOf(run.Timeline.Count).Day != 1)
        )
            outcome.Warnings.Add(
                "The period holds part of a month, which bears a whole month's demand charges. Scaled to a year, "
                    + "the savings on them are overstated; use whole months."
            );
    }

    private static Schedule Achieved(ValuationRun run, int scenario) =>
        run.Replays?[scenario].Achieved ?? run.Result.Plan.Schedules[scenario];

    private static IEnumerable<AssetDay> Days(ValuationRun run, int store, double[]? chargingCost)
    {
        var ledgers = run.Achieved ?? run.Planned;
        var hours = run.Timeline.StepHours;
        var revenues = run.Input.Accounts.Cash.Select(account => ledgers.Earned(account, store)).ToList();
        var outMw = ledgers.Expected(Quantities.Out, store);
        return from day in run.Timeline.Days()
            let steps = day.First..day.End
            select new AssetDay(
                day.Date,
                day.Count * hours,
                revenues.ConvertAll(amounts => amounts[steps].Sum()),
                outMw[steps].Sum() * hours,
                chargingCost?[steps].Sum(),
                SocMwh: null
            );
    }

    /// <summary>An asset's equivalent full cycles in one scenario.</summary>
    private static double Cycles(ValuationRun run, int scenario, FinancedAsset financed)
    {
        var store = Array.FindIndex(run.Problem.Assets, asset => asset.Name == financed.Asset.Name);
        var wear = new WearMeter(financed.Asset, financed.Costs.DepthExponent);
        var socMwh = Achieved(run, scenario).Quantity(Quantities.Soc, store);
        var outMw = Achieved(run, scenario).Quantity(Quantities.Out, store);
        var replayed = run.Replays?[scenario].Stores[store].Steps;
        foreach (var day in run.Timeline.Days())
        {
            var steps = day.First..day.End;
            wear.Add(
                replayed is null ? socMwh[steps] : [.. replayed[steps].SelectMany(step => step.TurnsMwh)],
                outMw[steps].Sum() * run.Timeline.StepHours,
                day.Count
            );
        }

        return wear.EquivalentFullCycles;
    }

    private static double[] ChargingCost(ValuationRun run, int store, double[][] energyPrices)
    {
        var cost = new double[run.Timeline.Count];
        foreach (var (index, scenario) in run.Problem.Scenarios.Index())
        {
            var inMw = Achieved(run, index).Quantity(Quantities.In, store);
            for (var step = 0; step < cost.Length; step++)
                cost[step] += scenario.Probability * energyPrices[index][step] * inMw[step] * run.Timeline.StepHours;
        }

        return cost;
    }
}
