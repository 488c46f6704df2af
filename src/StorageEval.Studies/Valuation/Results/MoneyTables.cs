using NodaTime.Text;
using StorageEval.Core.Results;
using StorageEval.Optimization.Dispatch;
using StorageEval.Optimization.Services;
using StorageEval.Optimization.Sites;

namespace StorageEval.Studies.Valuation.Results;

/// <summary>A valuation's money by day, asset, month and scenario.</summary>
internal static class MoneyTables
{
    /// <summary>Writes the tables, and returns their charts.</summary>
    public static List<ChartSpec> Write(IResultTables tables, ValuationRun run)
    {
        List<ChartSpec?> charts =
        [
            Daily(tables, run),
            Assets(tables, run),
            Capacity(tables, run),
            Scenarios(tables, run),
        ];
        return run.Problem.Assets.Length == 0 ? [] : [.. charts.OfType<ChartSpec>()];
    }

    private static ChartSpec Daily(IResultTables tables, ValuationRun run)
    {
        const int MostDaysDrawn = 62;
        using var table = tables.Create("earnings", "date", "month", "account", "amount");
        var days = run.Timeline.Days();
        var accounts = run
            .Input.Accounts.Cash.Append(DispatchModel.WearAccount)
            .Select(account =>
                (
                    Name: account,
                    ByStore: run.Problem.Assets.Select((_, store) => run.Planned.Earned(account, store)).ToList()
                )
            )
            .ToList();
        foreach (var day in days)
        {
            foreach (var (name, byStore) in accounts)
                table.Add(
                    LocalDatePattern.Iso.Format(day.Date),
                    $"{day.Date:uuuu-MM}",
                    name,
                    byStore.Sum(amounts => amounts[day.First..day.End].Sum())
                );
        }

        var by = days.Count > MostDaysDrawn ? "month" : "date";
        return new(ChartKind.StackedBars, "Earnings by service", "earnings", by, [new("amount", "Amount")])
        {
            Unit = run.Currency,
            GroupBy = "account",
            Note =
                "Costs are negative. Energy is what was sold less what was bought, "
                + "the energy of other services included.",
        };
    }

    private static ChartSpec? Assets(IResultTables tables, ValuationRun run)
    {
        var revenues = run.Input.Accounts.Revenues;
        string[] columns =
        [
            .. revenues.Select(account => account == SiteResult.SavingAccount ? account : $"{account}_revenue"),
            .. run.Totals(run.Planned).Select(total => total.Name),
        ];
        using var table = tables.Create("assets", ["asset", .. columns, "final_soc_mwh"]);
        foreach (var (store, asset) in run.Problem.Assets.Index())
        {
            var amounts = revenues
                .Select(account => run.Planned.Total(account, store))
                .Concat(run.Totals(run.Planned, store).Select(total => total.Value));
            table.Add([
                asset.Name,
                .. amounts.Select(amount => (Cell)amount),
                run.Planned.Expected(Quantities.Soc, store)[^1],
            ]);
        }

        return run.Problem.Assets.Length < 2
            ? null
            : new(ChartKind.Bars, "Profit by asset", "assets", "asset", [new("profit", "Profit")])
            {
                Unit = run.Currency,
            };
    }

    private static ChartSpec? Capacity(IResultTables tables, ValuationRun run)
    {
        if (run.Input.Settings.Services.Capacity is null)
            return null;
        using var table = tables.Create("capacity", "month", "asset", "offer_mw", "revenue");
        foreach (var month in run.Timeline.Months())
        {
            foreach (var (store, asset) in run.Problem.Assets.Index())
            {
                var offerMw = run.Result.Plan.Schedules[0].Quantity(CapacityService.Offered, store)[month.First];
                table.Add(
                    $"{month.Date:uuuu-MM}",
                    asset.Name,
                    offerMw,
                    run.Planned.Earned(CapacityService.Account, store)[month.First..month.End].Sum()
                );
            }
        }

        return new(
            ChartKind.Table,
            "Capacity offers",
            "capacity",
            "month",
            [new("asset", "Asset"), new("offer_mw", "Offer, MW"), new("revenue", $"Revenue, {run.Currency}")]
        );
    }

    private static ChartSpec? Scenarios(IResultTables tables, ValuationRun run)
    {
        if (!run.HasScenarios)
            return null;
        using var table = tables.Create("price_scenarios", "scenario", "probability", "profit");
        foreach (var (index, scenario) in run.Problem.Scenarios.Index())
            table.Add(
                scenario.Name,
                scenario.Probability,
                run.Result.Plan.Schedules[index].Profit - run.Result.Without.Schedules[index].Profit
            );
        return new(ChartKind.Bars, "Profit by price scenario", "price_scenarios", "scenario", [new("profit", "Profit")])
        {
            Unit = run.Currency,
        };
    }
}
